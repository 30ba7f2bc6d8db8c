"""Runs a program on rocjitsu's MI300X, inside the program's own process."""

import json
import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory


def configuration(sources: Path, units: int) -> str:
    """Returns a configuration that reports `units` compute units to the program. A single unit
    executes all their teams in turn, since the registers of 304 would take a gigabyte."""
    config = json.loads((sources / "configs/gfx942_cdna3_kmd.json").read_text())
    engines = 1 if units % 4 else 4
    config["vm"]["gpu"]["device"].update(
        simd_count=4 * units, num_shader_engines=engines, num_cu_per_sh=units // engines
    )
    for link in config["topology"]["links"]:
        for loop in link["for_ranges"]:
            loop["end"] = 1
    return re.sub(r"\b(xcd|se|cu)\[0:\d+\]", r"\1[0:1]", json.dumps(config))


def is_within_one_wave(report: str) -> bool:
    """One wavefront's scratch accesses run in order, so a report about two of them is no race."""
    marked = re.findall(r"==> +\S+ +(\w+).*<-- wave (\d+)", report)
    return (
        report.startswith("RACE type=LDS")
        and len(marked) == 2
        and marked[0][1] == marked[1][1]
        and all(mnemonic.startswith("ds_") for mnemonic, _ in marked)
    )


@dataclass
class Outcome:
    exit_code: int
    log: str

    def said(self, start: str) -> list[str]:
        """For each line from glue.cpp's plugins that begins with `start`, the rest of that line."""
        return re.findall(rf"^GLUE {start} ?(.*)", self.log, re.MULTILINE)

    def races(self) -> list[str]:
        reports = re.findall(r"^RACE .*?^END_RACE", self.log, re.MULTILINE | re.DOTALL)
        return self.said("race") + [text for text in reports if not is_within_one_wave(text)]

    def fault(self) -> str | None:
        if not self.said("attached"):
            return f"rocjitsu did not start with our plugins\n{self.log[-3000:]}"
        if races := self.races():
            return "races:\n" + "\n".join(races[:8])
        if self.exit_code != 0:
            output = re.sub(r"\n(GLUE executed|\[rocjitsu\]) .*\n", "", self.log)
            return f"exit code {self.exit_code}\n{output[-3000:]}"
        return None


@dataclass
class VirtualGpu:
    sources: Path
    preloads: str
    build: Path

    def run(self, command: list[str], units: int, **variables: str) -> Outcome:
        """Runs a program, and starts it again if it stalls: now and then the HIP runtime waits for
        a copy that rocjitsu never finishes. Each try waits longer, and the third stall is a
        failure."""
        for seconds in ("15", "45", "135"):
            outcome = self.run_once(command, units, SKINNYQR_MOST_IDLE_SECONDS=seconds, **variables)
            if not outcome.said("stalled"):
                break
            print(f"idle for {seconds} s: {' '.join(command)}", flush=True)
        return outcome

    def run_once(self, command: list[str], units: int, **variables: str) -> Outcome:
        # rocjitsu looks for a daemon in this folder, finds none, and reads the configuration.
        with TemporaryDirectory() as folder:
            config = Path(folder, "gpu.json")
            config.write_text(configuration(self.sources, units))
            Path(folder, "config_path").write_text(str(config))
            variables |= {"ROCJITSU_RUNTIME_DIR": folder, "LD_PRELOAD": self.preloads}
            done = subprocess.run(
                [self.build / command[0], *command[1:]],
                env={**os.environ, "OMP_NUM_THREADS": "1", **variables},
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                text=True,
                errors="replace",
                check=False,
            )
        return Outcome(done.returncode, done.stdout)
