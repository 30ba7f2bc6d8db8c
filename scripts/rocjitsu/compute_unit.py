"""Replays a launch's gfx942 instructions on a model of one compute unit of an MI300X.

The model is not calibrated against hardware. The issue rates follow from AMD's peak figures, the
caches are perfect, and the latencies are guesses. The time for which each resource is busy needs no
latency, and is a lower bound.
"""

import heapq
from collections import defaultdict
from pathlib import Path

UNITS, GHZ = 304, 2.1
BYTES_PER_CYCLE = 4300 / UNITS / GHZ  # assumes that 4.3 of the nominal 5.3 TB/s can be reached
SIMDS, ISSUE_CYCLES = 4, 4
SCRATCH_LATENCY, SCALAR_LATENCY, MEMORY_LATENCY, BRANCH_LATENCY = 64, 64, 700, 16
# How many issue slots the slow instructions take, by the start of the mnemonic. A matrix
# instruction is assumed to keep all other vector instructions waiting.
SLOW = {"v_rcp_": 4, "v_rsq_": 4, "v_sqrt_": 4, "v_mfma_f64_4x4x4": 4, "v_mfma_": 8}
GLOBAL_ACCESSES = ("global_", "flat_", "scratch_", "buffer_")

Wave = tuple[int, int]  # a wavefront: its team, and its index in that team
Launch = dict[Wave, list[tuple[str, int]]]  # each wavefront's mnemonics and costs (see trace.hpp)


def launches_that_multiply(trace: Path) -> list[Launch]:
    """The launches in a trace that execute multiply-adds. The first of them reads X, and any
    earlier launches are copies."""
    launches = []
    for text in trace.read_text().split("launch\n"):
        if " v_fma" in text or " v_mfma" in text:
            launch: Launch = defaultdict(list)
            for team, wave, name, cost in map(str.split, text.splitlines()):
                launch[int(team), int(wave)].append((name, int(cost)))
            launches.append(launch)
    return launches


class Replay:
    """Runs all of a launch's wavefronts side by side, with every latency scaled by a factor."""

    def __init__(self, launch: Launch, latency_factor: float) -> None:
        self.factor = latency_factor
        self.now = 0.0
        self.busy = dict.fromkeys(("memory", "vector", "scratch"), 0.0)
        self.free_at: dict[tuple[str, int], float] = defaultdict(float)
        # When each of a wavefront's accesses will end, by the counter that s_waitcnt names.
        self.pending: dict[tuple[int, str], list[float]] = defaultdict(list)
        self.run([team for team, _ in launch], list(launch.values()))

    def cycles(self) -> dict[str, float]:
        """The cycles for which each resource is busy, and under "model" those of the whole
        launch."""
        return {**self.busy, "vector": self.busy["vector"] / SIMDS, "model": self.now}

    def run(self, teams: list[int], programs: list[list[tuple[str, int]]]) -> None:
        at_barrier: dict[int, list[tuple[int, int]]] = defaultdict(list)
        queue = [(0.0, wave, 0) for wave in range(len(programs))]
        while queue:
            self.now, wave, pc = heapq.heappop(queue)
            name, cost = programs[wave][pc]
            if name == "s_barrier":
                waiting = at_barrier[teams[wave]]
                waiting.append((wave, pc + 1))
                if len(waiting) == teams.count(teams[wave]):
                    while waiting:
                        heapq.heappush(queue, (self.now + ISSUE_CYCLES, *waiting.pop()))
            elif name != "s_endpgm":
                heapq.heappush(queue, (self.issue(wave, name, cost), wave, pc + 1))

    def use(self, resource: str, cycles: float, unit: int = 0) -> float:
        self.free_at[resource, unit] = max(self.now, self.free_at[resource, unit]) + cycles
        self.busy[resource] += cycles
        return self.free_at[resource, unit]

    def issue(self, wave: int, name: str, cost: int) -> float:
        """Returns when the wavefront can issue its next instruction."""
        ready = self.now + ISSUE_CYCLES
        if name == "s_waitcnt":
            for counter, allowed in ("vm", cost & 15 | cost >> 10 & 48), ("lgkm", cost >> 8 & 15):
                while len(self.pending[wave, counter]) > allowed:
                    ready = max(ready, self.pending[wave, counter].pop(0))
        elif name == "s_nop":
            ready += ISSUE_CYCLES * cost
        elif name.startswith("v_"):
            turns = next((count for start, count in SLOW.items() if name.startswith(start)), 1)
            ready = self.use("vector", ISSUE_CYCLES * turns, wave % SIMDS)
        elif name.startswith("ds_"):
            served = self.use("scratch", cost)
            self.pending[wave, "lgkm"].append(served + SCRATCH_LATENCY * self.factor)
        elif name.startswith(GLOBAL_ACCESSES):
            served = self.use("memory", cost * 128 / BYTES_PER_CYCLE)
            self.pending[wave, "vm"].append(served + MEMORY_LATENCY * self.factor)
        elif name.startswith("s_load"):
            self.pending[wave, "lgkm"].append(self.now + SCALAR_LATENCY * self.factor)
        elif "branch" in name:
            ready = self.now + BRANCH_LATENCY * self.factor
        return ready


def slopes(
    short: list[Launch], long: list[Launch], share: float, latency_factor: float
) -> dict[str, float]:
    """Extrapolates from two runs to the ms that a whole matrix takes on all compute units. `share`
    is the fraction of that matrix by which the `long` run reads more than the `short` one."""
    added: dict[str, float] = defaultdict(float)
    for sign, launches in (-1, short), (1, long):
        for launch in launches:
            for key, cycles in Replay(launch, latency_factor).cycles().items():
                added[key] += sign * cycles
    return {key: cycles / share / UNITS / GHZ / 1e6 for key, cycles in added.items()}
