"""Reads the benchmarks' JSON. Run as a program, it fails unless every case has run and every factor
that a case computed is accurate. Usage: results.py FILE"""

from __future__ import annotations

import json
import sys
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
        self.errors: dict[str, str] = {}
        self.context: dict[str, str] = {}
        for file in files:
            data = json.loads(file.read_text())
            self.context = data["context"]
            for run in data["benchmarks"]:
                if run.get("error_occurred"):
                    self.errors[run["name"]] = run["error_message"]
                else:
                    group, n, m, name = run["name"].split("/")[:4]
                    cases[run["name"]] = Row(group, int(n), int(m), name, run.get("label", ""), run)
        self.rows = list(cases.values())

    def roofline(self) -> tuple[float, float] | None:
        """The medians of the machine's measured bandwidth in GB/s and peak rate in Gflop/s."""
        probed = [row.counters for row in self.rows if "peak_GB/s" in row.counters]
        if not probed:
            return None
        return median(c["peak_GB/s"] for c in probed), median(c["peak_Gflop/s"] for c in probed)

    def select(self, group: str, name: str) -> list[Row]:
        """The rows of a group, ignoring any digits at the end of its name, as in `condition12`."""
        return [r for r in self.rows if r.group.rstrip("0123456789") == group and r.name == name]

    def wrong(self) -> list[Row]:
        """The rows with an inaccurate factor, except in the groups `condition`, which take the
        methods out of their range on purpose."""
        return [
            row
            for row in self.rows
            if not row.group.startswith("condition")
            and not row.counters.get("error", 0) < (1e-4 if "float" in row.name else 1e-12)
        ]


def main() -> None:
    results = Results([Path(sys.argv[1])])
    faults = [f"{name}: {message}" for name, message in results.errors.items()]
    faults += [f"{r.group}/{r.n}/{r.name}: error {r.counters['error']:g}" for r in results.wrong()]
    print(f"{len(results.rows)} benchmarks ran on {results.context['device']}")
    sys.exit("\n".join(faults) or None if results.rows else "error: no benchmark ran")


if __name__ == "__main__":
    main()
