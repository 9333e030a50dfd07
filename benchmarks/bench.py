"""What all trials share: the program, a folder to work in, and data to put there."""
import json
import shutil
from dataclasses import dataclass
from pathlib import Path

from engines import measure_process, run


@dataclass(frozen=True)
class Bench:
    pando: str
    data: Path
    work: Path
    with_rivals: bool

    def put(self, source: Path, database: str, *launcher: str) -> float:
        shutil.rmtree(self.work / database, ignore_errors=True)
        command = [*launcher, self.pando, "put", str(source), "--db", str(self.work / database)]
        return measure_process(command).milliseconds

    def xmark(self, copies: int, file: Path) -> None:
        run(["python3", str(self.data / "../xmark.py"), "document", str(copies), str(file)])

    def query(self, *arguments: str) -> tuple[float, str]:
        result = run([self.pando, "query", *arguments, "--repeat", "11", "--stats"])
        return json.loads(result.stderr.splitlines()[-1])["ms"], result.stdout.strip()


def require(found: object, expected: object) -> None:
    if found != expected:
        raise RuntimeError(f"got {found!r} instead of {expected!r}")


def copy_plays(bench: Bench) -> Path:
    """Ten copies that differ."""
    folder = bench.work / "plays"
    for copy in range(10):
        shutil.copytree(bench.data / "shakespeare", folder / str(copy),
                        copy_function=shutil.copyfile)
        for play in (folder / str(copy)).glob("*.xml"):
            play.write_bytes(play.read_bytes().replace(b"<LINE>", b"<LINE>%d " % copy))
    return folder


def write_records(folder: Path, count: int) -> None:
    for number in range(count):
        file = folder / str(number // 1000) / f"{number}.xml"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(f'<record id="r{number}"><title>Record {number}</title>'
                        f"<owner>owner {number % 997}</owner><n>{number % 100}</n></record>")
