"""Checks the arguments, and converts the arrays that the C library cannot use in place."""

from __future__ import annotations

import numbers
import operator
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
MAX_COLUMNS = 512


def as_numbers(name: str, given: ArrayLike) -> Array:
    """Returns `given` as an array of any numeric type. `name` is for error messages."""
    if np.ma.is_masked(given):
        raise ValueError(f"{name} has masked entries; drop or fill them")
    if hasattr(given, "toarray"):
        raise ValueError(f"{name} is sparse; pass {name}.toarray()")
    try:
        a = np.asarray(given)
        if a.dtype.kind == "O":  # as from a data frame whose columns differ in type
            a = a.astype(np.complex128)
            a = a if a.imag.any() else a.real.copy(order="K")
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} is not an array of numbers: {error}") from error
    if a.dtype.kind not in "biufc":
        raise ValueError(f"{name} has the type {a.dtype}, but must hold numbers")
    return a


def as_matrix(name: str, given: ArrayLike, *, or_vector: bool = False, any_width: bool = False) -> Array:
    """Returns `given` as a numeric array with two dimensions and at most MAX_COLUMNS columns.

    `or_vector` also allows one dimension, and `any_width` allows any number of columns.
    """
    a = as_numbers(name, given)
    if a.ndim != 2 and not (or_vector and a.ndim == 1):
        allowed = "1 or 2" if or_vector else "2"
        raise np.linalg.LinAlgError(f"{name} has shape {a.shape}, but must have {allowed} dimensions")
    if columns_of(a) > MAX_COLUMNS and not any_width:
        raise ValueError(f"{name} has {a.shape[1]} columns, but the limit is {MAX_COLUMNS}")
    return a


def columns_of(a: Array) -> int:
    """Returns the number of columns. A vector counts as one column."""
    return 1 if a.ndim == 1 else int(a.shape[1])


def require_rows(name: str, a: Array, other_name: str, other: Array) -> None:
    """Raises LinAlgError unless the two arrays have the same number of rows."""
    if len(a) != len(other):
        raise np.linalg.LinAlgError(f"{name} has {len(a)} rows, but {other_name} has {len(other)}")


def common_type(*arrays: Array) -> np.dtype[Any]:
    """Returns the scalar type to compute in, which is complex if any array is.

    The precision is single if all arrays have single or half precision, and otherwise double.
    Integers count as double.
    """
    single = all(a.dtype.char in "efF" for a in arrays)
    if any(a.dtype.kind == "c" for a in arrays):
        return np.dtype(np.complex64 if single else np.complex128)
    return np.dtype(np.float32 if single else np.float64)


def real_type(dtype: np.dtype[Any]) -> np.dtype[Any]:
    """Returns the real type with the same precision as `dtype`."""
    return np.dtype(dtype.char.lower())


def _lies_well(a: Array, dtype: np.dtype[Any]) -> bool:
    """Whether the C library can use the array's own memory as a matrix of `dtype`."""
    steps = [stride for stride, size in zip(a.strides, a.shape) if size > 1]
    return (
        a.dtype == dtype
        and a.flags.aligned
        and all(step >= 0 and step % a.itemsize == 0 for step in steps)
    )


def _converted(name: str, a: Array, dtype: np.dtype[Any]) -> Array:
    if a.dtype.kind == "c" and dtype.kind != "c":
        raise ValueError(f"{name} is complex, but must be real")
    try:
        with np.errstate(all="ignore", over="raise"):
            return a.astype(dtype, order="K")
    except FloatingPointError as error:
        raise ValueError(f"{name} has an entry that is too large for {dtype}") from error


def to_read(name: str, a: Array, dtype: np.dtype[Any]) -> Array:
    """Returns `a` itself if the C library can read it as `dtype`, or else a converted copy."""
    return a if _lies_well(a, dtype) else _converted(name, a, dtype)


def to_write(name: str, a: Array, dtype: np.dtype[Any], overwrite: bool) -> Array:
    """Returns `a` itself if `overwrite` is set and the C library can write it, or else a copy."""
    in_place = overwrite and a.flags.writeable and _lies_well(a, dtype)
    return a if in_place else _converted(name, a, dtype)


def as_weights(given: ArrayLike | None, a: Array) -> Array | None:
    """Returns one real weight per row of `a`, in the precision of `a`, or None for None."""
    if given is None:
        return None
    weights = as_numbers("weights", given)
    if weights.shape != (len(a),):
        raise ValueError(f"weights has shape {weights.shape}, but A has {len(a)} rows")
    return to_read("weights", weights, real_type(a.dtype))


def as_count(name: str, given: SupportsIndex, most: int) -> int:
    """Returns `given` as an int, after checking that it is an integer from 0 to `most`."""
    if not isinstance(given, SupportsIndex) or not 0 <= operator.index(given) <= most:
        raise ValueError(f"{name} is {given!r}, but must be an integer from 0 to {most}")
    return int(operator.index(given))


def as_non_negative(name: str, given: object) -> float:
    """Returns `given` as a non-negative float. The C library checks any upper limit."""
    if not isinstance(given, numbers.Real) or not float(given) >= 0:
        raise ValueError(f"{name} is {given!r}, but must be a number that is not negative")
    return float(given)
