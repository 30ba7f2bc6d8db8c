"""The public functions, which work on matrices that are in memory all at once."""

from __future__ import annotations

from typing import Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import (
    Array,
    as_count,
    as_matrix,
    as_weights,
    columns_of,
    common_type,
    require_rows,
    to_read,
    to_write,
)
from ._library import STRIDED, call, call_for_rank, matrix, options, strided, vector
from ._outputs import SVDOutputs, fit
from ._results import LstsqResult, OrthonormalizeResult, PivotedQRResult, QRResult, SVDResult


def _readable(name: str, given: ArrayLike) -> Array:
    a = as_matrix(name, given)
    return to_read(name, a, common_type(a))


def _factor(x: Array, order: Array | None, center: bool) -> tuple[Array, int]:
    m, n = x.shape
    r = np.empty((n, n), x.dtype)
    rank = call_for_rank(
        "factor_ex", x.dtype, STRIDED, m, n, *matrix(x), *matrix(r), vector(order), None,
        options(intercept=center),
    )
    return r, rank


def _orthonormalize(x: Array, order: Array | None) -> tuple[Array, int]:
    m, n = x.shape
    r = np.empty((n, n), x.dtype)
    rank = call_for_rank(
        "orthonormalize_ex", x.dtype, STRIDED, m, n, *matrix(x), *matrix(r), vector(order), None
    )
    return r, rank


def _qr_of_wide(x: Array, order: Array | None) -> tuple[Array, Array, int]:
    """Returns Q, R and the rank of an X with fewer rows than columns.

    The Q of the first m columns is square, so the other columns of R are Q^H times those of X.
    """
    m, n = x.shape
    _, rank = _factor(x, order, center=False)
    x = x if order is None else x[:, order]
    q, r = x[:, :m].copy(), np.empty((m, n), x.dtype)
    r[:, :m], _ = _orthonormalize(q, None)
    call(
        "inner_products", x.dtype, STRIDED, m, m, n - m, *matrix(q), *matrix(x[:, m:]),
        *matrix(r[:, m:]), None,
    )
    return q, r, rank


def factor(X: ArrayLike, *, center: bool = False) -> Array:
    """Computes the R of X = Q @ R without forming Q, usually reading X only once.

    Parameters
    ----------
    X : (m, n) array_like
        A matrix of any rank, with at most 512 columns.
    center : bool
        If true, subtract each column's mean first. X itself is not changed.

    Returns
    -------
    R : (n, n) ndarray
        Upper triangular, with a real diagonal that is not negative.
    """
    return _factor(_readable("X", X), None, center)[0]


@overload
def qr(X: ArrayLike, *, pivoting: Literal[False] = ..., overwrite_x: bool = ...) -> QRResult: ...
@overload
def qr(X: ArrayLike, *, pivoting: Literal[True], overwrite_x: bool = ...) -> PivotedQRResult: ...
@overload
def qr(X: ArrayLike, *, pivoting: bool, overwrite_x: bool = ...) -> QRResult | PivotedQRResult: ...
def qr(
    X: ArrayLike, *, pivoting: bool = False, overwrite_x: bool = False
) -> QRResult | PivotedQRResult:
    """Computes the reduced QR factorization X = Q @ R.

    The columns of Q are orthonormal up to rounding errors, whatever the rank of X.

    Parameters
    ----------
    X : (m, n) array_like
        A matrix with at most 512 columns.
    pivoting : bool
        If true, put the linearly independent columns first, and also return the column order P,
        so that X[:, P] = Q @ R.
    overwrite_x : bool
        If true, Q may be stored in X's memory, which saves a copy. A call that fails leaves X
        unchanged.

    Returns
    -------
    QRResult or PivotedQRResult
        The named tuple (Q, R), or (Q, R, P) with pivoting. Q is (m, k) and R is (k, n), for
        k = min(m, n). R's diagonal is not negative. The attribute `rank` is X's numerical rank.
    """
    x = as_matrix("X", X)
    order = np.arange(x.shape[1], dtype=np.intc) if pivoting else None
    if len(x) < x.shape[1]:
        q, r, rank = _qr_of_wide(to_read("X", x, common_type(x)), order)
    else:
        q = to_write("X", x, common_type(x), overwrite_x)
        r, rank = _orthonormalize(q, order)
    result = QRResult(q, r) if order is None else PivotedQRResult(q, r, order)
    result.rank = rank
    return result


