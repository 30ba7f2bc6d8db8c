"""Times the installed Python package against the C++ calls, NumPy, SciPy and scikit-learn.

The calls that are compared alternate, and each ratio is the median over the repetitions.
Usage: python_benchmarks.py LIBCALLS_FROM_CPP [ROWS]
"""

import ctypes
import resource
import statistics
import sys
import time
from collections.abc import Callable

import numpy as np
import scipy.linalg
import skinnyqr
from sklearn.decomposition import PCA
from sklearn.linear_model import LinearRegression

COLUMNS = 16
Call = Callable[[], object]


def seconds_of(call: Call) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def in_place_calls(x: np.ndarray, b: np.ndarray) -> dict[str, Call]:
    return {
        "factor": lambda: skinnyqr.factor(x),
        "lstsq": lambda: skinnyqr.lstsq(x, b),
        "svd": lambda: skinnyqr.svd(x, compute_u=False),
        "qr": lambda: skinnyqr.qr(x, overwrite_x=True),
    }


def report_memory(x: np.ndarray, b: np.ndarray) -> None:
    """Prints how the calls raise the peak memory. Must run first, while x and b still account for
    the process's peak."""
    for rows in (len(x) // 100, len(x)):
        before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        for call in in_place_calls(x[:rows], b[:rows]).values():
            call()
        growth = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before
        print(f"At {rows} rows the peak memory grows by a further {growth / 1024:.1f} MiB")


def beside_cpp(cpp: ctypes.CDLL, x: np.ndarray, b: np.ndarray) -> None:
    for name, call in in_place_calls(x, b).items():
        ours, theirs = [], []
        for _ in range(31):
            ours.append(seconds_of(call))
            theirs.append(
                cpp.seconds_from_cpp(
                    name.encode(), x.ctypes, b.ctypes, ctypes.c_int64(len(x)), COLUMNS,
                    ctypes.c_bool(x.flags.c_contiguous),
                )
            )
        if min(theirs) < 0:
            sys.exit(f"error: {name} failed in C++")
        low, median, high = statistics.quantiles(np.divide(ours, theirs))
        print(
            f"  {name}: {1e3 * statistics.median(ours):.1f} ms, {median:.3f} times as long as from "
            f"C++ (quartiles {low:.3f} to {high:.3f})"
        )


def beside_peers(x: np.ndarray, b: np.ndarray) -> None:
    contests: dict[str, tuple[Call, dict[str, Call]]] = {
        "factor": (
            lambda: skinnyqr.factor(x),
            {
                "numpy": lambda: np.linalg.qr(x, mode="r"),
                "scipy": lambda: scipy.linalg.qr(x, mode="raw", check_finite=False),
            },
        ),
        "qr": (
            lambda: skinnyqr.qr(x),
            {
                "numpy": lambda: np.linalg.qr(x),
                "scipy": lambda: scipy.linalg.qr(x, mode="economic", check_finite=False),
            },
        ),
        "lstsq": (
            lambda: skinnyqr.lstsq(x, b),
            {
                "numpy": lambda: np.linalg.lstsq(x, b, rcond=None),
                "scipy": lambda: scipy.linalg.lstsq(x, b, check_finite=False),
                "scikit-learn": lambda: LinearRegression(fit_intercept=False).fit(x, b),
            },
        ),
        "svd": (
            lambda: skinnyqr.svd(x),
            {
                "numpy": lambda: np.linalg.svd(x, full_matrices=False),
                "scipy": lambda: scipy.linalg.svd(x, full_matrices=False, check_finite=False),
            },
        ),
        "pca": (
            lambda: skinnyqr.svd(x, k=4, center=True, compute_u=False),
            {"scikit-learn": lambda: PCA(4).fit(x)},
        ),
    }
    for name, (call, peers) in contests.items():
        ours, ratios = [], {peer: [] for peer in peers}
        for _ in range(3):
            for peer, peers_call in peers.items():
                time.sleep(0.3)  # until the peer's threads have stopped spinning
                ours.append(seconds_of(call))
                ratios[peer].append(seconds_of(peers_call) / ours[-1])
        found = (f"{statistics.median(each):.1f} over {peer}" for peer, each in ratios.items())
        print(f"  {name}: {1e3 * statistics.median(ours):.0f} ms;", "; ".join(found), flush=True)


def main() -> None:
    rows = int(sys.argv[2]) if len(sys.argv) > 2 else 10**7
    rng = np.random.default_rng(1)
    x, b = rng.normal(size=(rows, COLUMNS)), rng.normal(size=rows)
    print(f"{rows} x {COLUMNS}, with the library for {skinnyqr.instruction_set}")
    report_memory(x, b)
    cpp = ctypes.CDLL(sys.argv[1])
    cpp.seconds_from_cpp.restype = ctypes.c_double
    cpp.start_kokkos()
    for order in "CF":
        print(order, "order")
        x = np.asarray(x, order=order)
        beside_cpp(cpp, x, b)
        beside_peers(x, b)
    cpp.stop_kokkos()


if __name__ == "__main__":
    main()
