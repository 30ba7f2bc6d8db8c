"""Executes the HIP build's gfx942 machine code on rocjitsu. scripts/mi300x runs this."""

import argparse
import os
import re
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path
from tempfile import NamedTemporaryFile

from compute_unit import launches_that_multiply, slopes
from virtual_gpu import Outcome, VirtualGpu

SCALARS = ("float", "double", "complex-float", "complex-double")
SUITES = ("unit_tests/unit_tests", "unit_tests/usage_tests")
TIMED_CALLS = {"tsqr": "tsqr", "gram": "gram", "gram_of_solve": "solve"}
WIDTHS = (8, 16, 32, 64)
WIDE_PASSES = tuple(product(("gram", "gram_of_solve"), (65, 96, 128)))
PAPER_ENTRIES = 6.5536e9
TIMED_ENTRIES = (98304, 196608)  # whole tiles for all wavefronts of one compute unit
TIMED_FLOATS = (114688, 229376)
KRYLOV_STEPS = ((16, 1), (32, 1), (32, 8), (64, 1), (64, 8), (240, 8))
KRYLOV_ROWS = 1e6
TIMED_ROWS = (3360, 6720)

WORKAROUNDS = """This is an emulator, and no GPU. Our glue works round it:
  it pads the request for a queue, which rocjitsu refuses from HIP 5.7;
  it corrects the 16-bit comparison that tests a bool argument, which rocjitsu gets wrong;
  it lets one compute unit execute the teams of all, in turn, while the runtime sleeps;
  it starts a program again if its queue stalls."""

Verdict = tuple[str, str]  # passed, failed, skipped or too large; and the details
Job = Callable[[], Verdict]


def judge(outcome: Outcome, proof: str) -> Verdict:
    """`proof` matches the line that a program prints once it has checked everything."""
    if outcome.said("too large") and not outcome.races():
        return "too large", ""
    if fault := outcome.fault():
        return "failed", fault
    if "[  SKIPPED ]" in outcome.log:
        return "skipped", ""
    if not re.search(proof, outcome.log):
        return "failed", f"it ended early\n{outcome.log[-3000:]}"
    executed = int(["0", *outcome.said("executed")][-1])
    right = len(re.findall("^RIGHT ", outcome.log, re.MULTILINE))
    return "passed", f"{right} answers, " * (right > 0) + f"{executed} instructions"


def check_answers(gpu: VirtualGpu, scalar: str, units: int, **variables: str) -> Verdict:
    outcome = gpu.run(["perf_tests/answers", scalar], units, **variables)
    if "RJ_RACE" in variables and "Race detection enabled" not in outcome.log:
        return "failed", "the race detector did not start"
    return judge(outcome, "ALL RIGHT")


def run_test(gpu: VirtualGpu, program: str, test: str, most: int, units: int) -> Verdict:
    command = [program, f"--gtest_filter={test}"]
    outcome = gpu.run(command, units, SKINNYQR_MOST_INSTRUCTIONS=str(most))
    return judge(outcome, r"\[  PASSED  \] 1 test")


def model_time(
    gpu: VirtualGpu, call: str, scalar: str, n: int, rows: list[int], all_rows: float
) -> Verdict:
    """Models the time for `all_rows` rows from the difference between runs at two heights. The time
    is that of the first pass in ms, or that of a whole Krylov step in microseconds."""
    whole_call = call.startswith("krylov")
    traces = []
    for height in rows:
        with NamedTemporaryFile() as trace:
            words = ["time", call, scalar, "left", str(n), str(height)]
            outcome = gpu.run(["perf_tests/timed_call", *words], 1, SKINNYQR_TRACE=trace.name)
            if (verdict := judge(outcome, "ALL RIGHT"))[0] != "passed":
                return verdict
            traces.append(launches_that_multiply(Path(trace.name))[: None if whole_call else 1])
    short, long = traces
    if not short or list(map(len, short)) != list(map(len, long)):
        return "failed", "the shorter matrix does not fill the compute unit"
    unit, share = "ms", (rows[1] - rows[0]) / all_rows
    if whole_call:
        unit, share = "us", share / 1000
    usual, halved, doubled = (slopes(short, long, share, factor) for factor in (1, 0.5, 2))
    return "passed", (
        f"{usual['model']:.1f} {unit} modelled, not calibrated ({halved['model']:.1f} to "
        f"{doubled['model']:.1f} with the latencies halved and doubled); bounds without latency: "
        f"memory {usual['memory']:.1f}, vector instructions {usual['vector']:.1f}, scratch "
        f"{usual['scratch']:.1f}; {len(long[0])} waves; {scalar}, {all_rows:g} rows"
    )


