"""The calls on whole matrices."""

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
    """The square Q of the leading columns serves the others too."""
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
    """The R of X = Q @ R, without Q. It reads X once.

    Parameters
    ----------
    X : (m, n) array_like
        Of any rank, with at most 512 columns.
    center : bool
        Factor X less its columns' means.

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
    """The reduced QR factorization. Q is orthonormal to rounding, whatever the rank of X.

    Parameters
    ----------
    X : (m, n) array_like
        With at most 512 columns.
    pivoting : bool
        Put the independent columns first, and return their order P too.
    overwrite_x : bool
        Allow Q to take X's memory. If the call fails, X is as it was.

    Returns
    -------
    QRResult or PivotedQRResult
        Q is (m, k) and R is (k, n), for k = min(m, n). R's diagonal is not negative.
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
    """The next block of an orthonormal basis: X = V @ C + Q @ R, with Q orthogonal to V.

    Parameters
    ----------
    V : (m, k) array_like
        Orthonormal, which is not checked. Of any width.
    X : (m, n) array_like
        With at most 512 columns, and k + n <= m.
    overwrite_x : bool
        Allow Q to take X's memory. X may be the columns that follow V in one array.

    Returns
    -------
    OrthonormalizeResult
        Q is (m, n), C is (k, n), and R is (n, n) and upper triangular.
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
    """The shortest x that minimizes sum(weights * abs(A @ x - b)**2) + ridge * sum(abs(x)**2).

    It reads A and b once.

    Parameters
    ----------
    A : (m, n) array_like
        Of any rank, with at most 512 columns.
    b : (m,) or (m, p) array_like
        Each column is fitted by itself.
    weights : (m,) array_like, optional
        Not negative. A row of weight zero is ignored, even if it holds NaN.
    ridge : float
        Not negative. It leaves the intercept alone.
    intercept : bool
        Fit a constant too. It comes first in x, and counts in the rank.
    standard_errors : bool
        Also compute those of x, for independent errors whose variances are as 1 / weights.
    rank_tolerance : float, optional
        With A's columns scaled to length 1, singular values up to this share of the largest count
        as zero. The default is (16 + n) eps.

    Returns
    -------
    LstsqResult
        x is (n,) or (n, p), with one more row for an intercept.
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
    """The k leading singular values and vectors. Without U it reads X once.

    Parameters
    ----------
    X : (m, n) array_like
        With at most 512 columns.
    k : int, optional
        At most min(m, n), which is the default.
    center : bool
        Work on X less its columns' means, as PCA does. No copy is made.
    compute_u : bool
        If false, U is None.
    compute_uv : bool
        If false, S alone is returned.

    Returns
    -------
    SVDResult
        U is (m, k), S is (k,) and descending, and Vh is (k, n).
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
