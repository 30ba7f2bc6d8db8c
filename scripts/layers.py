"""Fails if a source includes a header from a later layer than its own. Usage: layers.py"""

import re
import sys
from pathlib import Path

LAYERS = [
    "portability",
    "memory",
    "tuning",
    "kernels",
    "dense",
    "runtime",
    "methods",
    "tasks",
    "adaptors",
]


def faults_of(source: Path) -> list[str]:
    own = source.parts[1]
    if own not in LAYERS:
        return [f"{source}: {own} is not a layer"]
    allowed = LAYERS[: LAYERS.index(own) + 1]
    return [
        f"{source}: {own} may not use {header}"
        for header in re.findall(r'^#include "(.+)"', source.read_text(), re.MULTILINE)
        if header.split("/")[0] not in allowed
    ]


def main() -> None:
    sources = sorted(Path("src").rglob("*.[ch]pp"))
    faults = [fault for source in sources for fault in faults_of(source)]
    sys.exit("\n".join(faults) or None if sources else "error: run this from the checkout")


if __name__ == "__main__":
    main()
