"""Measurements as Markdown."""
import statistics
import xml.etree.ElementTree as ElementTree
from dataclasses import dataclass
from pathlib import Path

from engines import ProcessCost, Timing


def canonical(output: str) -> str:
    """Canonical XML where the output is XML, since engines quote and escape differently."""
    try:
        return ElementTree.canonicalize(f"<result>{output.strip()}</result>")
    except ElementTree.ParseError:
        return output.strip()


@dataclass(frozen=True)
class QueryResult:
    name: str
    pando: Timing
    rivals: dict[str, Timing]

    def fastest_rival(self) -> Timing:
        return min(self.rivals.values(), key=lambda timing: timing.milliseconds)

    def ratio(self) -> float:
        return self.fastest_rival().milliseconds / self.pando.milliseconds

    def differing_rivals(self) -> list[str]:
        expected = canonical(self.pando.output or "")
        return [name for name, timing in self.rivals.items()
                if timing.output is not None and canonical(timing.output) != expected]


@dataclass(frozen=True)
class WorkloadResult:
    title: str
    queries: list[QueryResult]
    equal: bool


def figure(value: float) -> str:
    """Three significant digits, and never an exponent."""
    decimals = 0 if value >= 100 else 1 if value >= 10 else 2 if value >= 1 else 3
    return f"{value:,.{decimals}f}"


def table(header: list[str], rows: list[list[str]]) -> str:
    rule = ["---"] + ["--:"] * (len(header) - 1)
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, rule, *rows])


def bound(timing: Timing) -> str:
    return "> " if timing.timed_out else ""


def geometric_mean(timings: list[Timing]) -> Timing:
    mean = statistics.geometric_mean(timing.milliseconds for timing in timings)
    return Timing(mean, None if any(timing.timed_out for timing in timings) else "")


def mean_cell(timings: list[Timing]) -> str:
    mean = geometric_mean(timings)
    return bound(mean) + figure(mean.milliseconds)


def timing_row(label: str, results: list[QueryResult], rivals: list[str]) -> list[str]:
    """The times of one query, or the geometric means of several."""
    row = [label, mean_cell([result.pando for result in results])]
    for name in rivals:
        ran = all(name in result.rivals for result in results)
        row.append(mean_cell([result.rivals[name] for result in results]) if ran else "")
    if rivals:
        fastest = geometric_mean([result.fastest_rival() for result in results])
        ratio = statistics.geometric_mean(result.ratio() for result in results)
        row.append(f"{bound(fastest)}{figure(ratio)}x")
    return row


def query_table(results: list[QueryResult], rivals: list[str], joins: list[str]) -> str:
    header = ["Query, ms", "Pando"] + ([*rivals, "Ratio to the faster"] if rivals else [])
    rows = [timing_row(result.name, [result], rivals) for result in results]
    rows.append(timing_row("**Geometric mean**", results, rivals))
    others = [result for result in results if result.name not in joins]
    if 0 < len(others) < len(results):
        rows.append(timing_row(f"**Without {', '.join(joins)}**", others, rivals))
    return table(header, rows)


def agreement(results: list[QueryResult]) -> str:
    lines = [f"**{result.name}: the result differs from that of {rival}.**"
             for result in results for rival in result.differing_rivals()]
    lines += [f"{result.name}: not compared, since every other engine timed out."
              for result in results if result.fastest_rival().timed_out]
    return "\n".join(lines or ["All results are equal, as canonical XML."]) + "\n"


def comparison_table(label: str, rival: str, rows: list[tuple[str, float, float | None]]) -> str:
    """Each row has a name, Pando's figure, and the rival's if it ran."""
    cells = []
    for name, ours, theirs in rows:
        compared = [figure(theirs), f"{figure(theirs / ours)}x"] if theirs else []
        cells.append([name, figure(ours), *compared])
    return table([label, "Pando", rival, "Ratio"][:len(cells[0])], cells)


def store_table(pando: float, basex: float | None) -> str:
    return comparison_table("Storing the input", "BaseX", [("Time, ms", pando, basex)])


def shell_table(query: str, pando: ProcessCost, xmllint: ProcessCost | None) -> str:
    return comparison_table(f"`{query}` over the file, whole process", "xmllint", [
        ("Time, ms", pando.milliseconds, xmllint.milliseconds if xmllint else None),
        ("Peak memory, MB", pando.peak_bytes / 1e6, xmllint.peak_bytes / 1e6 if xmllint else None)])


def disk_table(database: Path, xml_bytes: int) -> str:
    def share(files: list[Path]) -> list[str]:
        size = sum(file.stat().st_blocks * 512 for file in files)
        return [figure(size / 1e6), f"{figure(size / xml_bytes)}x"]

    return table(["On disk", "MB", "Of the XML"], [
        ["Blocks and names", *share([database / "data.mdb"])],
        ["With tables and indexes", *share(list(database.rglob("*")))]])


def growth_table(small: WorkloadResult, large: WorkloadResult) -> str:
    rows = [[before.name, f"{figure(after.pando.milliseconds / before.pando.milliseconds)}x"]
            for before, after in zip(small.queries, large.queries)]
    return table([f"From {small.title} to {large.title}", "Pando's time"], rows)
