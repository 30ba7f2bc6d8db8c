"""Runs clang-tidy on every source of some builds, skipping those that are unchanged since they last
passed. Usage: tidy.py CACHE BUILD..."""

import hashlib
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path


def passes(cache: Path, build: str, entry: dict[str, str]) -> bool:
    words = shlex.split(entry["command"])
    flags = words[: words.index("-o")]
    source = subprocess.check_output([*flags, "-E", "-P", "-C", entry["file"]])
    stamp = cache / hashlib.sha256(source + Path(".clang-tidy").read_bytes()).hexdigest()
    if stamp.exists():
        return True
    command = ["clang-tidy", "--quiet", "-p", build, entry["file"]]
    if entry["file"].endswith((".cpp", ".cxx")):
        command.append("--extra-arg-before=-std=c++17")  # GCC's default, but not Clang 14's
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    print("clang-tidy", os.path.relpath(entry["file"]), result.stdout, flush=True)
    if result.returncode == 0:
        stamp.touch()
    return result.returncode == 0


def main() -> None:
    cache = Path(sys.argv[1])
    cache.mkdir(exist_ok=True)
    sources: dict[str, tuple[str, dict[str, str]]] = {}
    for build in sys.argv[2:]:
        for entry in json.loads(Path(build, "compile_commands.json").read_text()):
            # A unity source is generated in its build folder. Without that prefix, it has the same
            # name in every build.
            name = entry["file"].removeprefix(str(Path(build).resolve()))
            sources.setdefault(name, (build, entry))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(lambda source: passes(cache, *source), sources.values()))
    sys.exit(0 if results and all(results) else "error: clang-tidy has findings")


if __name__ == "__main__":
    main()
