"""Tabulates the registers and memory that the kernels for tall matrices use, from a log of nvcc or
hipcc. Usage: kernel_resources.py LOG SCALAR...

Fails if a kernel in real scalars spills registers, if a tile that should be in registers is in
stack memory, if a kernel uses too many registers for its launch shapes, if a kernel is launched
through constant memory, or if device code calls a host function.
"""

import re
import sys
from pathlib import Path

KERNEL = re.compile(
    r"(Tsqr|Gram|Maxima|Rectangular)KernelI\w*?PacksI(St7complexI)?([fd])"
    r"(?:\w*?(InRegisters|InRegistersStreamed|OnMatrixCores)ILi(\d+))?"
)
HOMES = {
    "InRegisters": "in registers",
    "InRegistersStreamed": "in registers, past 64",
    "OnMatrixCores": "on matrix cores",
}
# This kernel has 4 warps per team, so a lane may use 512 registers. All others must leave room for
# 8 warps, and so may use 256.
FOUR_WAVES = "Gram, 8 columns on matrix cores"
START = re.compile(r"(?:Compiling entry function '|Function Name: )(\w+)")
COLUMNS = {
    "registers": r"Used (\d+) registers| VGPRs: (\d+)",
    "accumulators": r"() AGPRs: (\d+)",
    "spills": r"(\d+) bytes spill stores|VGPRs Spill: (\d+)",
    "stack bytes": r"(\d+) bytes stack frame|ScratchSize \[bytes/lane\]: (\d+)",
    "static shared bytes": r"(\d+) bytes smem|LDS Size \[bytes/block\]: (\d+)",
}


def read_resources(log: str) -> dict[tuple[str, str], dict[str, int]]:
    """Kokkos may compile a kernel for several launch mechanisms; the worst of them counts."""
    table: dict[tuple[str, str], dict[str, int]] = {}
    parts = START.split(log)
    for name, report in zip(parts[1::2], parts[2::2]):
        kernel = KERNEL.search(name)
        if kernel is None:
            continue
        scalar = ("complex " if kernel[2] else "") + ("float" if kernel[3] == "f" else "double")
        if "constant_memory" in name and "cuda_parallel_launch" in name:
            sys.exit(f"error: {kernel[1]} is launched through constant memory")
        home = f"{kernel[5]} columns {HOMES[kernel[4]]}" if kernel[4] else "scratch"
        row = table.setdefault((f"{kernel[1]}, {home}", scalar), dict.fromkeys(COLUMNS, 0))
        for column, pattern in COLUMNS.items():
            if found := re.search(pattern, report):
                row[column] = max(row[column], int(found[1] or found[2]))
    return table


def main() -> None:
    log = Path(sys.argv[1]).read_text()
    table = read_resources(log)
    print("| kernel | scalar | " + " | ".join(COLUMNS) + " |")
    for key, row in sorted(table.items()):
        print("| " + " | ".join([*key, *map(str, row.values())]) + " |")
    scalars = sys.argv[2:]
    on_matrix_cores = any("matrix cores" in kernel for kernel, _ in table)
    more = {"double": 3, "float": 3} if on_matrix_cores else {"double": 2, "float": 1}
    expected = sum(7 + more.get(scalar, 0) for scalar in scalars)
    if len(table) != expected or not all(row["registers"] for row in table.values()):
        sys.exit(f"error: the log does not report {expected} kernels in {scalars}")
    if any(row["spills"] for (_, scalar), row in table.items() if "complex" not in scalar):
        sys.exit("error: a real-valued tall kernel spills registers")
    for (kernel, _), row in table.items():
        # A tile that the compiler could not put in registers is no spill, but as slow.
        if "columns" in kernel and row["stack bytes"] > 128:
            sys.exit(f"error: {kernel} keeps its tile on the stack")
        if row["registers"] + row["accumulators"] > (512 if kernel == FOUR_WAVES else 256):
            sys.exit(f"error: the registers of {kernel} leave room for too few waves")
    if re.search(r"calling a (constexpr )?__host__ function", log):
        sys.exit("error: device code calls a host function")


if __name__ == "__main__":
    main()
