"""Trials of start-up and of scale. Each checks its answers, and gives a table."""
import json
import shutil
import statistics
from collections.abc import Callable
from contextlib import closing

from bench import Bench, copy_plays, require, write_records
from engines import (Effort, JavaEngine, compile_java_driver, measure_process, median_process,
                     run)
from report import comparison_table, figure, shell_table, table

HEAP_BYTES = 1 << 30


def startup(bench: Bench) -> str:
    file = bench.work / "tiny.xml"
    file.write_text("<list><item/><item/></list>")
    pando = median_process([bench.pando, "query", "count(//item)", str(file)], 101)
    xmllint = None
    if bench.with_rivals:
        xmllint = median_process(["xmllint", "--xpath", "count(//item)", str(file)], 101)
    require(pando.output, "2")
    return "## A tiny file\n\n" + shell_table("count(//item)", pando, xmllint)


def cores(bench: Bench) -> str:
    folder = copy_plays(bench)
    query = "count(collection()//LINE[matches(., 'k[a-z]+g')])"
    stored = [query, "--db", str(bench.work / "db")]
    pinned = statistics.median(bench.put(folder, "db", "taskset", "-c", "0") for _ in range(5))
    free = statistics.median(bench.put(folder, "db") for _ in range(5))
    rows = [("`put`", pinned, free)]
    files = [median_process([bench.pando, "query", query, str(folder), "--threads", threads], 5)
             for threads in "12"]
    rows.append(("A query over the files", files[0].milliseconds, files[1].milliseconds))
    (one, answer), (two, same) = (bench.query(*stored, "--threads", threads) for threads in "12")
    require([answer, same, files[1].output], [files[0].output] * 3)
    rows.append(("A query over the database", one, two))
    return "## 370 plays\n\n" + table(["ms", "One core", "Two", "Ratio"], [
        [name, figure(slow), figure(fast), f"{figure(slow / fast)}x"] for name, slow, fast in rows])


def joins(bench: Bench) -> str:
    query = "count(for $a in /*/a, $b in /*/b where $a/@id = $b/@to return $b)"
    rows = []
    for size in (10_000, 100_000, 1_000_000):
        file = bench.work / "rows.xml"
        pairs = (f'<a id="k{row}"/><b to="k{row * 7 % size}"/>' for row in range(size))
        file.write_text(f"<rows>{''.join(pairs)}</rows>")
        milliseconds, answer = bench.query(query, str(file))
        require(answer, str(size))
        rows.append([f"{size:,}", figure(milliseconds), figure(milliseconds / size * 1e6)])
    return "## An equality join\n\n" + table(["Rows on each side", "ms", "ns a row"], rows)


EDITS = {
    "A value, found by a predicate":
        "replace value of node /site/people/person[@id = 'person{0}']/name with 'Ada'",
    "An insertion, by position": "insert node <seen/> into /site/regions/europe/item[{0}]",
    "A deletion, found with `//`": "delete node (//open_auction)[{0}]",
    "An insertion among a million children": "insert node <item/> after /list/item[{0}007]"}


