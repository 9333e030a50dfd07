"""Experiments 1 to 6 and 9 of the ViP2P paper, at a size for one machine. The peers are processes
on loopback, with one replica. A publisher keeps its documents, and extracts their tuples."""
import json
import shutil
import statistics
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from bench import Bench, require
from catalogs import (CAMERAS, await_tuples, create_view, first_and_last, megabytes, put_at_once,
                      write_catalogs)
from engines import run
from peers import Peer, network
from report import figure, table

COLUMNS = ["MB", "Seconds", "MB/s"]


def at(peer: Peer) -> list[str]:
    return ["--peer", peer.address]


def materialize(bench: Bench, publishers: Sequence[tuple[Path, Peer]],
                views: Sequence[tuple[str, Peer]], tuples: int) -> list[str]:
    """From the start of the puts until the views have all. Afterwards the network is empty."""
    for number, (query, keeper) in enumerate(views):
        create_view(bench, f"v{number}", query, at(keeper))
    start = time.perf_counter()
    put_at_once(bench, [(folder, [*at(peer), "--place", "here"]) for folder, peer in publishers])
    await_tuples(bench, tuples, at(views[0][1]))
    seconds = time.perf_counter() - start
    for number, (_, keeper) in enumerate(views):
        run([bench.pando, "view", "drop", f"v{number}", *at(keeper)])
    size = megabytes(*(folder for folder, _ in publishers))
    run([bench.pando, "rm", *(file.name for folder, _ in publishers for file in folder.iterdir()),
         *at(views[0][1])])
    for folder, _ in publishers:
        shutil.rmtree(folder)
    return [f"{size:.0f}", figure(seconds), figure(size / seconds)]


def one_pass(bench: Bench) -> str:
    """Views that are there at a put share a pass; those that are made later take one each."""
    file = bench.work / "wide.xml"
    row = "".join(f"<t{tag}>{'text ' * 17}</t{tag}>" for tag in range(8))
    file.write_text(f"<r>{row * 130_000}</r>")
    place = ["--db", str(bench.work / "db")]

    def seconds(views: int, views_first: bool) -> float:
        shutil.rmtree(bench.work / "db", ignore_errors=True)
        steps = [
            ["view", "create", f"v{tag}", f"for $t in collection()//t{tag} return pando:id($t)"]
            for tag in range(views)]
        steps.insert(len(steps) if views_first else 0, ["put", str(file)])
        start = time.perf_counter()
        for step in steps:
            run([bench.pando, *step, *place])
        taken = time.perf_counter() - start
        await_tuples(bench, views * 130_000, place)
        return taken

    rows = [[str(views), *(figure(statistics.median(seconds(views, first) for _ in range(5)))
                           for first in (True, False))] for views in (0, 4, 8)]
    return "## Experiment 1: 100 MB, and 130,000 ids for each view\n\n" + table(
        ["Views", "Seconds with the put, in one pass", "In a pass each"], rows)


def one_pipe(bench: Bench) -> str:
    with network(bench, 2, 1) as (publisher, consumer):
        rows = [materialize(bench,
                            [(write_catalogs(bench.work / f"s{size}", 1, size * 10**6), publisher)],
                            [("collection()/catalog/*", consumer)], CAMERAS)
                for size in (100, 300, 500)]
    return "## Experiment 2: one document, from one peer to another\n\n" + table(COLUMNS, rows)


def fan_out(bench: Bench) -> str:
    rows = []
    with network(bench, 65, 1) as (publisher, *consumers):
        for count, documents, size in [(1, 5, 50), (8, 5, 50), (64, 5, 50), (64, 64, 1),
                                       (64, 512, 1)]:
            names = [f"camera{number * count // CAMERAS}" for number in range(CAMERAS)]
            folder = write_catalogs(bench.work / f"c{count}-{documents}", documents, size * 10**6,
                                    names)
            views = [(f"collection()//catalog//camera{number}", consumers[number])
                     for number in range(count)]
            rows.append([str(count), str(documents),
                         *materialize(bench, [(folder, publisher)], views, documents * CAMERAS)])
    return "## Experiments 3 and 4: one publisher\n\n" + table(["Consumers", "Documents", *COLUMNS],
                                                               rows)


def fan_in(bench: Bench) -> str:
    rows = []
    by_senders: dict[int, list[tuple[int, int, float]]] = {
        1: [(64, 512, 1)],
        64: [(64, 64, 1), (64, 512, 1), *((count, 512, 0.49) for count in (1, 4, 16, 64))]}
    for senders, trials in by_senders.items():
        with network(bench, 65, 1, options=["--view-senders", str(senders)]) as (consumer, *peers):
            for turn, (count, documents, size) in enumerate(trials):
                publishers = [(write_catalogs(bench.work / f"p{turn}-{number}", documents // count,
                                              int(size * 10**6)), peers[number])
                              for number in range(count)]
                rows.append([str(count), str(senders), *materialize(
                    bench, publishers, [("collection()/catalog/*", consumer)],
                    documents * CAMERAS)])
    return "## Experiments 5 and 6: one consumer\n\n" + table(
        ["Publishers", "`--view-senders`", *COLUMNS], rows)


CAMERA = "for $k in collection()//catalog, $c in $k//camera, $d in $c//description"
PARTS = f"{CAMERA}, $p in $c//price, $s in $c//specs"
QUERIES = {"q1": (f"{PARTS} return <r>{{$d, $s, string($p)}}</r>", ["v1", "v2"]),
           "q2": (f"{PARTS} return <r>{{pando:id($d), pando:id($s), pando:id($p)}}</r>", ["v2"]),
           "q3": (f"{PARTS}, $t in $s//sensor_type return string($t)", ["v2"])}


def responses(bench: Bench) -> str:
    rows, published = [], 0
    with network(bench, 20, 1) as (asked, first, second, *_):
        create_view(bench, "v1", f"{CAMERA} return $d", at(first))
        create_view(bench, "v2", f"{PARTS} return <r>{{string($p), $s}}</r>", at(second))
        for count in (20, 100, 500):
            folder = write_catalogs(bench.work / f"n{count}", count - published, 500_000,
                                    ["camera"])
            put_at_once(bench, [(folder, at(asked))])
            await_tuples(bench, 2 * (published := count), at(asked))
            rows.append([str(count)])
            for query, views in QUERIES.values():
                command = [bench.pando, "query", query, *at(asked)]
                result = run([*command, "--stats"])
                require([result.stdout, json.loads(result.stderr)["views_used"]],
                        [run([*command, "--no-views"]).stdout, views])
                turns = [first_and_last(command) for _ in range(7)]
                rows[-1].append(" / ".join(figure(statistics.median(turn[end] for turn in turns))
                                           for end in (0, 1)))
    return "## Experiment 9: ms to the first and the last result, whole process\n\n" + table(
        ["Results", *QUERIES], rows)


TRIALS: dict[str, Callable[[Bench], str]] = {
    trial.__name__: trial for trial in (one_pass, one_pipe, fan_out, fan_in, responses)}
