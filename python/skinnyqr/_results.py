"""What the calls return. As in SciPy, each is a named tuple, and may have further attributes."""

from __future__ import annotations

from typing import NamedTuple

from ._arrays import Array


class _QR(NamedTuple):
    Q: Array
    R: Array


class QRResult(_QR):
    """(Q, R), with X = Q @ R. The attribute `rank` is X's."""

    rank: int


class _PivotedQR(NamedTuple):
    Q: Array
    R: Array
    P: Array


class PivotedQRResult(_PivotedQR):
    """(Q, R, P), with X[:, P] = Q @ R. The first `rank` columns of X[:, P] are independent."""

    rank: int


class _Orthonormalized(NamedTuple):
    Q: Array
    C: Array
    R: Array


class OrthonormalizeResult(_Orthonormalized):
    """(Q, C, R), with X = V @ C + Q @ R. The attribute `rank` is that of X's part outside V."""

    rank: int


class _SVD(NamedTuple):
    U: Array | None
    S: Array
    Vh: Array


class SVDResult(_SVD):
    """(U, S, Vh), as from numpy.linalg.svd. U is None if it was not computed.

    The attribute `rank` is X's, and `mean` holds the means that were subtracted, or None.
    """

    rank: int
    mean: Array | None


class _Lstsq(NamedTuple):
    x: Array
    residual_norms: Array
    rank: int


class LstsqResult(_Lstsq):
    """(x, residual_norms, rank). There is one norm, not squared, for each column of b.

    The attributes `standard_errors`, shaped like x, and `degrees_of_freedom` are None unless
    standard errors were asked for.
    """

    standard_errors: Array | None
    degrees_of_freedom: float | None
