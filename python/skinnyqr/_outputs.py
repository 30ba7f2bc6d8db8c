"""Allocates the outputs of least squares and the SVD, for both the functions and Accumulator."""

from __future__ import annotations

import ctypes
import sys
from typing import Any

import numpy as np

from ._arrays import Array, as_non_negative, real_type
from ._library import call_for_rank, matrix, options, vector
from ._results import LstsqResult, SVDResult


def fit(
    routine: str,
    inputs: tuple[object, ...],
    dtype: np.dtype[Any],
    shape: tuple[int, ...],
    *,
    intercept: bool,
    ridge: float,
    standard_errors: bool,
    rank_tolerance: float | None,
) -> LstsqResult:
    """Calls the C least-squares function `routine`, and returns its result.

    `inputs` are the function's arguments that come before the outputs. `shape` is the shape of x.
    """
    tolerance = 0.0  # 0 selects the default in C, so the caller's 0 becomes DBL_MIN below
    if rank_tolerance is not None:
        tolerance = max(as_non_negative("rank_tolerance", rank_tolerance), sys.float_info.min)
    chosen = options(
        intercept=intercept, ridge=as_non_negative("ridge", ridge), rank_tolerance=tolerance
    )
    x = np.empty(shape, dtype)
    norms = np.empty(shape[1:] or 1, real_type(dtype))
    errors = np.empty(shape, real_type(dtype)) if standard_errors else None
    freedom = ctypes.c_double()
    rank = call_for_rank(
        routine, dtype, *inputs, *matrix(x), vector(norms), *matrix(None), *matrix(errors),
        ctypes.byref(freedom) if standard_errors else None, chosen,
    )
    result = LstsqResult(x, norms, rank)
    result.standard_errors = errors
    result.degrees_of_freedom = freedom.value if standard_errors else None
    return result


class SVDOutputs:
    """Arrays for all n singular values and right singular vectors, and for the means if needed."""

    def __init__(self, n: int, dtype: np.dtype[Any], center: bool) -> None:
        self.sigma = np.empty(n, real_type(dtype))
        self.v = np.empty((n, n), dtype, order="F")
        self.mean = np.empty(n, dtype) if center else None

    def leading(self, k: int, u: Array | None, rank: int) -> SVDResult:
        """Returns the result with only the k largest singular values and their vectors."""
        result = SVDResult(u, self.sigma[:k], self.v[:, :k].conj().T)
        result.rank, result.mean = rank, self.mean
        return result
