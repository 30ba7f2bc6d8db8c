"""Draws the paper's three figures, the roofline, and error against condition number."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from results import Results


def by_width(axes: Axes, results: Results, group: str, names: list[str], counter: str) -> None:
    share = counter == "share"
    for name in names:
        rows = results.select(group, name)
        widths = [row.n for row in rows]
        values = [row.counters[counter] * (100 if share else 1) for row in rows]
        axes.plot(widths, values, ".-", label=name)
        if share:
            low, high = ([100 * r.counters[q] for r in rows] for q in ("share_low", "share_high"))
            axes.fill_between(widths, low, high, alpha=0.2)
    axes.set(xlabel="columns n", ylabel="% of the roofline" if share else "ms")
    axes.set_ylim(0, 110 if share else None)


def gram_kernels(axes: Axes, results: Results) -> None:
    by_width(axes, results, "widths", ["gram", "gram_of_solve", "gram_of_product"], "share")


def every_width(axes: Axes, results: Results) -> None:
    by_width(axes, results, "widths", ["automatic", "tsqr"], "share")


def storing_q(axes: Axes, results: Results) -> None:
    by_width(axes, results, "methods", ["svqb2", "svqb2_storing_q"], "ms")


def roofline(axes: Axes, results: Results) -> None:
    rows = results.select("intensity", "probe")
    intensities = [row.n / 4 for row in rows]
    axes.loglog(intensities, [row.counters["Gflop/s"] for row in rows], "o", label="measured")
    if limits := results.roofline():
        bandwidth, peak = limits
        corners = [0.25, peak / bandwidth, 32]
        label = f"{bandwidth:.0f} GB/s, {peak:.0f} Gflop/s"
        axes.loglog(corners, [min(peak, bandwidth * x) for x in corners], label=label)
    axes.set(xlabel="flops a byte", ylabel="Gflop/s")


def accuracy(axes: Axes, results: Results) -> None:
    for name in ["tsqr", "sampled_cholqr", "cholqr2", "svqb2", "shifted_cholqr3"]:
        rows = results.select("condition", name)
        conditions = [10.0 ** int(row.group.removeprefix("condition")) for row in rows]
        errors = [max(row.counters["sigma_error"], 1e-16) for row in rows]
        axes.loglog(conditions, errors, ".-", label=name)
    axes.set(
        xlabel="condition number, 20000 x 16",
        ylabel="least singular value against LAPACK's\n(1: breakdown or truncation)",
    )


def draw(results: Results, folder: Path) -> None:
    for plot in (gram_kernels, every_width, storing_q, roofline, accuracy):
        figure = Figure(figsize=(6, 3.6), layout="constrained")
        axes = figure.add_subplot()
        plot(axes, results)
        axes.set_title(results.context["machine"], fontsize=9)
        axes.grid(alpha=0.3)
        axes.legend(fontsize=8)
        figure.savefig(folder / f"{plot.__name__}.png")
