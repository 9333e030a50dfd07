"""The engines under measurement, behind one interface."""
import json
import shutil
import statistics
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

JAVA_SOURCES = Path(__file__).resolve().parent / "java"
JARS = ["/usr/share/java/basex.jar", "/usr/share/java/Saxon-HE.jar"]


@dataclass(frozen=True)
class Effort:
    repeat: int
    warm_up_seconds: float
    timeout_seconds: float
    stores: int = 3


@dataclass(frozen=True)
class Timing:
    """The median time to compile, run and serialize. After a time-out, that is a lower bound."""

    milliseconds: float
    output: str | None

    @property
    def timed_out(self) -> bool:
        return self.output is None


@dataclass(frozen=True)
class ProcessCost:
    milliseconds: float
    peak_bytes: int
    output: str


class Engine(Protocol):
    name: str

    def store(self) -> float:
        """Writes the input to the engine's database, and returns the median milliseconds."""

    def warm_up(self, query: Path) -> None:
        ...

    def time_query(self, query: Path) -> Timing:
        ...

    def close(self) -> None:
        ...


def run(command: list[str]) -> subprocess.CompletedProcess[str]:
    result = subprocess.run(command, capture_output=True, encoding="utf-8")
    if result.returncode != 0:
        raise RuntimeError(f"{' '.join(command)} failed:\n{result.stderr}")
    return result


def measure_process(command: list[str]) -> ProcessCost:
    """GNU time reads the peak: that of a direct child would include this process's own."""
    start = time.perf_counter()
    result = run(["/usr/bin/time", "--format=%M", *command])
    milliseconds = (time.perf_counter() - start) * 1000
    return ProcessCost(milliseconds, int(result.stderr.split()[-1]) * 1024, result.stdout.strip())


def median_process(command: list[str], runs: int) -> ProcessCost:
    costs = sorted((measure_process(command) for _ in range(runs)), key=lambda c: c.milliseconds)
    return costs[runs // 2]


class Pando:
    name = "Pando"

    def __init__(self, program: Path, source: Path | None, work: Path, effort: Effort) -> None:
        self._program = str(program)
        self._source = source
        self._database = work / "pando.db"
        self._effort = effort

    def store(self) -> float:
        return statistics.median(self._put() for _ in range(self._effort.stores))

    def _put(self) -> float:
        shutil.rmtree(self._database, ignore_errors=True)
        command = [self._program, "put", "--db", str(self._database), str(self._source)]
        return measure_process(command).milliseconds

    def warm_up(self, query: Path) -> None:
        pass

    def time_query(self, query: Path) -> Timing:
        command = [self._program, "query", "-f", str(query), "--stats",
                   "--repeat", str(self._effort.repeat)]
        if self._source is not None:
            command += ["--db", str(self._database)]
            if self._source.is_file():
                command += ["--context", f"/{self._source.name}"]
        result = run(command)
        return Timing(json.loads(result.stderr.splitlines()[-1])["ms"], result.stdout)

    def close(self) -> None:
        pass


def compile_java_driver(classes: Path) -> None:
    sources = [str(source) for source in JAVA_SOURCES.glob("*.java")]
    run(["javac", "-cp", ":".join(JARS), "-d", str(classes), *sources])


class JavaEngine:
    """BaseX or Saxon-HE in a JVM that stays warm; java/Driver.java has the protocol."""

    def __init__(self, name: str, classes: Path, source: Path | None, work: Path,
                 effort: Effort) -> None:
        self.name = name
        self._source = source
        self._output = work / f"{name}.out"
        self._effort = effort
        self._process: subprocess.Popen[str] | None = None
        self._loaded = False
        # The parallel collector has the best throughput, and a fixed heap spares it the resizing.
        self._command = [
            "java", "-XX:+UseParallelGC", "-XX:InitialRAMPercentage=25", "-XX:MaxRAMPercentage=25",
            f"-Dorg.basex.path={work}/basex", "-cp", ":".join([*JARS, str(classes)]), "Driver",
            name, str(effort.repeat), str(effort.warm_up_seconds), str(effort.timeout_seconds)]

    def _ask(self, *request: str | Path) -> str:
        if self._process is None:
            self._process = subprocess.Popen(self._command, stdin=subprocess.PIPE,
                                             stdout=subprocess.PIPE, encoding="utf-8")
        assert self._process.stdin is not None and self._process.stdout is not None
        print(*request, sep="\t", file=self._process.stdin, flush=True)
        if reply := self._process.stdout.readline().strip():
            return reply
        raise RuntimeError(f"{self.name} failed on {request[1]}")

    def store(self) -> float:
        # The first of several warms up. One alone is long enough to do that for itself.
        runs = self._effort.stores + (self._effort.stores > 1)
        times = [float(self._ask("store", str(self._source))) for _ in range(runs)]
        return statistics.median(times[-self._effort.stores:])

    def _load(self) -> None:
        if not self._loaded and self._source is not None:
            self._ask("load", self._source)
            self._loaded = True

    def warm_up(self, query: Path) -> None:
        self._load()
        if self._ask("warm", query) == "timeout":
            self.close()

    def time_query(self, query: Path) -> Timing:
        self._load()
        reply = self._ask("query", query, self._output)
        if reply == "timeout":
            self.close()
            return Timing(self._effort.timeout_seconds * 1000, None)
        return Timing(float(reply), self._output.read_text(encoding="utf-8"))

    def close(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.communicate()
            self._process = None
            self._loaded = False
