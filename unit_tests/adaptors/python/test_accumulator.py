"""The accumulator, and its pickles."""

import copy
import multiprocessing
import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from skinnyqr import Accumulator
from support import assert_close, each_type, numpys_r, precise, random


def accumulated(rows: np.ndarray) -> Accumulator:
    total = Accumulator(rows.shape[1], dtype=rows.dtype, intercept=True)
    total.append(rows)
    return total


def numpys_fit(rows: np.ndarray) -> np.ndarray:
    design = np.column_stack([np.ones(len(rows)), rows[:, :-1]])
    return np.linalg.lstsq(design, rows[:, -1], rcond=None)[0]


@each_type
def test_batches_give_the_results_of_the_whole(dtype: str) -> None:
    rows, weights = random(1000, 5, dtype=dtype), random(1000) ** 2
    total = Accumulator(5, dtype=dtype)
    for batch in np.split(np.arange(1000), [0, 1, 4, 700]):
        total.append(rows[batch, :3], rows[batch, 3:], weights=weights[batch])
    weighted = np.sqrt(weights)[:, None] * precise(rows)
    assert (total.rows, total.columns, total.dtype) == (1000, 5, dtype)
    assert_close(total.factor(), numpys_r(weighted))
    assert_close(total.svd(2).S, np.linalg.svd(weighted, compute_uv=False)[:2])
    assert_close(total.lstsq(2).x, np.linalg.pinv(weighted[:, :3]) @ weighted[:, 3:], 1000)
    assert total.lstsq(standard_errors=True).degrees_of_freedom == 996


@pytest.mark.parametrize("start", ["fork", "spawn"])
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_process_pool_merges_its_accumulators(start: str) -> None:
    rows = random(90000, 4) + 7
    total = accumulated(rows[:30000])  # so that OpenMP has threads before the fork
    with multiprocessing.get_context(start).Pool(2) as pool:
        for part in pool.map_async(accumulated, np.split(rows[30000:], 3)).get(timeout=300):
            total.merge(part)
    assert total.rows == len(rows)
    assert_close(total.lstsq().x, numpys_fit(rows), 1000)
    assert_close(total.svd().mean, rows.mean(axis=0))


def test_threads_may_share_one() -> None:
    rows = random(4000, 3)
    total = accumulated(rows[:0])
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(total.append, np.split(rows, 200)))
    assert_close(total.lstsq().x, numpys_fit(rows), 1000)


def pickled(total: Accumulator) -> Accumulator:
    return pickle.loads(pickle.dumps(total))


@each_type
@pytest.mark.parametrize("intercept", [False, True])
@pytest.mark.parametrize("rows", [0, 1, 50])
def test_a_copy_or_a_pickle_goes_on_by_itself(dtype: str, intercept: bool, rows: int) -> None:
    first, second = random(rows, 3, dtype=dtype), random(20, 3, dtype=dtype)
    total = Accumulator(3, dtype=dtype, intercept=intercept)
    total.append(first)
    total.forget(0.25)
    twins = [clone(total) for clone in (copy.copy, copy.deepcopy, pickled)]
    for each in (*twins, total):
        each.append(second)
    for twin in twins:
        assert (twin.rows, twin.effective_rows) == (rows + 20, rows / 4 + 20)
        assert (twin.dtype, twin.intercept) == (dtype, intercept)
        assert_close(twin.factor(), total.factor())


def test_a_pickle_keeps_the_spread_of_timestamps() -> None:
    seconds = 1.8e15 + np.arange(100.0)
    total = pickled(accumulated(np.column_stack([seconds[:51], np.arange(51) / 4])))
    total.append(seconds[51:, None], np.arange(51, 100) / 4)
    assert total.lstsq().x[1] == pytest.approx(0.25, rel=1e-14)


STORED_ROWS = np.array([[1, 6], [2, 5], [3, 7], [4, 10]])


def test_pickles_of_format_1_open() -> None:
    """The file holds a list of accumulators, with and without an intercept in each scalar type.
    Each got STORED_ROWS, multiplied by i if it is complex, and then forget(1/4).
    Never regenerate the file: it stands for the pickles that users have saved."""
    stored = pickle.loads((Path(__file__).parent / "stored/format_1.pickle").read_bytes())
    assert len({(total.dtype, total.intercept) for total in stored}) == 8
    for total in stored:
        rows = STORED_ROWS * (1j if total.dtype.kind == "c" else 1)
        mean = rows.mean(axis=0)
        assert (total.rows, total.effective_rows) == (4, 1)
        assert_close(total.factor(), numpys_r(rows - total.intercept * mean) / 2)
        if total.intercept:
            assert_close(total.svd().mean, mean)
            assert_close(total.lstsq().x, numpys_fit(rows))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "stored in format 2"),
        ({"r": b"short"}, "its r has the wrong size"),
        ({"rows": -1}, "rows is -1"),
    ],
)
def test_a_state_that_cannot_be_read_is_refused(change: dict[str, object], message: str) -> None:
    state = accumulated(random(9, 2)).__getstate__() | change
    with pytest.raises(ValueError, match=message):
        object.__new__(Accumulator).__setstate__(state)


def test_bad_input_is_named_and_changes_nothing() -> None:
    total, bad = accumulated(random(9, 2)), random(9, 2)
    before, bad[3, 1] = total.factor(), np.nan
    for message, call in {
        "^A holds NaN in column 1, row 3": lambda: total.append(bad),
        "^b holds NaN in column 0, row 3": lambda: total.append(bad[:, :1], bad[:, 1]),
        "^A has 3 columns, but the accumulator has 2": lambda: total.append(random(9, 3)),
        "^A is complex": lambda: total.append(1j * random(9, 2)),
        "^other is a list": lambda: total.merge([]),
        "^other is .*intercept=False": lambda: total.merge(Accumulator(2)),
        "other has 3 columns": lambda: total.merge(Accumulator(3, intercept=True)),
        "factor is 2": lambda: total.forget(2),
        "^p is 3": lambda: total.lstsq(3),
        "^n is -1": lambda: Accumulator(-1),
        "^dtype is int64": lambda: Accumulator(1, dtype=int),
    }.items():
        with pytest.raises(ValueError, match=message):
            call()
    assert total.rows == 9
    assert np.array_equal(total.factor(), before)
