"""Prints one report of a folder that scripts/gpu has filled, however much of the run failed. Exits
with 1 if any of it did. Usage: gpu_report.py FOLDER"""

from __future__ import annotations

import json
import re
import sys
from collections.abc import Iterable
from pathlib import Path
from xml.etree import ElementTree

from paper import PAPER_MS, SIZES
from results import Results, Row

WIDTHS = (8, 16, 32, 64)
CALLS = ("automatic", "tsqr", "cholqr2", "svqb2", "gram", "gram_of_solve")
PEERS = ("gpu_geqrf", "householder")
Figures = dict[tuple[str, int, int], float]  # ms by call, n and m n


def figures_in_manual(heading: str) -> Figures:
    """Reads the times in the first table under a heading of docs/gpu.md, where they are kept."""
    page = Path(__file__).parents[1].joinpath("docs/gpu.md").read_text(encoding="utf-8")
    table = page.split(f"## {heading}\n")[1].split("\n|---")[1].split("\n\n")[0]
    sizes = dict(zip("⁷⁸⁹", SIZES))
    return {
        (call.lower(), n, sizes[power]): float(cell.split()[0])
        for call, power, cells in re.findall(
            r"^\| `?(\w+)`? \| 6\.5536·10(.) \|(.*)", table, re.MULTILINE
        )
        for n, cell in zip(WIDTHS, cells.split("|"))
        if cell.strip()
    }


def print_table(header: list[str], rows: Iterable[list[str]]) -> None:
    print("\n| " + " | ".join(header) + " |\n" + "|---" * len(header) + "|")
    for row in rows:
        print("| " + " | ".join(row) + " |")


def number(value: float | None) -> str:
    return "" if value is None else f"{value:.4g}"


def report_tests(file: Path) -> list[str]:
    print("\n## Tests\n")
    if not file.exists():
        print("They did not run.")
        return ["no test ran"]
    tests = list(ElementTree.parse(file).getroot().iter("testcase"))
    passed = [test for test in tests if test.get("status") == "run"]
    # CTest also calls a test skipped if its program was not built.
    skipped = [
        test
        for test in tests
        if test.find("skipped[@message='SKIP_REGULAR_EXPRESSION_MATCHED']") is not None
    ]
    failed = [test.attrib["name"] for test in tests if test not in passed + skipped]
    print(f"{len(passed)} passed, {len(failed)} failed, {len(skipped)} skipped. See tests.log.")
    return [f"the test {name} failed" for name in failed]


def report_times(results: Results) -> None:
    rows = {(r.name, r.n, r.m * r.n): r for r in results.rows if r.group == "methods"}
    beside = {
        "the paper's H100": PAPER_MS,
        "simulated H100": figures_in_manual("Simulated times"),
        "modelled MI300X, not calibrated": figures_in_manual("Modelled times"),
    }

    def cells(key: tuple[str, int, int]) -> list[str]:
        name, n, size = key
        counters = rows[key].counters if key in rows else {}
        share = f"{counters['share']:.0%}" if "share" in counters else ""
        others = [number(figures.get(key)) for figures in beside.values()]
        return [name, f"{size:g}", str(n), number(counters.get("ms")), share, *others]

    print("\n## Times\n\nIn ms, in double. `gpu_geqrf` is the vendor's geqrf.")
    if not any(name == "gpu_geqrf" for name, _, _ in rows):
        print("It was not found, or did not run.")
    if roofline := results.roofline():
        print("The device's roofline is {:.0f} GB/s and {:.0f} Gflop/s.".format(*roofline))
    sizes = sorted({size for _, _, size in rows} | set(SIZES))
    keys = [(name, n, size) for size in sizes for name in CALLS + PEERS for n in WIDTHS]
    print_table(
        ["Call", "mn", "n", "measured here", "share of the roofline", *beside],
        (cells(key) for key in keys if key in rows or any(key in x for x in beside.values())),
    )


def report_shapes(results: Results) -> None:
    swept: dict[tuple[str, int], list[Row]] = {}
    for row in results.rows:
        if row.group == "tiles":
            swept.setdefault((row.rival, row.n), []).append(row)

    def cells(kernel: str, n: int) -> list[str]:
        ranked = sorted(swept[kernel, n], key=lambda row: row.counters["ratio"])
        best = ", ".join(f"{r.name.split('_')[-1]}: {r.counters['ratio']:.2f}" for r in ranked[:3])
        return [kernel, str(n), str(len(ranked)), number(ranked[0].counters["rival_ms"]), best]

    print("\n## Shapes in registers\n")
    print("A shape is warps per team x lanes across a row x running factors per team.")
    print_table(
        ["Kernel", "n", "shapes", "ms of the built-in one", "the quickest, as a ratio to that"],
        (cells(*key) for key in sorted(swept)),
    )


def is_whole(file: Path) -> bool:
    """A program that crashed leaves half a file, and one that found no benchmark an empty one."""
    try:
        json.loads(file.read_text())
    except ValueError:
        return False
    return True


def main() -> None:
    folder = Path(sys.argv[1])
    results = Results([file for file in sorted(folder.glob("*.json")) if is_whole(file)])
    print(f"# skinnyqr on {results.context.get('device', 'a device that ran no benchmark')}")
    if "not a GPU" in results.context.get("device", ""):
        print("\n**This device is no GPU, and its times say nothing about one.**")
    versions = results.context.get("build", "") + (folder / "versions.log").read_text()
    print(f"\n## Versions\n\n```\n{versions.strip()}\n```")
    failures = report_tests(folder / "tests.xml")
    report_times(results)
    report_shapes(results)

    for name, status in map(str.split, (folder / "steps.txt").read_text().splitlines()):
        if status != "0" and name != "versions":
            failures.append(f"the step {name} ended with status {status}; see {name}.log")
    failures += [f"{r.group}/{r.n}/{r.m}/{r.name} gave a wrong factor" for r in results.wrong()]
    refusals = [f"{name}: {' '.join(text.split())}" for name, text in results.errors.items()]
    for heading, lines in ("Cases that could not run", refusals), ("Failures", failures):
        print(f"\n## {heading}\n\n" + ("\n".join(f"- {line}" for line in lines) or "None."))
    sys.exit(bool(failures))


if __name__ == "__main__":
    main()