def edits(bench: Bench) -> str:
    """Each edit is timed after a query, which leaves a table, and after an edit, which does not."""
    xmark, wide = bench.work / "auction.xml", bench.work / "wide.xml"
    bench.xmark(10, xmark)
    items = (f'<item n="{number}">text {number * 7919}</item>' for number in range(1_000_000))
    wide.write_text(f"<list>{''.join(items)}</list>")
    rows = []
    for name, edit in EDITS.items():
        file = wide if "/list" in edit else xmark
        put = statistics.median(bench.put(file, "db") for _ in range(5))
        query = [bench.pando, "query", "--db", str(bench.work / "db"), "--context", file.name]
        first, second, following, written = [], [], [], []
        for number in range(100, 700, 70):
            first.append(measure_process([*query, edit.format(number)]).milliseconds)
            second.append(measure_process([*query, edit.format(number + 1)]).milliseconds)
            stats = run([*query, edit.format(number + 2), "--stats"]).stderr
            written.append(json.loads(stats)["bytes_written"])
            following.append(measure_process([*query, "count(//item)"]).milliseconds)
        edited = bench.work / "edited" / file.name
        edited.parent.mkdir(exist_ok=True)
        edited.write_text(run([bench.pando, "get", file.name, *query[2:4]]).stdout)
        require(run([bench.pando, "put", str(edited), *query[2:4]]).stdout.strip(),
                f"stored /{file.name} as version {3 * len(first) + 1} (unchanged)")
        times = [statistics.median(first), statistics.median(second)]
        rows.append([name, figure(put), *(f"{figure(ms)} ({figure(put / ms)}x)" for ms in times),
                     figure(statistics.median(following)), figure(max(written) / 1000)])
    return "## Edits of 35 MB\n\n" + table(
        ["Whole process, ms", "First `put`", "Edit after a query", "Edit after an edit",
         "The next query", "Most KB written"], rows)


def many(bench: Bench) -> str:
    fetches = []
    for count in (200, 200_000):
        folder = bench.work / f"records-{count}"
        write_records(folder, count)
        pando = statistics.median(bench.put(folder, "db") for _ in range(3))
        fetch = median_process([bench.pando, "get", "/0/7.xml", "--db", str(bench.work / "db")], 51)
        require(fetch.output, (folder / "0/7.xml").read_text())
        fetches.append([f"{count:,}", figure(fetch.milliseconds)])
    basex = None
    if bench.with_rivals:
        compile_java_driver(bench.work / "classes")
        with closing(JavaEngine("BaseX", bench.work / "classes", folder, bench.work,
                                Effort(1, 0, 0))) as engine:
            basex = engine.store()
    return "\n".join([
        "## 200,000 small documents\n",
        comparison_table("Storing them", "BaseX", [("Time, ms", pando, basex)]),
        table(["Documents in the database", "`get` of one, whole process, ms"], fetches)])


def huge(bench: Bench) -> str:
    """The kernel refuses the processes more than HEAP_BYTES of private memory."""
    limited = ["prlimit", f"--data={HEAP_BYTES}", bench.pando]
    rows = []

    def trial(name: str, expected: str, *arguments: str) -> None:
        cost = measure_process([*limited, *arguments])
        require(cost.output, expected)
        rows.append([name, figure(cost.milliseconds / 1000)])

    # Each part differs from the others, or they would all be stored as one.
    part = "".join(f"<entry id='e{row}-#'><n>{row % 10}</n><note>Entry {row * 7919} of part #, as "
                   "it was entered in the register</note></entry>\n" for row in range(100_000))
    parts = 3_000_000_000 // len(part) + 1
    total = f"{parts * 450_000}"
    file, folder = bench.work / "huge.xml", bench.work / "parts"
    with file.open("w") as output:
        output.write("<register>")
        output.writelines(part.replace("#", str(number)) for number in range(parts))
        output.write("</register>")
    database = ["--db", str(bench.work / "db")]
    query = "xs:integer(sum(collection()//n))"
    trial("`put` of one document", "stored /huge.xml as version 1", "put", str(file), *database)
    trial("The sum over it", total, "query", query, *database)
    file.unlink()
    shutil.rmtree(bench.work / "db")
    folder.mkdir()
    for number in range(parts):
        (folder / f"{number}.xml").write_text(f"<part>{part.replace('#', str(number))}</part>")
    trial(f"The sum over {parts} files", total, "query", query, str(folder))
    trial("`put` of these", f"stored {parts} documents", "put", str(folder), *database)
    trial("The sum over them, stored", total, "query", query, *database)
    return "## 3 GB of XML in 1 GB of heap\n\n" + table(["Whole process", "Seconds"], rows)


TRIALS: dict[str, Callable[[Bench], str]] = {
    trial.__name__: trial for trial in (startup, cores, joins, edits, many, huge)}
