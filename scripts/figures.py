"""Draws the manual's plots from the benchmarks' results: `factor` beside LAPACK, the paper's three
figures, the roofline, and error against condition number. Each plot is saved under the name of its
function. A plot stays empty if the run was filtered and lacks its cases."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator
from results import Results

LAPACK_ROUTES = {
    "dgeqrf": "dgeqrf",
    "dgeqr": "dgeqr",
    "dsyrk_dtrsm": "CholQR2 from dsyrk and dtrsm",
    "dtpqrt_loop": "threaded loop of dtpqrt",
}
LABELS = {
    "automatic": "automatic (the default)",
    "svqb2": "SVQB2 without storing Q",
    "svqb2_storing_q": "SVQB2 that stores Q and reads it again",
}


def factor_beside_lapack(axes: Axes, results: Results) -> None:
    """Milliseconds to compute R, against the number of columns, for a fixed number of entries."""
    axes.set(xlabel="columns n", ylabel="milliseconds to compute R")
    library = results.context["lapack"].split(",")[0]
    for name, route in LAPACK_ROUTES.items():
        if rows := results.select("methods", name):
            times = [row.counters["ms"] for row in rows]
            axes.loglog([row.n for row in rows], times, ".-", label=f"{library}: {route}")
    rows = results.select("methods", "automatic")
    if not rows:
        return
    widths, times = [row.n for row in rows], [row.counters["ms"] for row in rows]
    axes.loglog(widths, times, "o-k", linewidth=2.5, label="skinnyqr: factor, default method")
    entries = rows[0].m * rows[0].n
    if limits := results.roofline():
        bandwidth, peak = limits
        every_n = range(min(widths), max(widths) + 1)
        bounds = [1e-6 * entries * max(8 / bandwidth, 2 * n / peak) for n in every_n]
        label = "roofline: one read of X, or 2mn² flops"
        axes.loglog(every_n, bounds, "--", color="grey", label=label)
    axes.set_xticks(widths, [str(n) for n in widths])
    axes.set_xticks([], minor=True)
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.set_xlabel(f"columns n of a matrix of {entries:,} doubles")
    # The legend needs room above the curves.
    axes.set_ylim(top=3 * axes.get_ylim()[1])


def by_width(axes: Axes, results: Results, group: str, names: list[str], counter: str) -> None:
    """Plots a counter against n: "ms", or "share", the fraction of the roofline, with quartiles."""
    share = counter == "share"
    for name in names:
        rows = results.select(group, name)
        widths = [row.n for row in rows]
        values = [row.counters[counter] * (100 if share else 1) for row in rows]
        axes.plot(widths, values, ".-", label=LABELS.get(name, name))
        if share:
            low, high = ([100 * r.counters[q] for r in rows] for q in ("share_low", "share_high"))
            axes.fill_between(widths, low, high, alpha=0.2)
    axes.set(xlabel="columns n", ylabel="% of the roofline" if share else "milliseconds")
    axes.set_ylim(0, 110 if share else None)


def gram_kernels(axes: Axes, results: Results) -> None:
    by_width(axes, results, "widths", ["gram", "gram_of_solve", "gram_of_product"], "share")


def every_width(axes: Axes, results: Results) -> None:
    by_width(axes, results, "widths", ["automatic", "tsqr"], "share")


def storing_q(axes: Axes, results: Results) -> None:
    by_width(axes, results, "methods", ["svqb2", "svqb2_storing_q"], "ms")


def roofline(axes: Axes, results: Results) -> None:
    rows = results.select("intensity", "probe")
    intensities = [row.n / 4 for row in rows]  # n multiply-adds per 8 bytes
    axes.loglog(intensities, [row.counters["Gflop/s"] for row in rows], "o", label="measured")
    if limits := results.roofline():
        bandwidth, peak = limits
        corners = [0.25, peak / bandwidth, 32]
        label = f"roofline: {bandwidth:.0f} GB/s, {peak:.0f} Gflop/s"
        axes.loglog(corners, [min(peak, bandwidth * x) for x in corners], label=label)
    axes.set(xlabel="flops per byte", ylabel="Gflop/s")


def accuracy(axes: Axes, results: Results) -> None:
    for name in ["tsqr", "sampled_cholqr", "cholqr2", "svqb2", "shifted_cholqr3"]:
        rows = results.select("condition", name)
        conditions = [10.0 ** int(row.group.removeprefix("condition")) for row in rows]
        errors = [max(row.counters["sigma_error"], 1e-16) for row in rows]
        axes.loglog(conditions, errors, ".-", label=name)
    axes.set(
        xlabel="condition number of a 20000 x 16 matrix",
        ylabel="smallest singular value:\nrelative difference from LAPACK's\n"
        "(1: breakdown or truncation)",
    )


def draw(results: Results, folder: Path) -> None:
    for plot in (factor_beside_lapack, gram_kernels, every_width, storing_q, roofline, accuracy):
        figure = Figure(figsize=(6, 3.6), layout="constrained")
        axes = figure.add_subplot()
        plot(axes, results)
        axes.set_title(results.context["machine"], fontsize=9)
        axes.grid(alpha=0.3)
        if axes.lines:
            axes.legend(fontsize=8)
        figure.savefig(folder / f"{plot.__name__}.png")
