"""A workload: data and queries, described by a TOML file in workloads/.

    title        the heading of its report
    prepare      commands that generate the files below, each a list of arguments (optional)
    input        a file, which is the context item, or a folder, which is collection() (optional);
                 engines order a folder's documents differently, so queries must not depend on that
    queries      a folder of *.xq files
    joins        the queries that are quadratic in some engines; they run last, and a second
                 geometric mean leaves them out (optional)
    higher_order the queries with function items, which Saxon-HE 9.9 refuses (optional)
    shell_query  XPath 1.0 to time as a whole process, over an input that is a file (optional)

In commands and paths, {data} is PANDO_DATA, {work} a temporary folder, {workloads} the folder of
the TOML file, and {copies} the value of --copies.
"""
import subprocess
import tomllib
from dataclasses import dataclass
from pathlib import Path

WORKLOADS = Path(__file__).resolve().parent / "workloads"


@dataclass(frozen=True)
class Workload:
    title: str
    input: Path | None
    queries: list[Path]
    joins: list[str]
    higher_order: list[str]
    shell_query: str | None

    def input_bytes(self) -> int:
        if self.input is None:
            return 0
        files = self.input.rglob("*.xml") if self.input.is_dir() else [self.input]
        return sum(file.stat().st_size for file in files)


def workload_names() -> list[str]:
    return sorted(file.stem for file in WORKLOADS.glob("*.toml"))


def is_sized(name: str) -> bool:
    return "{copies}" in (WORKLOADS / f"{name}.toml").read_text()


def prepare_workload(name: str, data: Path, work: Path, copies: int, only: list[str]) -> Workload:
    def expand(text: str) -> str:
        return text.format(data=data, work=work, workloads=WORKLOADS, copies=copies)

    description = tomllib.loads((WORKLOADS / f"{name}.toml").read_text())
    for command in description.get("prepare", []):
        subprocess.run([expand(argument) for argument in command], check=True)

    joins = description.get("joins", [])
    queries = [query for query in Path(expand(description["queries"])).glob("*.xq")
               if not only or query.stem in only]
    return Workload(
        title=description["title"],
        input=Path(expand(description["input"])) if "input" in description else None,
        queries=sorted(queries, key=lambda query: (query.stem in joins, query.stem)),
        joins=joins,
        higher_order=description.get("higher_order", []),
        shell_query=description.get("shell_query"))
