"""Thies and Röhrig-Zöllner's times on an H100, in ms."""

from __future__ import annotations

SIZES = (65536000, 655360000, 6553600000)  # m n

# For each size, at n = 8, 16, 32 and 64. None is a case that they could not run.
TABLES: dict[str, list[tuple[float | None, ...]]] = {
    "tsqr": [(0.33, 0.62, 1.8, 10.8), (2.5, 4.5, 8.1, 28.8), (25.8, 43.4, 72.5, 209.7)],
    "cholqr2": [(1.384, 2.021, 2.306), (11.2, 17.39, 19.27), (110.9, 171, 189.2)],
    "svqb2": [(1.051, 1.204, 1.484), (7.924, 8.728, 9.957), (77.3, 83.83, 95.19)],
    "householder": [(3.1, 14.6, 57.3, 214.6), (52.6, 105.2, 256.1, 1690), (545, 1098, 2267, 5700)],
    "gpu_geqrf": [(89.3, 90.9, 8.3, 9.9), (889, 917, 75.7, 86.4), (None, None, 752, 853)],
}

PAPER_MS = {
    (name, 8 << k, size): ms
    for name, table in TABLES.items()
    for size, times in zip(SIZES, table)
    for k, ms in enumerate(times)
    if ms is not None
}
