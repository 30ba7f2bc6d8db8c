"""Lets two builds take turns at the same calls, and prints the medians with their quartiles."""

import argparse
import subprocess
import sys
import time
from statistics import median, quantiles

TURNS = 9
PAPER_ENTRIES = 65536000


class Program:
    """A running prober or turn_taker (perf_tests/compare). Each answers a line with a line."""

    def __init__(self, path: str) -> None:
        self.process = subprocess.Popen(
            [path], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )

    def ask(self, line: str) -> list[float]:
        assert self.process.stdin and self.process.stdout
        print(line, file=self.process.stdin, flush=True)
        answer = self.process.stdout.readline().split()
        if not answer:
            sys.exit(f"'{line}' failed")
        time.sleep(0.01)  # for its idle threads to stop spinning
        return [float(word) for word in answer]


def take_turn(prober: Program, build: Program, case: str) -> list[float]:
    """Measures the roofline, then times one call. Returns its seconds and its fraction of that
    roofline."""
    bandwidth, peak = prober.ask("")
    return build.ask(f"{case} {bandwidth} {peak}")


def spread(values: list[float], form: str) -> str:
    low, middle, high = quantiles(values, method="inclusive")
    return f"{middle:{form}} ({low:{form}}-{high:{form}})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("prober")
    parser.add_argument("builds", nargs=2)
    parser.add_argument("--calls", default="automatic,tsqr", help="as in library_calls.cpp")
    parser.add_argument("--widths", default="1,4,8,16,32,64")
    parser.add_argument("--kind", default="plain", help="as in turn_taker.cpp")
    parser.add_argument("--rows", type=int, help=f"by default m n is {PAPER_ENTRIES}")
    arguments = parser.parse_args()
    prober = Program(arguments.prober)
    builds = [Program(path) for path in arguments.builds]
    print(f"{'call':22}   n {'old ms':>8} {'share':>14} {'new ms':>8} {'share':>14}  speed-up")
    for n in map(int, arguments.widths.split(",")):
        for call in arguments.calls.split(","):
            case = f"{call} {arguments.rows or PAPER_ENTRIES // n} {n} {arguments.kind}"
            turns = [[take_turn(prober, build, case) for build in builds] for _ in range(TURNS)]
            line = f"{call:22} {n:3}"
            for side in zip(*turns):
                seconds, shares = zip(*side)
                line += f" {1e3 * median(seconds):8.4g} {spread(list(shares), '.0%'):>14}"
            print(line, "", spread([old[0] / new[0] for old, new in turns], ".2f"), flush=True)


if __name__ == "__main__":
    main()
