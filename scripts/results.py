"""Reads the benchmarks' JSON."""

import json
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Row:
    group: str
    n: int
    m: int
    name: str
    counters: dict[str, float]


def best_of(rounds: list[Row]) -> Row:
    """The fastest round of a case, held against the fastest roofline that any of them saw."""
    if "best_ms" not in rounds[0].counters:
        return max(rounds, key=lambda row: row.counters["Gflop/s"])
    best = min(rounds, key=lambda row: row.counters["best_ms"])
    if "roofline_ms" in best.counters:
        bound = min(row.counters["roofline_ms"] for row in rounds)
        best.counters["roofline_share"] = bound / best.counters["best_ms"]
        for peak in ("peak_GB/s", "peak_Gflop/s"):
            best.counters[peak] = max(row.counters[peak] for row in rounds)
    return best


class Results:
    def __init__(self, files: list[Path]) -> None:
        cases: dict[str, list[Row]] = {}
        for file in files:
            data = json.loads(file.read_text())
            self.machine: str = data["context"]["machine"]
            self.lapack: str = data["context"]["lapack"]
            for run in data["benchmarks"]:
                if not run.get("error_occurred"):
                    group, n, m, name = run["name"].split("/")[:4]
                    cases.setdefault(run["name"], []).append(Row(group, int(n), int(m), name, run))
        self.rows = [best_of(rounds) for rounds in cases.values()]

    def select(self, group: str, name: str) -> list[Row]:
        """A group's name may go on with digits."""
        return [r for r in self.rows if r.group.rstrip("0123456789") == group and r.name == name]
