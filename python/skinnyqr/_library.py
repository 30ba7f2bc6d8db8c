"""Loads the C library for this CPU, calls it, and turns its return codes into exceptions."""

from __future__ import annotations

import ctypes
import re
import sys
from pathlib import Path
from typing import Any

import numpy as np

from ._arrays import Array

MESSAGE_SIZE = 512
OK, BREAKDOWN, NON_FINITE, INVALID_ARGUMENT, OUT_OF_MEMORY = 0, 1, 2, -1, -2
LETTERS = {"float32": "s", "float64": "d", "complex64": "c", "complex128": "z"}
# With this `layout`, each matrix is passed as a _StridedArray. See src/adaptors/c_call.hpp.
STRIDED = ctypes.c_int(-101)


class Options(ctypes.Structure):
    """The leading fields of the C struct skinnyqr_options. The later fields get their defaults."""

    _fields_ = (
        ("size", ctypes.c_int64),
        ("method", ctypes.c_int64),
        ("rank_tolerance", ctypes.c_double),
        ("ridge", ctypes.c_double),
        ("intercept", ctypes.c_int64),
        ("basic_solution", ctypes.c_int64),
        ("plan", ctypes.c_void_p),
    )


class _StridedArray(ctypes.Structure):
    _fields_ = (
        ("data", ctypes.c_void_p),
        ("row_stride", ctypes.c_int64),
        ("col_stride", ctypes.c_int64),
    )


def _load() -> tuple[ctypes.CDLL, str]:
    """Returns the best library that this CPU can run, and the name of its instruction set.

    Each file is named for its instruction set, and the newer sets sort later. A library fails to
    make a plan on a CPU that lacks its instructions.
    """
    folders = sys.modules[__name__.rpartition(".")[0]].__path__
    files = [file for folder in folders for file in Path(folder, "_libraries").glob("*.so")]
    message = ctypes.create_string_buffer(MESSAGE_SIZE)
    for file in sorted(files, key=lambda file: file.stem, reverse=True):
        candidate = ctypes.CDLL(str(file))
        plan = ctypes.c_void_p()
        if candidate.skinnyqr_plan_create(ctypes.byref(plan), message) == OK:
            candidate.skinnyqr_plan_destroy(plan)
            return candidate, file.stem
    raise ImportError(
        message.value.decode() or "skinnyqr has no compiled library; install it with pip"
    )


def _version() -> str:
    parts = [ctypes.c_int() for _ in range(3)]
    library.skinnyqr_version(*map(ctypes.byref, parts))
    return ".".join(str(part.value) for part in parts)


library, instruction_set = _load()
version = _version()


def options(*, intercept: bool = False, ridge: float = 0, rank_tolerance: float = 0) -> object:
    """Returns a pointer to a skinnyqr_options with these values."""
    return ctypes.byref(
        Options(ctypes.sizeof(Options), 0, rank_tolerance, ridge, bool(intercept), 0, None)
    )


def strided(a: Array | None) -> object:
    """Returns a pointer to a _StridedArray for `a`, or None for None. A vector is one column."""
    if a is None:
        return None
    # NumPy's strides are arbitrary for a dimension of length 1, and for an empty array.
    rows = len(a)
    row_stride = a.strides[0] // a.itemsize if rows > 1 and a.size else 1
    has_columns = a.ndim == 2 and a.shape[1] > 1 and rows > 0
    col_stride = a.strides[1] // a.itemsize if has_columns else rows * row_stride
    return ctypes.byref(_StridedArray(a.ctypes.data, row_stride, col_stride))


def matrix(a: Array | None) -> tuple[object, int]:
    """Returns a matrix's two C arguments: a pointer, and a leading dimension that C ignores."""
    return strided(a), 0


def vector(a: Array | None) -> object:
    """Returns a pointer to the entries of a contiguous vector, or None for None."""
    return None if a is None else ctypes.c_void_p(a.ctypes.data)


def call(name: str, dtype: np.dtype[Any] | None, *arguments: object) -> None:
    """Calls the C function `name` for the scalar type `dtype`, and raises an exception if it fails.

    `dtype` is None for a function whose name has no type letter. Each int is passed as an int64_t,
    and the buffer for the message is appended to the arguments.
    """
    function = getattr(library, f"skinnyqr_{'' if dtype is None else LETTERS[dtype.name]}{name}")
    message = ctypes.create_string_buffer(MESSAGE_SIZE)
    code = function(*(ctypes.c_int64(a) if isinstance(a, int) else a for a in arguments), message)
    if code != OK:
        raise _exception(code, message.value.decode())


def call_for_rank(name: str, dtype: np.dtype[Any], *arguments: object) -> int:
    """Calls a C function whose last arguments are `rank` and `message`, and returns the rank."""
    rank = ctypes.c_int64()
    call(name, dtype, *arguments, ctypes.byref(rank))
    return rank.value


def _exception(code: int, message: str) -> Exception:
    """Returns the exception for a C return code, with the Python names in its message."""
    text = re.sub(r"^skinnyqr(::[\w:]+)?: |options\.", "", message)
    text = re.sub(r"^B\b", "b", text)
    if code == INVALID_ARGUMENT or re.search(" holds (NaN|Inf) in ", text):
        return ValueError(text)
    if code in (BREAKDOWN, NON_FINITE):
        return np.linalg.LinAlgError(text)
    return MemoryError(text) if code == OUT_OF_MEMORY else RuntimeError(text)