def model_pass(gpu: VirtualGpu, call: str, scalar: str, n: int) -> Verdict:
    timed = TIMED_FLOATS if scalar == "float" else TIMED_ENTRIES
    rows = [entries // min(n, 64) for entries in timed]
    return model_time(gpu, TIMED_CALLS[call], scalar, n, rows, PAPER_ENTRIES / n)


def model_krylov_step(gpu: VirtualGpu, k: int, n: int) -> Verdict:
    return model_time(gpu, f"krylov{k}", "double", n, list(TIMED_ROWS), KRYLOV_ROWS)


def tests_of(program: Path) -> list[str]:
    """Lists a program's tests, except the suite Large, which would fill the memory before any
    kernel ran."""
    command = [str(program), "--gtest_list_tests", "--gtest_filter=-Large.*"]
    tests, suite = [], ""
    for line in subprocess.check_output(command, text=True).splitlines():
        if line.startswith(" "):
            tests.append(suite + line.split()[0])
        else:
            suite = line.split()[0]
    return tests


def choose_jobs(gpu: VirtualGpu, options: argparse.Namespace) -> dict[str, Job]:
    checks: dict[str, Callable[[int], Verdict]] = {}
    for scalar in SCALARS:
        checks[f"answers/{scalar}"] = partial(check_answers, gpu, scalar)
        checks[f"races/{scalar}"] = partial(check_answers, gpu, scalar, RJ_RACE="1")
    for program in SUITES:
        for test in tests_of(gpu.build / program):
            checks[f"tests/{test}"] = partial(run_test, gpu, program, test, options.instructions)
    jobs: dict[str, Job] = {}
    for index, (name, check) in enumerate(checks.items()):
        if re.fullmatch(options.filter, name):
            in_turn = [options.units[index % len(options.units)]]
            for units in in_turn if options.once else options.units:
                jobs[f"{name} on {units} units"] = partial(check, units)
    passes = [(*one, "double") for one in (*product(TIMED_CALLS, WIDTHS), *WIDE_PASSES)]
    others = [scalar for scalar in SCALARS if scalar != "double"]
    passes += product(("tsqr", "gram_of_solve"), WIDTHS[1:], others)
    passes.remove(("gram_of_solve", 64, "complex-double"))  # its tile is in scratch
    for call, n, scalar in passes:
        name = f"time/{call}/{n}" + f"/{scalar}" * (scalar != "double")
        if re.fullmatch(options.filter, name):
            jobs[name] = partial(model_pass, gpu, call, scalar, n)
    for k, n in KRYLOV_STEPS:
        if re.fullmatch(options.filter, name := f"time/krylov/{k}/{n}"):
            jobs[name] = partial(model_krylov_step, gpu, k, n)
    return jobs


def report(name: str, job: Job) -> str:
    start = time.monotonic()
    verdict, details = job()
    print(f"{verdict}: {name} [{time.monotonic() - start:.0f} s] {details}", flush=True)
    return verdict


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/mi300x", description=__doc__)
    parser.add_argument("--build", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("--sources", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("--preloads", help=argparse.SUPPRESS)
    parser.add_argument(
        "filter",
        nargs="?",
        default=".*",
        help="a regular expression for whole names: answers/SCALAR, races/SCALAR, "
        "tests/SUITE.NAME, time/CALL/N, time/CALL/N/SCALAR or time/krylov/K/N",
    )
    parser.add_argument(
        "--units", type=int, nargs="+", default=[8, 38, 304], help="the numbers of compute units"
    )
    parser.add_argument("--once", action="store_true", help="run each on one of those, in turn")
    parser.add_argument(
        "--instructions",
        type=lambda text: int(float(text)),
        default="1e7",
        help="a test that needs more wave instructions is too large; 0 is no limit",
    )
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    options = parser.parse_args()

    jobs = choose_jobs(VirtualGpu(options.sources, options.preloads, options.build), options)
    if not jobs:
        parser.error(f"nothing is named {options.filter}")
    print(WORKAROUNDS, flush=True)
    with ThreadPoolExecutor(options.jobs) as pool:
        counts = Counter(pool.map(report, jobs, jobs.values()))
    print(", ".join(f"{counts[x]} {x}" for x in ("passed", "failed", "skipped", "too large")))
    sys.exit(counts["failed"] > 0 or counts["passed"] == 0)


if __name__ == "__main__":
    main()
