"""Reads the benchmarks' JSON."""

import json
from dataclasses import dataclass
from pathlib import Path
from statistics import median


@dataclass
class Row:
    group: str
    n: int
    m: int
    name: str
    rival: str
    counters: dict[str, float]


class Results:
    def __init__(self, files: list[Path]) -> None:
        """A case that is in several files is taken from the last."""
        cases: dict[str, Row] = {}
        for file in files:
            data = json.loads(file.read_text())
            self.machine: str = data["context"]["machine"]
            self.lapack: str = data["context"]["lapack"]
            for run in data["benchmarks"]:
                if not run.get("error_occurred"):
                    group, n, m, name = run["name"].split("/")[:4]
                    cases[run["name"]] = Row(group, int(n), int(m), name, run.get("label", ""), run)
        self.rows = list(cases.values())

    def roofline(self) -> tuple[float, float] | None:
        """The median GB/s and Gflop/s of the probes."""
        probed = [row.counters for row in self.rows if "peak_GB/s" in row.counters]
        if not probed:
            return None
        return median(c["peak_GB/s"] for c in probed), median(c["peak_Gflop/s"] for c in probed)

    def select(self, group: str, name: str) -> list[Row]:
        """A group's name may go on with digits."""
        return [r for r in self.rows if r.group.rstrip("0123456789") == group and r.name == name]
