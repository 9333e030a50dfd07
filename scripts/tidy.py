#!/usr/bin/env python3
"""Runs clang-tidy on all cores, skipping the sources that have passed as they now are.

A pass is remembered under a hash of all that decides it, with the checkout's own path left out, so
that every clone on a machine shares the results.
"""
import argparse
import functools
import hashlib
import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PASSES = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "pando" / "tidy"
INCLUDE = re.compile(rb'^\s*#\s*include\s*["<]([^">]+)[">]', re.MULTILINE)
# The flags are g++'s, and warnings are its business.
TIDY = ["clang-tidy", "--quiet", "--extra-arg=-w"]


@functools.cache
def direct_includes(file: Path) -> list[Path]:
    names = [name.decode() for name in INCLUDE.findall(file.read_bytes())]
    candidates = [folder / name for name in names for folder in (ROOT, file.parent)]
    return [path.resolve() for path in candidates if path.is_file()]


def with_includes(source: Path) -> set[Path]:
    found = {source}
    pending = [source]
    while pending:
        new = set(direct_includes(pending.pop())) - found
        found |= new
        pending += new
    return found


@functools.cache
def tool_identity() -> bytes:
    version = subprocess.run([TIDY[0], "--version"], check=True, capture_output=True).stdout
    return version.splitlines()[0] + repr(TIDY).encode() + (ROOT / ".clang-tidy").read_bytes()


def pass_marker(source: Path, command: str) -> Path:
    digest = hashlib.sha256(tool_identity() + command.replace(str(ROOT), "").encode())
    for file in sorted(with_includes(source)):
        digest.update(hashlib.sha256(file.read_bytes()).digest())
    return PASSES / digest.hexdigest()


def check(build: Path, source: Path, marker: Path) -> bool:
    result = subprocess.run([*TIDY, "-p", build, source], capture_output=True, text=True,
                            errors="replace")
    if result.returncode != 0:
        print(result.stdout + result.stderr, flush=True)
        return False
    marker.touch()
    return True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the folder of compile_commands.json")
    parser.add_argument("sources", type=Path, nargs="+")
    arguments = parser.parse_args()

    entries = json.loads((arguments.build / "compile_commands.json").read_text())
    commands = {Path(entry["file"]).resolve(): entry["command"] for entry in entries}
    sources = [source.resolve() for source in arguments.sources]
    if unbuilt := [str(source) for source in sources if source not in commands]:
        sys.exit(f"no target compiles {', '.join(unbuilt)}")

    PASSES.mkdir(parents=True, exist_ok=True)
    markers = {source: pass_marker(source, commands[source]) for source in sources}
    changed = [source for source in sources if not markers[source].exists()]
    print(f"{len(changed)} of {len(sources)} sources to check", flush=True)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        passed = list(pool.map(lambda file: check(arguments.build, file, markers[file]), changed))
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
