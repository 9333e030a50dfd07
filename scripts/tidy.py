#!/usr/bin/env python3
"""Runs clang-tidy on all cores, skipping the sources that have passed as they now are.

A pass is remembered under a hash of all that decides it, with the checkout's own path left out, so
that every clone on a machine shares the results.

Most of the time goes to system headers, so the sources of a folder are checked several at once, as
one file that includes them. A group that fails is split until the fault lies in one source.
"""
import argparse
import functools
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PASSES = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "pando" / "tidy"
INCLUDE = re.compile(rb'^\s*#\s*include\s*["<]([^">]+)[">]', re.MULTILINE)
# The names that a source defines outside any class, which two in a group must not share.
DEFINITION = re.compile(
    r"^(?:(?:class|struct|enum class) (\w+)|\w[\w:<>,*& ]*?[ &*](\w+)(?:\(|\[\]| =|\{|;))",
    re.MULTILINE)
GROUP_SIZE = 12
# The flags are g++'s, and warnings are its business.
TIDY = ["clang-tidy", "--quiet", "--extra-arg=-w", f"--config-file={ROOT / '.clang-tidy'}"]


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
    return version.splitlines()[0] + (ROOT / ".clang-tidy").read_bytes()


def pass_marker(source: Path, command: str) -> Path:
    digest = hashlib.sha256(tool_identity() + command.replace(str(ROOT), "").encode())
    for file in sorted(with_includes(source)):
        digest.update(hashlib.sha256(file.read_bytes()).digest())
    return PASSES / digest.hexdigest()


@dataclass(frozen=True)
class Source:
    path: Path
    flags: tuple[str, ...]
    marker: Path

    @functools.cached_property
    def names(self) -> set[str]:
        return {kind or other for kind, other in DEFINITION.findall(self.path.read_text())}

    def fits(self, group: list["Source"]) -> bool:
        return len(group) < GROUP_SIZE and all(
            other.path.parent == self.path.parent and other.flags == self.flags
            and other.names.isdisjoint(self.names) for other in group)


def flags_of(command: str) -> tuple[str, ...]:
    words = shlex.split(command)
    return tuple(words[1:words.index("-o")])


def grouped(sources: list[Source]) -> list[list[Source]]:
    groups: list[list[Source]] = []
    for source in sources:
        if group := next(filter(source.fits, groups), None):
            group.append(source)
        else:
            groups.append([source])
    return groups


def check(group: list[Source]) -> bool:
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as file:
        file.writelines(f'#include "{source.path}"\n' for source in group)
        file.flush()
        result = subprocess.run([*TIDY, file.name, "--", *group[0].flags], capture_output=True,
                                text=True, errors="replace")
    if result.returncode == 0:
        for source in group:
            source.marker.touch()
        return True
    if len(group) == 1:
        print(result.stdout + result.stderr, flush=True)
        return False
    half = len(group) // 2
    return all([check(group[:half]), check(group[half:])])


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
    every = [Source(path, flags_of(commands[path]), pass_marker(path, commands[path]))
             for path in sources]
    changed = [source for source in every if not source.marker.exists()]
    groups = grouped(changed)
    print(f"{len(changed)} of {len(sources)} sources to check, in {len(groups)} groups", flush=True)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        passed = list(pool.map(check, groups))
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