def orthonormalize_against(
    V: ArrayLike, X: ArrayLike, *, overwrite_x: bool = False
) -> OrthonormalizeResult:
    """Computes the next block Q of an orthonormal basis V, such that X = V @ C + Q @ R.

    The columns of Q are orthonormal, and orthogonal to those of V.

    Parameters
    ----------
    V : (m, k) array_like
        The basis, with any number of columns. They must be orthonormal, which is not checked.
    X : (m, n) array_like
        The new block, with at most 512 columns and k + n <= m.
    overwrite_x : bool
        If true, Q may be stored in X's memory, which saves a copy. V and X may be adjacent ranges
        of columns in one array.

    Returns
    -------
    OrthonormalizeResult
        The named tuple (Q, C, R). Q is (m, n), C is (k, n), and R is (n, n) and upper triangular.
        The attribute `rank` is the numerical rank of the part of X that is orthogonal to V.
    """
    v, x = as_matrix("V", V, any_width=True), as_matrix("X", X)
    require_rows("X", x, "V", v)
    (m, k), n = v.shape, x.shape[1]
    if k + n > m:
        raise np.linalg.LinAlgError(f"V and X have {k} + {n} columns, but only {m} rows")
    dtype = common_type(v, x)
    v, q = to_read("V", v, dtype), to_write("X", x, dtype, overwrite_x)
    result = OrthonormalizeResult(q, np.empty((k, n), dtype), np.empty((n, n), dtype))
    result.rank = call_for_rank(
        "orthonormalize_against", dtype, STRIDED, m, k, n, *matrix(v), *matrix(q),
        *matrix(result.C), *matrix(result.R), None,
    )
    return result


def lstsq(
    A: ArrayLike,
    b: ArrayLike,
    *,
    weights: ArrayLike | None = None,
    ridge: float = 0.0,
    intercept: bool = False,
    standard_errors: bool = False,
    rank_tolerance: float | None = None,
) -> LstsqResult:
    """Solves a linear least-squares problem, usually reading A and b only once.

    The solution x minimizes sum(weights * abs(A @ x - b)**2) + ridge * sum(abs(x)**2). If several
    x do so, the function returns the one of minimum norm.

    Parameters
    ----------
    A : (m, n) array_like
        A matrix of any rank, with at most 512 columns.
    b : (m,) or (m, p) array_like
        The right-hand sides, at most 512. Each column is a separate problem.
    weights : (m,) array_like, optional
        One non-negative weight per row. A row of weight zero is ignored, even if it contains NaN.
    ridge : float
        The non-negative weight of the penalty on x. The intercept is not penalized.
    intercept : bool
        If true, also fit a constant term. It is the first entry of x, and counts in the rank.
    standard_errors : bool
        If true, also compute the standard errors of x. They assume that the errors in b are
        independent, with variances proportional to 1 / weights.
    rank_tolerance : float, optional
        With A's columns scaled to unit norm, singular values up to this fraction of the largest
        count as zero. The default is (16 + n) times the machine epsilon.

    Returns
    -------
    LstsqResult
        The named tuple (x, residual_norms, rank). x is (n,) or (n, p), with one more row for an
        intercept. The norms are weighted, and not squared. The attributes `standard_errors` and
        `degrees_of_freedom` are None unless standard_errors is true.
    """
    a, right = as_matrix("A", A), as_matrix("b", b, or_vector=True)
    require_rows("b", right, "A", a)
    dtype = common_type(a, right)
    a, right = to_read("A", a, dtype), to_read("b", right, dtype)
    w = as_weights(weights, a)
    m, n = a.shape
    return fit(
        "least_squares_ex",
        (STRIDED, m, n, columns_of(right), *matrix(a), *matrix(right), strided(w)),
        dtype,
        (n + bool(intercept), *right.shape[1:]),
        intercept=intercept,
        ridge=ridge,
        standard_errors=standard_errors,
        rank_tolerance=rank_tolerance,
    )


@overload
def svd(
    X: ArrayLike, k: int | None = ..., *, center: bool = ..., compute_u: bool = ...,
    compute_uv: Literal[True] = ...,
) -> SVDResult: ...
@overload
def svd(
    X: ArrayLike, k: int | None = ..., *, center: bool = ..., compute_uv: Literal[False]
) -> Array: ...
def svd(
    X: ArrayLike,
    k: int | None = None,
    *,
    center: bool = False,
    compute_u: bool = True,
    compute_uv: bool = True,
) -> SVDResult | Array:
    """Computes the k largest singular values of X, and their singular vectors.

    If U is not computed, the function usually reads X only once.

    Parameters
    ----------
    X : (m, n) array_like
        A matrix with at most 512 columns.
    k : int, optional
        The number of singular values. It is at most min(m, n), which is the default.
    center : bool
        If true, subtract each column's mean first, as PCA does. This neither copies nor changes X.
    compute_u : bool
        If false, U is not computed, and is None in the result.
    compute_uv : bool
        If false, only the array S is returned.

    Returns
    -------
    SVDResult or ndarray
        The named tuple (U, S, Vh). U is (m, k), S is (k,) in descending order, and Vh is (k, n).
        The attribute `rank` is the numerical rank, and `mean` holds the subtracted means or None.
    """
    x = _readable("X", X)
    m, n = x.shape
    k = min(m, n) if k is None else as_count("k", k, min(m, n))
    out = SVDOutputs(n, x.dtype, center)
    u = np.empty((m, k), x.dtype, order="F") if compute_u and compute_uv else None
    rank = call_for_rank(
        "svd", x.dtype, STRIDED, m, n, 0 if u is None else k, *matrix(x), vector(out.sigma),
        *matrix(out.v), *matrix(u), vector(out.mean), options(intercept=center),
    )
    result = out.leading(k, u, rank)
    return result if compute_uv else result.S
