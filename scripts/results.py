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


class Results:
    def __init__(self, files: list[Path]) -> None:
        self.rows: list[Row] = []
        for file in files:
            data = json.loads(file.read_text())
            self.machine: str = data["context"]["machine"]
            self.lapack: str = data["context"]["lapack"]
            for run in data["benchmarks"]:
                if not run.get("error_occurred"):
                    group, n, m, name = run["name"].split("/")[:4]
                    self.rows.append(Row(group, int(n), int(m), name, run))

    def select(self, group: str, name: str) -> list[Row]:
        """A group's name may go on with digits."""
        return [r for r in self.rows if r.group.rstrip("0123456789") == group and r.name == name]
