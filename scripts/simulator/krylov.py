"""Simulates the time of orthonormalize_against on a Krylov block. One multiprocessor runs its part
of the rows, including the small steps between the passes. The launches, and the merges of the
teams' results, are those of a whole H100."""

import sys
from dataclasses import dataclass

from model import BYTES_PER_CYCLE, CYCLES_PER_MS, MULTIPROCESSORS, Launch, Model, read_calls
from projection import MS_PER_LAUNCH

ROWS = 1_000_000
ROWS_PER_MULTIPROCESSOR = 7576


@dataclass(frozen=True)
class KrylovCase:
    k: int
    n: int

    def __str__(self) -> str:
        return f"krylov/{self.k}/{self.n}"

    def command(self, mode: str, rows: int) -> list[str]:
        return ["timed_call", mode, f"krylov{self.k}", "double", "left", str(self.n), str(rows)]

    def memory_bound(self) -> float:
        """The microseconds that the memory traffic alone takes: V is read twice, and X is read
        three times and written twice."""
        cycles = (2 * self.k + 5 * self.n) * 8 * ROWS / MULTIPROCESSORS / BYTES_PER_CYCLE
        return 1000 * cycles / CYCLES_PER_MS


def is_merge(launch: Launch) -> bool:
    return "CombineKernel" in launch.kernel


def time_krylov(model: Model, case: KrylovCase) -> str:
    log = model.run(case.command("plan", ROWS), SKINNYQR_SHARE_OF=str(MULTIPROCESSORS))
    (whole,) = read_calls(log)
    resident = min(launch.resident for launch in whole.launches if launch.fate == "leaf")
    (share,) = read_calls(model.run(case.command("time", ROWS_PER_MULTIPROCESSOR), resident))
    steps = [launch.cycles for launch in share.launches if not is_merge(launch)]
    if len(steps) != sum(not is_merge(x) for x in whole.launches) or share.copies != whole.copies:
        sys.exit(f"error: {case} takes other steps on one multiprocessor than on all")

    known: dict[tuple[int, int], int] = {}
    merges = sum(
        known.setdefault((launch.blocks, launch.threads), launch.cycles)
        for launch in whole.launches
        if is_merge(launch)
    )
    fixed = (len(whole.launches) + whole.copies) * MS_PER_LAUNCH
    parts = [1000 * cycles / CYCLES_PER_MS for cycles in (*steps, merges)]
    return (
        f"{case}: {sum(parts) + 1000 * fixed:.0f} us simulated at m = {ROWS:g} (its bytes: "
        f"{case.memory_bound():.0f}); passes and small steps in turn "
        f"{', '.join(f'{part:.0f}' for part in parts[:-1])}; merges {parts[-1]:.0f}; "
        f"{len(whole.launches)} launches and {whole.copies} copy"
    )
