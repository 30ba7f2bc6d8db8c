"""Which inputs are read in place, which are converted, and which are refused."""

import sys
import threading
import tracemalloc
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import skinnyqr
from numpy.linalg import LinAlgError
from support import assert_close, each_order, each_type, numpys_r, random

ROWS = 60000


def allocated_by(call: Callable[[], object]) -> int:
    """The peak number of bytes that NumPy and Python held during the call."""
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def assert_read_in_place(a: np.ndarray, b: np.ndarray, weights: np.ndarray) -> None:
    def read_each_way() -> None:
        skinnyqr.factor(a)
        skinnyqr.svd(a, center=True, compute_u=False)
        skinnyqr.lstsq(a, b, weights=weights, intercept=True, standard_errors=True)
        skinnyqr.Accumulator(a.shape[1], dtype=a.dtype).append(a, weights=weights)

    assert allocated_by(read_each_way) < len(a)
    found = skinnyqr.lstsq(a, b, weights=weights).x
    assert_close(found, skinnyqr.lstsq(a.copy(), b.copy(), weights=weights.copy()).x, 1000)


@each_type
@each_order
def test_a_read_only_map_of_a_file_is_not_copied(dtype: str, order: str, tmp_path: Path) -> None:
    np.save(tmp_path / "x.npy", random(ROWS, 5, dtype=dtype, order=order) ** 2)
    x = np.load(tmp_path / "x.npy", mmap_mode="r")
    assert_read_in_place(x[:, :3], x[:, 3], abs(x[:, 4]))
    assert_close(skinnyqr.qr(x, overwrite_x=True).R, numpys_r(x))


@each_order
def test_each_argument_may_have_its_own_strides(order: str) -> None:
    x = abs(random(2 * ROWS, 8, order=order))
    other = random(ROWS, 2, order="F" if order == "C" else "C")
    assert_read_in_place(x[:ROWS, :4], other, x[ROWS:, 7])
    assert_read_in_place(x[::2, ::3], x[1::2, 1], np.broadcast_to(2.0, ROWS))
    assert_read_in_place(x[:, 1, None], x[:, 2:4], x[:, 0])
    assert_close(skinnyqr.factor(np.broadcast_to(x[0], (9, 8)))[0], 3 * x[0])
    assert_close(skinnyqr.factor(np.broadcast_to(x[:9, :1], (9, 2)))[0, 1:], numpys_r(x[:9, :1])[0])


def test_complex_numbers_need_only_the_alignment_of_their_parts() -> None:
    x = random(2 * 3000 * 4 + 1)[1:].view(complex).reshape(3000, 4)
    expected = numpys_r(x)
    assert_close(skinnyqr.factor(x), expected)
    assert_close(skinnyqr.qr(x, overwrite_x=True).R, expected)


def unaligned(x: np.ndarray) -> np.ndarray:
    return np.frombuffer(b"\0" + x.tobytes(), x.dtype, offset=1).reshape(x.shape)


@pytest.mark.parametrize(
    "convert",
    [
        np.ndarray.tolist,
        pd.DataFrame,
        lambda x: pd.DataFrame(x).astype({0: "Int64", 1: "float32"}),
        lambda x: x.astype(np.uint8),
        lambda x: x.astype(">f8"),
        lambda x: x.astype(np.longdouble),
        lambda x: x.astype(float)[::-1],
        lambda x: unaligned(x.astype(float)),
        np.ma.masked_array,
    ],
)
def test_other_inputs_become_double(convert: Callable[[np.ndarray], object]) -> None:
    x = np.random.default_rng(1).integers(0, 100, size=(50, 3))
    for r in (skinnyqr.factor(convert(x)), skinnyqr.qr(convert(x)).R):
        assert r.dtype == np.float64
        assert_close(r, numpys_r(x))


def test_types_combine_as_in_scipy() -> None:
    a = random(20, 2)
    assert skinnyqr.factor(a > 0).dtype == np.float64
    assert skinnyqr.factor(a.astype(np.float16)).dtype == np.float32
    assert skinnyqr.factor(a.astype(object) * 1j).dtype == np.complex128
    assert skinnyqr.lstsq(a.astype(np.float32), a[:, 0]).x.dtype == np.float64
    assert_close(skinnyqr.lstsq(a, 1j * a[:, 0]).x, np.array([1j, 0]))


@each_order
def test_an_input_is_overwritten_only_on_request(order: str) -> None:
    x, v = random(ROWS, 3, order=order), np.eye(ROWS, 2)
    before = x.copy()
    skinnyqr.qr(x), skinnyqr.svd(x, center=True), skinnyqr.orthonormalize_against(v, x)
    assert np.array_equal(x, before)
    assert allocated_by(lambda: skinnyqr.qr(x, overwrite_x=True)) < ROWS
    assert_close(x, skinnyqr.qr(before).Q)


def test_a_failure_leaves_an_input_that_it_may_overwrite() -> None:
    x = with_entry(np.nan)
    with pytest.raises(ValueError, match="NaN"):
        skinnyqr.qr(x, overwrite_x=True)
    assert np.array_equal(x, with_entry(np.nan), equal_nan=True)


