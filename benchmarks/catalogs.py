"""The documents and views of ViP2P's experiments, and ways to time them."""
import json
import random
import subprocess
import time
from collections.abc import Sequence
from pathlib import Path

from bench import Bench
from engines import run

CAMERAS = 64


def camera(name: str, pick: random.Random, words: list[str], size: int) -> str:
    text = " ".join(pick.choices(words, k=size // 7))
    return (f"<{name}><name>{pick.choice(words)}</name><price>{pick.randrange(1000)}</price>"
            f"<specs><sensor_type>{pick.choice(words)}</sensor_type></specs>"
            f"<description>{text}</description></{name}>")


def write_catalogs(folder: Path, count: int, size: int, names: Sequence[str] = ()) -> Path:
    """Each has a camera of each name, by default `camera1` to `camera64`."""
    pick = random.Random(str(folder.name))
    words = ["".join(pick.choices("abcdefghijklmnopqrstuvwxyz", k=6)) for _ in range(5000)]
    names = names or [f"camera{number + 1}" for number in range(CAMERAS)]
    folder.mkdir(parents=True)
    for number in range(count):
        cameras = "".join(camera(name, pick, words, size // len(names)) for name in names)
        (folder / f"{folder.name}-{number}.xml").write_text(f"<catalog>{cameras}</catalog>")
    return folder


def megabytes(*folders: Path) -> float:
    return sum(file.stat().st_size for folder in folders for file in folder.iterdir()) / 1e6


def create_view(bench: Bench, name: str, query: str, place: Sequence[str]) -> None:
    run([bench.pando, "view", "create", name, query, *place])


def await_tuples(bench: Bench, count: int, place: Sequence[str]) -> None:
    """Listing views does not make them catch up."""
    deadline = time.monotonic() + 600
    while sum(view.get("tuples", 0) for view in json.loads(
            run([bench.pando, "view", "ls", "--json", *place]).stdout)) != count:
        if time.monotonic() > deadline:
            raise RuntimeError(f"the views never had {count} tuples")
        time.sleep(0.02)


def put_at_once(bench: Bench, puts: Sequence[tuple[Path, Sequence[str]]]) -> None:
    processes = [subprocess.Popen([bench.pando, "put", str(folder), *options],
                                  stdout=subprocess.DEVNULL) for folder, options in puts]
    if any([process.wait() for process in processes]):
        raise RuntimeError("a put failed")


def first_and_last(command: list[str]) -> tuple[float, float, int]:
    """The milliseconds from the start of a process to its first and last output, and its size."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, bufsize=0) as process:
        assert process.stdout
        size = len(process.stdout.read(1))
        first = time.perf_counter()
        while piece := process.stdout.read(1 << 20):
            size += len(piece)
    if process.returncode != 0:
        raise RuntimeError(f"{' '.join(command)} failed")
    return (first - start) * 1000, (time.perf_counter() - start) * 1000, size
