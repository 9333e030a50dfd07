"""Peers as processes on loopback."""
import os
import shutil
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from bench import Bench


@dataclass(frozen=True)
class Peer:
    address: str
    process: int

    def cpu_seconds(self) -> float:
        fields = Path(f"/proc/{self.process}/stat").read_text().rsplit(")", 1)[1].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def megabytes(self) -> float:
        status = Path(f"/proc/{self.process}/status").read_text()
        return int(status.split("RssAnon:")[1].split()[0]) / 1024


@contextmanager
def network(bench: Bench, size: int, replicas: int, pinned: bool = False,
            options: Sequence[str] = ()) -> Iterator[list[Peer]]:
    shutil.rmtree(bench.work / "peers", ignore_errors=True)
    peers: list[Peer] = []
    with ExitStack() as stack:
        for number in range(size):
            entry = ["--join", peers[0].address] if peers else ["--replicas", str(replicas)]
            process = stack.enter_context(subprocess.Popen(
                [*(["taskset", "-c", str(number)] if pinned else []), bench.pando, "node", "--db",
                 str(bench.work / "peers" / str(number)), *entry, *options],
                stdout=subprocess.PIPE, text=True))
            stack.callback(process.kill)
            assert process.stdout
            peers.append(Peer(process.stdout.readline().split()[1], process.pid))
        yield peers
