"""The class Accumulator, which wraps a C accumulator, and the format in which it is pickled."""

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

# The version of the pickle format, which docs/python.md describes. Every later release must be able
# to read this format.
FORMAT_VERSION = 1


class Accumulator:
    """Keeps the triangular factor R of a matrix whose rows arrive in batches.

    Add rows with append. At any time, factor, svd and lstsq give results for all the rows so far.
    The memory that an accumulator needs depends only on n. An accumulator can be copied and
    pickled, and threads may share it.

    Parameters
    ----------
    n : int
        The number of columns, including any right-hand sides. At most 1024.
    dtype : data-type
        float32, float64, complex64 or complex128. Each batch is converted to this type.
    intercept : bool
        If true, lstsq also fits a constant term, and factor and svd subtract each column's mean.
    """

    __module__ = "skinnyqr"  # pickles store this name, and not that of the private module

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
        self._lock = threading.RLock()  # a C accumulator allows only one call at a time
        call(routine, dtype, *arguments, ctypes.byref(self._handle))
        # Do not destroy the handle at exit, when another thread may still be in a call.
        weakref.finalize(self, library.skinnyqr_accumulator_destroy, self._handle).atexit = False

    @property
    def columns(self) -> int:
        """The number of columns n, including any right-hand sides."""
        return self._columns

    @property
    def dtype(self) -> np.dtype[Any]:
        """The scalar type that the accumulator computes in."""
        return self._dtype

    @property
    def intercept(self) -> bool:
        """Whether the accumulator was made with intercept=True."""
        return self._intercept

    @property
    def rows(self) -> int:
        """The number of rows added so far."""
        return self._counts()[0]

    @property
    def effective_rows(self) -> float:
        """The number of rows added so far whose weight is not zero.

        Each row counts as the fraction of its weight that calls of forget have left.
        """
        return self._counts()[1]

    def _counts(self) -> tuple[int, float]:
        rows, effective = ctypes.c_int64(), ctypes.c_double()
        with self._lock:
            call("accumulator_rows", None, self._handle, ctypes.byref(rows), ctypes.byref(effective))
        return rows.value, effective.value

    def append(
        self, A: ArrayLike, b: ArrayLike | None = None, *, weights: ArrayLike | None = None
    ) -> None:
        """Adds a batch of rows: those of A, or those of A and b side by side.

        A batch that raises an exception leaves the accumulator unchanged.

        Parameters
        ----------
        A : (m, n) or (m, n - p) array_like
            All n columns of the batch, or the first n - p if b is given.
        b : (m,) or (m, p) array_like, optional
            The last p columns of the batch. A vector counts as one column.
        weights : (m,) array_like, optional
            One non-negative weight per row, which multiplies the row's squared residual. A row of
            weight zero is ignored, even if it contains NaN.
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
        """Adds the rows of the accumulator `other` to this one.

        `other` must have the same n, dtype and intercept. It is not changed.
        """
        if not isinstance(other, Accumulator):
            raise ValueError(f"other is a {type(other).__name__}, but must be an Accumulator")  # noqa: TRY004
        if other.dtype != self._dtype or other.intercept != self._intercept:
            raise ValueError(f"other is {other!r}, which does not match {self!r}")
        # Take the locks in a fixed order, so that two merges cannot deadlock.
        first, second = sorted((self._lock, other._lock), key=id)
        with first, second:
            call("accumulator_merge", None, self._handle, other._handle)

    def forget(self, factor: float) -> None:
        """Multiplies the weight of every row added so far by `factor`, which is from 0 to 1."""
        share = ctypes.c_double(as_non_negative("factor", factor))
        with self._lock:
            call("accumulator_forget", None, self._handle, share)

    def factor(self) -> Array:
        """Returns the R of X = Q @ R, where X holds all the rows added so far.

        R is (n, n) and upper triangular, with a real diagonal that is not negative. With an
        intercept, each column's mean is subtracted from X first.
        """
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
        """Computes the singular values and right singular vectors of the rows added so far.

        With an intercept, each column's mean is subtracted first.

        Parameters
        ----------
        k : int, optional
            How many of the largest singular values to return. The default is all n.

        Returns
        -------
        SVDResult
            The named tuple (U, S, Vh). U is None, S is (k,) in descending order, and Vh is (k, n).
            The attribute `rank` is the numerical rank, and `mean` holds the means or None.
        """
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
        """Solves the least-squares problem A @ x = b, where [A b] holds all the rows added so far.

        If several x fit equally well, the method returns the one of minimum norm.

        Parameters
        ----------
        p : int, optional
            b is the last p columns. By default b is the last column, and x has one dimension.
        ridge : float
            Adds the penalty ridge * sum(abs(x)**2). The intercept is not penalized.
        standard_errors : bool
            If true, also compute the standard errors of x. They assume that the errors in b are
            independent, with variances inversely proportional to the rows' weights.
        rank_tolerance : float, optional
            With A's columns scaled to unit norm, singular values up to this fraction of the largest
            count as zero. The default is the same as in skinnyqr.lstsq.

        Returns
        -------
        LstsqResult
            The named tuple (x, residual_norms, rank). x has one row per column of A, after a first
            row for the intercept if there is one. The attributes `standard_errors` and
            `degrees_of_freedom` are None unless standard_errors is true.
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
        """Returns an independent accumulator that holds the same rows."""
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
        """Returns the state as built-in types, so that a pickle works with any NumPy version."""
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
