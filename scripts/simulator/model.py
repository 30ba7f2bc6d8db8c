"""Runs a program in GPGPU-Sim, set up as one multiprocessor of an H100 with its share of the
bandwidth, and reads what each of its calls launched."""

import os
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

MULTIPROCESSORS = 132
CYCLES_PER_MS = 1.98e6
BYTES_PER_CYCLE = 8.23

H100 = "configs/tested-cfgs/SM90_H100/gpgpusim.config"
OVERRIDES = {
    "gpgpu_n_clusters": "1",
    "gpgpu_n_mem": "1",
    "gpgpu_memory_partition_indexing": "0",
    "gpgpu_clock_domains": "1980:1980:1980:509",
    "gpgpu_simple_dram_model": "1",
    "dram_latency": "400",  # a guess
    "ptx_opcode_initiation_fp": "1,1,1,1,4",
    "ptx_opcode_initiation_dp": "2,2,2,2,130",
    "gpgpu_operand_collector_num_units_gen": "32",
    "gpgpu_shmem_size": "233472",
    "gpgpu_shmem_sizeDefault": "233472",
    "gpgpu_adaptive_cache_config": "0",
    "gpgpu_unified_l1d_size": "28",
    "gpgpu_perf_sim_memcpy": "0",
    "gpgpu_kernel_launch_latency": "0",
    "gpgpu_compute_capability_major": "8",
    "gpgpu_ptx_force_max_capability": "80",
    "gpgpu_occupancy_sm_number": "80",
}
CACHE_WAYS = {"dl1": 56, "dl2": 24}
# How each scalar's kernels are named in PTX. A run loads only those of the scalar that it names.
PACKS = {
    "float": "PacksIf",
    "double": "PacksId",
    "complex-float": "PacksISt7complexIf",
    "complex-double": "PacksISt7complexId",
}


@dataclass
class Launch:
    fate: str  # "leaf", "run" or "repeat"; see FirstPass in runtime_shim.cpp
    blocks: int
    threads: int
    resident: int
    kernel: str
    cycles: int = 0


@dataclass
class Call:
    launches: list[Launch] = field(default_factory=list)
    copies: int = 0


def read_calls(log: str) -> list[Call]:
    calls = []
    for text in re.findall(r"^CALL BEGINS$(.*?)^CALL ENDS$", log, re.MULTILINE | re.DOTALL):
        call = Call(copies=len(re.findall(r"^COPY ", text, re.MULTILINE)))
        for part in text.split("\nLAUNCH ")[1:]:
            fate, blocks, threads, _, resident, kernel = part.split("\n")[0].split()
            numbers = [int(word.split("=")[1]) for word in (blocks, threads, resident)]
            cycles = re.search(r"^gpu_sim_cycle = (\d+)", part, re.MULTILINE)
            call.launches.append(
                Launch(
                    fate,
                    numbers[0],
                    numbers[1],
                    numbers[2],
                    kernel,
                    int(cycles[1]) if cycles else 0,
                )
            )
        calls.append(call)
    return calls


class Model:
    def __init__(self, root: Path, build: Path) -> None:
        libraries = sorted(root.glob("lib/**/libcudart.so"))
        if not libraries:
            sys.exit(f"error: there is no libcudart.so under {root}/lib; build GPGPU-Sim first")
        self.build = build
        self.config = self.h100_config(root)
        hooks = build / "hooks"
        (hooks / "bin").mkdir(parents=True, exist_ok=True)
        for tool in ("cuobjdump", "ptxas"):
            (hooks / "bin" / tool).unlink(missing_ok=True)
            (hooks / "bin" / tool).symlink_to(Path(__file__).resolve().with_name("rewrite_ptx.py"))
        self.environment = {
            "LD_LIBRARY_PATH": str(libraries[-1].parent),
            "LD_PRELOAD": f"{build}/libruntime_shim.so:{build}/libcorrections.so",
            "CUDA_INSTALL_PATH": str(hooks),
            "CUOBJDUMP_SIM_FILE": "unused",
            "OMP_NUM_THREADS": "1",
            "OMP_PROC_BIND": "false",
        }

    @staticmethod
    def h100_config(root: Path) -> str:
        for branch in ("HEAD", "h100-test", "origin/h100-test"):
            command = ["git", "-C", str(root), "show", f"{branch}:{H100}"]
            shown = subprocess.run(command, capture_output=True, text=True, check=False)
            if shown.returncode == 0:
                config = shown.stdout
                break
        else:
            sys.exit(f"error: {root} must be a git clone with the branch h100-test, for {H100}")
        for cache, ways in CACHE_WAYS.items():
            config = re.sub(rf"(-gpgpu_cache:{cache} +\w:\d+:\d+:)\d+", rf"\g<1>{ways}", config)
        return config + "".join(f"\n-{name} {value}" for name, value in OVERRIDES.items())

    def run(self, command: list[str], resident: int = 32, **settings: str) -> str:
        """Runs a program and returns its output. `resident` limits the blocks on the
        multiprocessor, since the simulator would place blocks without regard to their scratch."""
        settings["SKINNYQR_PACKS"] = next((PACKS[word] for word in command if word in PACKS), "")
        log = self.build / "logs" / re.sub(r"[^\w.]+", "-", " ".join(command))
        log.parent.mkdir(exist_ok=True)
        with (
            tempfile.TemporaryDirectory(dir=self.build) as folder,
            tempfile.TemporaryFile("w+", errors="replace", dir=self.build) as output,
        ):
            config = f"{self.config}\n-gpgpu_shader_cta {resident}\n"
            Path(folder, "gpgpusim.config").write_text(config)
            result = subprocess.run(
                [str(self.build / command[0]), *command[1:]],
                cwd=folder,
                env=os.environ | self.environment | settings,
                stdout=output,
                stderr=output,
                check=False,
            )
            output.seek(0)
            text = output.read()
        log.write_text(text)
        # The simulator ends with status 0 after some of its own errors.
        if result.returncode != 0 or not re.search("^ALL RIGHT$", text, re.MULTILINE):
            wrong = "".join(re.findall(r"^WRONG.*\n", text, re.MULTILINE))
            sys.exit(f"{wrong}error: '{' '.join(command)}' failed; see {log}")
        return text
