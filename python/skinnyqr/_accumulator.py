"""The factor of a matrix whose rows arrive in batches, and the format in which it is pickled."""

from __future__ import annotations

import ctypes
import threading
import weakref
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ._arrays import (
    MAX_COLUMNS,
    Array,
    as_count,
    as_matrix,
    as_non_negative,
    as_weights,
    columns_of,
    require_rows,
    to_read,
)
from ._library import (
    LETTERS,
    STRIDED,
    call,
    call_for_rank,
    library,
    matrix,
    options,
    strided,
    vector,
)
from ._outputs import SVDOutputs, fit
from ._results import LstsqResult, SVDResult

# Every later release must read this format. docs/python.md describes it.
FORMAT_VERSION = 1


class Accumulator:
    """The factor of a matrix whose rows arrive in batches. Its memory depends on n alone.

    It can be copied and pickled, and threads may share it.

    Parameters
    ----------
    n : int
        The number of columns, those of b included. At most 1024.
    dtype : data-type
        float32, float64, complex64 or complex128. Batches are converted to it.
    intercept : bool
        lstsq fits a constant too, and factor and svd work on the columns less their means.
    """

    __module__ = "skinnyqr"  # the name that pickles hold

    def __init__(self, n: int, *, dtype: DTypeLike = np.float64, intercept: bool = False) -> None:
        try:
            name = np.dtype(dtype).name
        except TypeError as error:
            raise ValueError(f"dtype is {dtype!r}, which names no type") from error
        if name not in LETTERS:
            raise ValueError(f"dtype is {name}, but must be one of {', '.join(LETTERS)}")
        self._columns = as_count("n", n, 2 * MAX_COLUMNS)
        self._dtype = np.dtype(name)
        self._intercept = bool(intercept)
        self._create("accumulator_create", self._dtype, self._columns, options(intercept=intercept))

    def _create(self, routine: str, dtype: np.dtype[Any] | None, *arguments: object) -> None:
        self._handle = ctypes.c_void_p()
        self._lock = threading.RLock()  # the library takes one call at a time
        call(routine, dtype, *arguments, ctypes.byref(self._handle))
        # At exit, another thread may still be in a call.
        weakref.finalize(self, library.skinnyqr_accumulator_destroy, self._handle).atexit = False

    @property
    def columns(self) -> int:
        """n."""
        return self._columns

    @property
    def dtype(self) -> np.dtype[Any]:
        """The scalar type."""
        return self._dtype

    @property
    def intercept(self) -> bool:
        """Whether it was made with an intercept."""
        return self._intercept

    @property
    def rows(self) -> int:
        """The rows so far."""
        return self._counts()[0]

    @property
    def effective_rows(self) -> float:
        """The rows whose weight is not zero, each counted by the share that is not forgotten."""
        return self._counts()[1]

    def _counts(self) -> tuple[int, float]:
        rows, effective = ctypes.c_int64(), ctypes.c_double()
        with self._lock:
            call("accumulator_rows", None, self._handle, ctypes.byref(rows), ctypes.byref(effective))
        return rows.value, effective.value

    def append(
        self, A: ArrayLike, b: ArrayLike | None = None, *, weights: ArrayLike | None = None
    ) -> None:
        """Adds the rows of A, or of A and b side by side. A batch that is refused changes nothing.

        Parameters
        ----------
        A : (m, n) array_like, or (m, n - p) beside b
        b : (m,) or (m, p) array_like, optional
        weights : (m,) array_like, optional
            As in lstsq.
        """
        a = to_read("A", as_matrix("A", A, any_width=True), self._dtype)
        right, p = None, 0
        if b is not None:
            right = to_read("b", as_matrix("b", b, or_vector=True), self._dtype)
            require_rows("b", right, "A", a)
            p = columns_of(right)
        if a.shape[1] + p != self._columns:
            given = f"A has {a.shape[1]}" if b is None else f"A and b have {a.shape[1]} + {p}"
            raise ValueError(f"{given} columns, but the accumulator has {self._columns}")
        w = as_weights(weights, a)
        with self._lock:
            call(
                "accumulator_append", self._dtype, self._handle, STRIDED, len(a), p, *matrix(a),
                *matrix(right), strided(w), None,
            )

    def merge(self, other: Accumulator) -> None:
        """Adds the other's rows. It must have the same n, dtype and intercept."""
        if not isinstance(other, Accumulator):
            raise ValueError(f"other is a {type(other).__name__}, but must be an Accumulator")  # noqa: TRY004
        if other.dtype != self._dtype or other.intercept != self._intercept:
            raise ValueError(f"other is {other!r}, which does not match {self!r}")
        first, second = sorted((self._lock, other._lock), key=id)  # or two merges could deadlock
        with first, second:
            call("accumulator_merge", None, self._handle, other._handle)

    def forget(self, factor: float) -> None:
        """Multiplies the weight of every row so far by a factor from 0 to 1."""
        share = ctypes.c_double(as_non_negative("factor", factor))
        with self._lock:
            call("accumulator_forget", None, self._handle, share)

    def factor(self) -> Array:
        """The (n, n) R of the rows so far, as from skinnyqr.factor."""
        return self._factor(self._columns, None)

    def _factor(self, size: int, means: Array | None) -> Array:
        r = np.empty((size, size), self._dtype)
        with self._lock:
            call_for_rank(
                "accumulator_factor", self._dtype, self._handle, STRIDED, size, *matrix(r),
                vector(means), None,
            )
        return r

    def svd(self, k: int | None = None) -> SVDResult:
        """The k leading singular values and right vectors, by default all n. U is None."""
        k = self._columns if k is None else as_count("k", k, self._columns)
        out = SVDOutputs(self._columns, self._dtype, self._intercept)
        with self._lock:
            rank = call_for_rank(
                "accumulator_svd", self._dtype, self._handle, STRIDED, vector(out.sigma),
                *matrix(out.v), vector(out.mean), None,
            )
        return out.leading(k, None, rank)

    def lstsq(
        self,
        p: int | None = None,
        *,
        ridge: float = 0.0,
        standard_errors: bool = False,
        rank_tolerance: float | None = None,
    ) -> LstsqResult:
        """Fits the last p columns by the others, as skinnyqr.lstsq does.

        Without p it fits the last column, and x has one dimension.
        """
        count = as_count("p", 1 if p is None else p, self._columns)
        unknowns = self._columns - count + self._intercept
        with self._lock:
            return fit(
                "accumulator_least_squares",
                (self._handle, STRIDED, count),
                self._dtype,
                (unknowns,) if p is None else (unknowns, count),
                intercept=self._intercept,
                ridge=ridge,
                standard_errors=standard_errors,
                rank_tolerance=rank_tolerance,
            )

    def copy(self) -> Accumulator:
        """An accumulator with the same rows."""
        twin = object.__new__(type(self))
        twin.__dict__.update(self.__dict__)
        with self._lock:
            twin._create("accumulator_copy", None, self._handle)
        return twin

    __copy__ = copy

    def __deepcopy__(self, memo: object) -> Accumulator:
        return self.copy()

    def __repr__(self) -> str:
        return (
            f"<skinnyqr.Accumulator: {self.rows} rows, {self._columns} columns, {self._dtype}, "
            f"intercept={self._intercept}>"
        )

    def __getstate__(self) -> dict[str, Any]:
        """Only built-in types, so that a pickle does not depend on NumPy's version."""
        means = np.empty(self._columns, self._dtype) if self._intercept else None
        with self._lock:
            r = self._factor(self._columns + self._intercept, means)
            rows, effective_rows = self._counts()
        stored = self._dtype.newbyteorder("<")
        return {
            "version": FORMAT_VERSION,
            "dtype": self._dtype.name,
            "columns": self._columns,
            "rows": rows,
            "effective_rows": effective_rows,
            "r": r.astype(stored).tobytes(),
            "means": None if means is None else means.astype(stored).tobytes(),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state.get("version") != FORMAT_VERSION:
            raise ValueError(
                f"this Accumulator was stored in format {state.get('version')}, but this release "
                f"reads format {FORMAT_VERSION}; install a newer skinnyqr"
            )
        intercept = state["means"] is not None
        Accumulator.__init__(self, state["columns"], dtype=state["dtype"], intercept=intercept)
        size = self._columns + intercept
        r = self._stored_array(state, "r", (size, size))
        means = self._stored_array(state, "means", (self._columns,)) if intercept else None
        call(
            "accumulator_restore", self._dtype, self._handle, STRIDED, size, *matrix(r),
            vector(means), state["rows"], ctypes.c_double(state["effective_rows"]),
        )

    def _stored_array(self, state: dict[str, Any], key: str, shape: tuple[int, ...]) -> Array:
        if len(state[key]) != np.prod(shape) * self._dtype.itemsize:
            raise ValueError(f"the stored Accumulator is damaged: its {key} has the wrong size")
        entries = np.frombuffer(state[key], self._dtype.newbyteorder("<"))
        return entries.astype(self._dtype).reshape(shape)