def with_entry(value: float) -> np.ndarray:
    x = random(9, 3)
    x[5, 2] = value
    return x


A, B, V = random(9, 3), random(9), np.eye(9, 3)
REFUSED = {
    "^X holds NaN in column 2, row 5 ": lambda: skinnyqr.factor(with_entry(np.nan)),
    "^X holds Inf in column 2, row 5 ": lambda: skinnyqr.svd(with_entry(np.inf), center=True),
    "^X holds NaN in column 5, row 2 ": lambda: skinnyqr.qr(with_entry(np.nan).T),
    "^V holds NaN in column 2": lambda: skinnyqr.orthonormalize_against(with_entry(np.nan), A),
    "^A holds NaN in column 2": lambda: skinnyqr.lstsq(with_entry(np.nan), B),
    "^b holds NaN in column 2": lambda: skinnyqr.lstsq(A, with_entry(np.nan)),
    "^weights holds NaN in entry 5": lambda: skinnyqr.lstsq(A, B, weights=[1] * 5 + [np.nan] * 4),
    "weights must be 0 or more": lambda: skinnyqr.lstsq(A, B, weights=B),
    "^weights has shape": lambda: skinnyqr.lstsq(A, B, weights=[1, 2]),
    "^weights is complex": lambda: skinnyqr.lstsq(A, B, weights=1j * B),
    "^weights has an entry that is too large for float32": lambda: skinnyqr.lstsq(
        A.astype("f"), B.astype("f"), weights=np.full(9, 1e300)
    ),
    "^ridge is -1": lambda: skinnyqr.lstsq(A, B, ridge=-1),
    "^ridge is inf": lambda: skinnyqr.lstsq(A, B, ridge=np.inf),
    "^ridge is 'much'": lambda: skinnyqr.lstsq(A, B, ridge="much"),
    "^rank_tolerance is 2": lambda: skinnyqr.lstsq(A, B, rank_tolerance=2),
    "^k is 4, but must be an integer from 0 to 3": lambda: skinnyqr.svd(A, k=4),
    "^k is 1.5": lambda: skinnyqr.svd(A, k=1.5),
    "^X has 1000000 columns, but the limit is 512": lambda: skinnyqr.factor(np.empty((2, 10**6))),
    "^X has the type <U1": lambda: skinnyqr.factor([["1"]]),
    "^X is not an array of numbers": lambda: skinnyqr.factor([[1, 2], [3]]),
    "^A is not an array of numbers": lambda: skinnyqr.lstsq(pd.DataFrame({0: ["a"], 1: [2]}), [1]),
    "^X has masked entries": lambda: skinnyqr.factor(np.ma.masked_less(A, 0)),
    "^A is sparse": lambda: skinnyqr.lstsq(scipy.sparse.csr_matrix(A), B),
    "^V is not orthonormal": lambda: skinnyqr.orthonormalize_against(100 * A, A),
}
REFUSED_AS_IN_NUMPY = {
    r"^X has shape \(9,\), but must have 2 dimensions": lambda: skinnyqr.qr(B),
    "^b has 8 rows, but A has 9": lambda: skinnyqr.lstsq(A, B[1:]),
    "^X has 8 rows, but V has 9": lambda: skinnyqr.orthonormalize_against(V, A[1:]),
    r"^V and X have 3 \+ 3 columns": lambda: skinnyqr.orthonormalize_against(V[:5], A[:5]),
    "the result overflows": lambda: skinnyqr.factor(np.full((9, 1), 1e308)),
    "no degree of freedom": lambda: skinnyqr.lstsq(A[:3], B[:3], standard_errors=True),
}


@pytest.mark.parametrize("message", [*REFUSED, *REFUSED_AS_IN_NUMPY])
def test_bad_input_is_named(message: str) -> None:
    with pytest.raises(ValueError if message in REFUSED else LinAlgError, match=message):
        (REFUSED | REFUSED_AS_IN_NUMPY)[message]()


def test_a_row_of_weight_zero_may_hold_nan() -> None:
    fit = skinnyqr.lstsq(with_entry(np.nan), B, weights=np.arange(9) != 5)
    assert_close(fit.x, np.linalg.pinv(np.delete(A, 5, 0)) @ np.delete(B, 5))


def test_threads_get_the_same_bits() -> None:
    x = random(ROWS, 5)
    with ThreadPoolExecutor(3) as pool:
        assert all(np.array_equal(r, skinnyqr.factor(x)) for r in pool.map(skinnyqr.factor, [x] * 9))


def test_the_gil_is_released() -> None:
    """The long switch interval lets this thread run again only if the worker releases the GIL."""
    x, seen, has_seen = random(ROWS, 8), [], threading.Event()

    def factor_until_seen() -> None:
        for _ in range(200):
            if has_seen.is_set():
                return
            skinnyqr.factor(x)
        seen.append(False)

    interval, worker = sys.getswitchinterval(), threading.Thread(target=factor_until_seen)
    sys.setswitchinterval(1000)
    try:
        worker.start()
        seen.append(True)
        has_seen.set()
        worker.join()
    finally:
        sys.setswitchinterval(interval)
    assert seen == [True]
