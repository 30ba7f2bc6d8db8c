"""Prints the benchmarks' JSON as tables, beside the paper's H100 times, and draws the figures."""

import argparse
from pathlib import Path

from paper import PAPER_MS
from results import Results, Row


def spread(row: Row, name: str, form: str) -> str:
    low, middle, high = (row.counters[name + end] for end in ("_low", "", "_high"))
    return f"{middle:{form}} ({low:{form}}-{high:{form}})"


def cell(row: Row) -> str:
    text = f"{row.counters['ms']:.4g}"
    if "share" in row.counters:
        text += f", {spread(row, 'share', '.0%')}, {row.counters['other_ms']:.2g}"
    if row.rival:
        text += f" = {spread(row, 'ratio', '.3g')} x {row.rival}"
    paper = PAPER_MS.get((row.name, row.n, row.m * row.n))
    return text + (f" [{paper}]" if paper and row.group == "methods" else "")


def print_table(group: str, rows: list[Row]) -> None:
    names = list(dict.fromkeys(row.name for row in rows))
    cells = {(row.m, row.n, row.name): cell(row) for row in rows}
    print(f"\n{group}\n\n| m | n | " + " | ".join(names) + " |\n" + "|---" * (len(names) + 2) + "|")
    for m, n in dict.fromkeys((row.m, row.n) for row in rows):
        print(f"| {m} | {n} | " + " | ".join(cells.get((m, n, x), "") for x in names) + " |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--figures", type=Path, help="the folder to draw into")
    arguments = parser.parse_args()
    results = Results(arguments.files)
    print(f"{results.context['machine']}; {results.context['lapack']}")
    if roofline := results.roofline():
        print("Roofline: {:.1f} GB/s, {:.0f} Gflop/s".format(*roofline))
    print("Medians (quartiles) of the turns: ms, share of the roofline, ms outside the tall kernels")
    print("or ms = ratio x the rival that it took turns with; [the paper's H100 ms]")
    for group in dict.fromkeys(row.group for row in results.rows):
        if not group.startswith(("intensity", "condition")):
            print_table(group, [row for row in results.rows if row.group == group])
    if arguments.figures:
        import figures  # only this needs matplotlib

        figures.draw(results, arguments.figures)


if __name__ == "__main__":
    main()
