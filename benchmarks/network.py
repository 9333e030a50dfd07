"""Trials of the indexes and of queries over peers."""
import json
import resource
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

from bench import Bench, copy_plays, require, write_records
from engines import run
from peers import network
from report import figure, table


def selective(bench: Bench) -> str:
    query = "count(collection()/record[title = ('Record 7', 'Record 4321', 'Record 9999')])"
    rows = []
    for count in (10_000, 100_000):
        folder = bench.work / f"records-{count}"
        write_records(folder, count)
        bench.put(folder, "db")
        with network(bench, 3, 3) as peers:
            run([bench.pando, "put", str(folder), "--peer", peers[0].address])
            for name, place in (("A folder", ["--db", str(bench.work / "db")]),
                                ("Three peers", ["--peer", peers[0].address])):
                scan, answer = bench.query(query, *place, "--no-index")
                indexed, same = bench.query(query, *place)
                stats = json.loads(run([bench.pando, "query", query, *place, "--stats"]).stderr)
                require([answer, same, stats["documents_read"]], ["3", "3", 3])
                rows.append([f"{name}, {count:,}", figure(indexed), figure(scan),
                             f"{figure(scan / indexed)}x"])
    return "## Three matching documents\n\n" + table(
        ["ms", "Indexed", "`--no-index`", "Ratio"], sorted(rows))


SCANS = {"A regular expression": "count(collection()//LINE[matches(., 'k[a-z]+g')])",
         "Each word": "count(collection()//LINE/tokenize(., '\\W+')[upper-case(.) = 'KING'])"}


def scan(bench: Bench) -> str:
    folder = copy_plays(bench)
    times: dict[str, list[float]] = {name: [] for name in SCANS}
    for size in (1, 2):
        with network(bench, size, size, pinned=True) as peers:
            run([bench.pando, "put", str(folder), "--peer", peers[0].address])
            for name, query in SCANS.items():
                milliseconds, answer = bench.query(query, "--peer", peers[0].address)
                require(answer, run([bench.pando, "query", query, str(folder)]).stdout.strip())
                times[name].append(milliseconds)
    return "## Scans of 370 plays, by peers on one core each\n\n" + table(
        ["ms", "One peer", "Two", "Ratio"],
        [[name, figure(one), figure(two), f"{figure(one / two)}x"]
         for name, (one, two) in times.items()])


def stalled(bench: Bench) -> str:
    """The client's output is not read for a while, and then to its end."""
    query = "for $play in collection()/PLAY, $copy in 1 to 270 return $play"
    with network(bench, 3, 2) as peers:
        run([bench.pando, "put", str(bench.data / "shakespeare"), "--peer", peers[0].address])
        rows = [["Before the query", *(figure(peer.megabytes()) for peer in peers)]]
        with subprocess.Popen([bench.pando, "query", query, "--peer", peers[0].address],
                              stdout=subprocess.PIPE) as client:
            assert client.stdout
            size = len(client.stdout.read(1))
            for label, seconds in (("Stalled for 2 s", 2), ("For 20 s", 18)):
                time.sleep(seconds)
                rows.append([label, *(figure(peer.megabytes()) for peer in peers)])
            while piece := client.stdout.read(1 << 20):
                size += len(piece)
        require(client.returncode, 0)
    return f"## A stalled client, with {size / 1e9:.1f} GB to come\n\n" + table(
        ["Private memory, MB", "The asked peer", "Second", "Third"], rows)


def command_seconds(command: list[str]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    run(command)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def publishing_seconds(bench: Bench, source: Path) -> float:
    """With the peers' work in the background, and with filling the path index."""
    with network(bench, 3, 3) as peers:
        place = ["--peer", peers[0].address]
        idle = sum(peer.cpu_seconds() for peer in peers)
        client = command_seconds([bench.pando, "put", str(source), *place])
        time.sleep(3)
        run([bench.pando, "paths", "/none", *place])
        return client + sum(peer.cpu_seconds() for peer in peers) - idle


def publish(bench: Bench) -> str:
    write_records(bench.work / "records", 100_000)
    bench.xmark(10, bench.work / "x.xml")
    rows = []
    for name, source in (("370 plays", copy_plays(bench)), ("The articles", bench.data / "jats"),
                         ("XMark, 35 MB", bench.work / "x.xml"),
                         ("100,000 records", bench.work / "records")):
        embedded = statistics.median(command_seconds(
            [bench.pando, "put", str(source), "--db", str(bench.work / f"{name} {turn}")])
            for turn in range(3))
        peers = statistics.median(publishing_seconds(bench, source) for _ in range(3))
        rows.append([name, figure(embedded), figure(peers), f"{figure(peers / embedded)}x"])
    return "## Publishing to three peers, with three replicas\n\n" + table(
        ["CPU seconds", "To a folder", "To the peers", "Ratio"], rows)


TRIALS: dict[str, Callable[[Bench], str]] = {
    trial.__name__: trial for trial in (selective, scan, stalled, publish)}
