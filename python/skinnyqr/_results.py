"""The result types. As in SciPy, each is a named tuple, and may have further attributes."""

from __future__ import annotations

from typing import NamedTuple

from ._arrays import Array


class _QR(NamedTuple):
    Q: Array
    R: Array


class QRResult(_QR):
    """The result of skinnyqr.qr: the named tuple (Q, R), with X = Q @ R.

    The attribute `rank` is the numerical rank of X.
    """

    rank: int


class _PivotedQR(NamedTuple):
    Q: Array
    R: Array
    P: Array


class PivotedQRResult(_PivotedQR):
    """The result of skinnyqr.qr with pivoting: the named tuple (Q, R, P), with X[:, P] = Q @ R.

    The attribute `rank` is the numerical rank of X. The first `rank` columns of X[:, P] are
    linearly independent.
    """

    rank: int


class _Orthonormalized(NamedTuple):
    Q: Array
    C: Array
    R: Array


class OrthonormalizeResult(_Orthonormalized):
    """The result of skinnyqr.orthonormalize_against: the named tuple (Q, C, R).

    They satisfy X = V @ C + Q @ R. The attribute `rank` is the numerical rank of the part of X that
    is orthogonal to V.
    """

    rank: int


class _SVD(NamedTuple):
    U: Array | None
    S: Array
    Vh: Array


class SVDResult(_SVD):
    """The result of an SVD: the named tuple (U, S, Vh), as from numpy.linalg.svd.

    U is None if it was not computed. The attribute `rank` is the numerical rank of the matrix. The
    attribute `mean` holds the column means that were subtracted first, or is None if none were.
    """

    rank: int
    mean: Array | None


class _Lstsq(NamedTuple):
    x: Array
    residual_norms: Array
    rank: int


class LstsqResult(_Lstsq):
    """The result of a least-squares fit: the named tuple (x, residual_norms, rank).

    x is the solution. residual_norms has one weighted norm of A @ x - b, not squared, per column of
    b. rank is the numerical rank of A, unless a ridge raises it. An intercept counts as a column.

    The attributes `standard_errors`, which has the shape of x, and `degrees_of_freedom` are None
    unless the call had standard_errors=True.
    """

    standard_errors: Array | None
    degrees_of_freedom: float | None
