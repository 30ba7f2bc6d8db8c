"""Projects a call's simulated cycles on one multiprocessor to its time on a whole H100.

A pass is one read of X. Its leaves are the launches that read X, and its other launches merge the
teams' results. docs/simulation.md describes the method.
"""

import sys
from dataclasses import dataclass, replace

from model import BYTES_PER_CYCLE, CYCLES_PER_MS, MULTIPROCESSORS, Call, Model, read_calls

LARGE, SMALL = 6.5536e9, 6.5536e7  # the paper's mn
MS_PER_LAUNCH = 0.005  # assumed; a copy costs the same
ENTRIES_PER_UNIT = 73728  # whole tiles for every team of every kernel, at the widths 2^k
ENTRY_BYTES = {"float": 4, "double": 8, "complex-float": 8, "complex-double": 16}
# The passes that a call makes, each named by the call that makes only that pass.
PASSES = {
    "cholqr2": ["gram", "solve"],
    "svqb2": ["gram", "product"],
    "sampled": ["solve"],
    "fit": ["tsqr"],
    "weighted": ["tsqr"],
}


@dataclass(frozen=True)
class Case:
    call: str
    n: int
    scalar: str = "double"
    layout: str = "left"

    def __str__(self) -> str:
        return f"{self.call}/{self.scalar}/{self.layout}/{self.n}"

    def command(self, mode: str, *rows: int) -> list[str]:
        words = (mode, self.call, self.scalar, self.layout, self.n, *rows)
        return ["timed_call", *map(str, words)]

    def memory_bound(self, entries: float) -> float:
        """Of one pass, in ms."""
        return (
            entries * ENTRY_BYTES[self.scalar] / MULTIPROCESSORS / BYTES_PER_CYCLE / CYCLES_PER_MS
        )


@dataclass
class Plan:
    """What one pass launches on the whole device."""

    waves: int
    launches: int
    resident: int
    overhead_ms: float  # merges, launches and copies: all but the leaves' own cycles


class Clock:
    def __init__(self, model: Model, units: float) -> None:
        self.model = model
        self.units = units
        self.known_plans: dict[Case, dict[float, Plan]] = {}

    def plans(self, case: Case) -> dict[float, Plan]:
        if case not in self.known_plans:
            command = case.command("plan", *(int(size / case.n) for size in (SMALL, LARGE)))
            calls = read_calls(self.model.run(command, SKINNYQR_SHARE_OF=str(MULTIPROCESSORS)))
            cycles: dict[tuple[str, int, int], int] = {}
            plans = {}
            for size, call in zip((SMALL, LARGE), calls):
                leaves = [launch for launch in call.launches if launch.fate == "leaf"]
                merges = sum(
                    cycles.setdefault((launch.kernel, launch.blocks, launch.threads), launch.cycles)
                    for launch in call.launches
                    if launch.fate != "leaf"
                )
                overhead = (
                    merges / CYCLES_PER_MS + (len(call.launches) + call.copies) * MS_PER_LAUNCH
                )
                plans[size] = Plan(len(leaves), len(call.launches), leaves[0].resident, overhead)
            self.known_plans[case] = plans
        return self.known_plans[case]

    def measure(self, case: Case, resident: int) -> tuple[int, Call, Call]:
        """Runs the call on a number of rows and on three times as many, and returns that number and
        both runs. The number must be large enough for both runs to make the same launches."""
        rows = int(self.units * ENTRIES_PER_UNIT) >> (case.n - 1).bit_length()
        if case.call == "sampled":
            rows = max(rows, 4608)  # twice the widest sample
        small, large = read_calls(self.model.run(case.command("time", rows, 3 * rows), resident))
        if [x.blocks for x in small.launches] != [x.blocks for x in large.launches]:
            sys.exit(f"error: {case} does not fill the multiprocessor; raise --units")
        return rows, small, large

    def slope(self, case: Case) -> float:
        """The ms at the paper's largest size without start-ups, merges and launches."""
        rows, small, large = self.measure(case, 32)
        if any(x.blocks > x.resident and "TeamPolicy" in x.kernel for x in large.launches):
            sys.exit(f"error: {case} launches more teams than are resident; time it whole")
        cycles = sum(b.cycles - a.cycles for a, b in zip(small.launches, large.launches))
        return cycles / (2 * rows * case.n) * LARGE / MULTIPROCESSORS / CYCLES_PER_MS

    def time(self, case: Case) -> tuple[dict[float, float], Plan]:
        """The ms at both of the paper's sizes, and the first pass's plan at the smaller."""
        names = PASSES.get(case.call, [case.call])
        plans = [self.plans(replace(case, call=name, layout="left")) for name in names]
        rows, small, large = self.measure(case, min(plan[SMALL].resident for plan in plans))
        pairs = [(a.cycles, b.cycles) for a, b in zip(small.launches, large.launches)]
        leaves = sorted(
            sorted(range(len(pairs)), key=lambda k: pairs[k][0] - pairs[k][1])[: len(names)]
        )
        # Between passes there is small dense work, which the plans do not show.
        between = 0.0
        if case.call in ("cholqr2", "svqb2", "sampled"):
            others = [pair[0] for k, pair in enumerate(pairs) if k not in leaves]
            between = sum(others) / CYCLES_PER_MS + (len(others) + small.copies) * MS_PER_LAUNCH
        times = dict.fromkeys((SMALL, LARGE), between)
        for size in times:
            for leaf, plan in zip(leaves, plans):
                first, second = pairs[leaf]
                slope = (second - first) / (2 * rows * case.n)
                start_up = max(first - (second - first) / 2, 0)
                cycles = slope * size / MULTIPROCESSORS + plan[size].waves * start_up
                times[size] += cycles / CYCLES_PER_MS + plan[size].overhead_ms
        return times, plans[0][SMALL]
