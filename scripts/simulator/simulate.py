"""Checks the CUDA build's answers in GPGPU-Sim, and then times it. scripts/simulate runs this."""

import argparse
import os
import re
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from krylov import KrylovCase, time_krylov
from model import BYTES_PER_CYCLE, Model, read_calls
from projection import ENTRY_BYTES, LARGE, SMALL, Case, Clock

PROBES = (  # what each probe counts, the count per thread and iteration, and the rate per cycle
    ("bytes read", 16, BYTES_PER_CYCLE),
    ("multiply-adds in double", 64, 63.1),
    ("multiply-adds in float", 64, 122),
    ("bytes from scratch", 16 * 16, 127),
    ("bytes from scratch, with lanes reading in pairs", 16 * 16, 235),
)
WIDTHS = (8, 16, 32, 64)
PAPER = {  # ms on a real H100
    ("tsqr", LARGE): (25.8, 43.4, 72.5, 209.7),
    ("svqb2", LARGE): (77, 84, 95),
    ("cholqr2", LARGE): (111, 171, 189),
    ("tsqr", SMALL): (0.33, 0.62, 1.8, 10.8),
}
TABLE = [Case(call, n) for call in ("tsqr", "gram", "solve", "svqb2") for n in WIDTHS]
KRYLOV_TABLE = [
    KrylovCase(k, n) for k, n in ((16, 1), (32, 1), (32, 8), (64, 1), (64, 8), (240, 8))
]
ALL_KRYLOV_CASES = [KrylovCase(k, n) for k in range(1, 513) for n in range(1, 65)]
ALL_CASES = [
    Case(call, n, scalar, layout)
    for call in (
        "tsqr",
        "gram",
        "solve",
        "product",
        "svqb2",
        "cholqr2",
        "sampled",
        "fit",
        "weighted",
    )
    for scalar in ENTRY_BYTES
    for layout in ("left", "right", "padded")
    for n in range(1, 129)
]


def check_answers(model: Model, scalar: str) -> str:
    log = model.run(["answers", scalar], PTX_SIM_MODE_FUNC="1")
    return f"{scalar}: all {len(re.findall('^RIGHT ', log, re.MULTILINE))} answers are right"


def check_probes(model: Model) -> None:
    """Checks the simulator's rates with perf_tests/simulated/probes.cpp. Each probe runs 16
    iterations and then 48, on 512 threads."""
    calls = read_calls(model.run(["probes"]))
    for (name, per_round, expected), call in zip(PROBES, calls, strict=True):
        rate = 512 * 32 * per_round / (call.launches[1].cycles - call.launches[0].cycles)
        print(f"probe: {rate:.3g} {name} a cycle", flush=True)
        if abs(rate / expected - 1) > 0.01:
            sys.exit(f"error: the model should give {expected}")


def time_case(clock: Clock, case: Case) -> dict[float, float]:
    times, plan = clock.time(case)
    print(
        f"{case}: {times[LARGE]:.1f} ms simulated at mn = {LARGE:g} (one read of X: "
        f"{case.memory_bound(LARGE):.1f}); {times[SMALL]:.2f} ms at {SMALL:g}, "
        f"{plan.launches} launches in the first pass",
        flush=True,
    )
    return times


def print_table(times: dict[Case, dict[float, float]]) -> None:
    def row(name: str, cells: list[str]) -> None:
        print("| " + " | ".join([name, *cells]) + " |")

    row("simulated ms (the paper's H100)", [f"n = {n}" for n in WIDTHS])
    print("|---" * (len(WIDTHS) + 1) + "|")
    for size in (LARGE, SMALL):
        row(f"one read of X, mn = {size:g}", [f"{TABLE[0].memory_bound(size):.3g}"] * len(WIDTHS))
        for call in dict.fromkeys(case.call for case in times if case in TABLE):
            paper = dict(zip(WIDTHS, PAPER.get((call, size), ())))
            cells = [
                (f"{times[Case(call, n)][size]:.3g}" if Case(call, n) in times else "")
                + (f" ({paper[n]})" if n in paper else "")
                for n in WIDTHS
            ]
            row(call, cells)


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/simulate", description=__doc__)
    parser.add_argument("--build", type=Path, help=argparse.SUPPRESS)
    parser.add_argument(
        "filter",
        nargs="?",
        help="a regular expression for whole names: answers/SCALAR, krylov/K/N, or "
        "CALL/SCALAR/LAYOUT/N such as tsqr/double/left/16; without it, all answers and the tables",
    )
    parser.add_argument("--units", type=float, default=2, help="the size of the timed matrices")
    parser.add_argument("--slope", action="store_true", help="leave out the fixed costs: quicker")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    options = parser.parse_args()
    scalars, cases, steps = list(ENTRY_BYTES), TABLE, KRYLOV_TABLE
    if options.filter:
        scalars = [name for name in scalars if re.fullmatch(options.filter, f"answers/{name}")]
        cases = [case for case in ALL_CASES if re.fullmatch(options.filter, str(case))]
        steps = [step for step in ALL_KRYLOV_CASES if re.fullmatch(options.filter, str(step))]
        if not scalars and not cases and not steps:
            parser.error(f"nothing is named {options.filter}")

    model = Model(Path(os.environ["GPGPUSIM_ROOT"]).resolve(), options.build.resolve())
    clock = Clock(model, options.units)
    with ThreadPoolExecutor(options.jobs) as pool:
        for verdict in pool.map(lambda scalar: check_answers(model, scalar), scalars):
            print(verdict, flush=True)
        if cases or steps:
            check_probes(model)
        for line in pool.map(lambda step: time_krylov(model, step), steps):
            print(line, flush=True)
        if options.slope:
            for case, ms in zip(cases, pool.map(clock.slope, cases)):
                bound = case.memory_bound(LARGE)
                print(f"{case}: slope {ms:.1f} ms simulated (one read: {bound:.1f})", flush=True)
            return
        times = dict(zip(cases, pool.map(lambda case: time_case(clock, case), cases)))
    if any(case in TABLE for case in times):
        print_table(times)


if __name__ == "__main__":
    main()
