"""Trials of views: what they cost a put, and what they save a query."""
import json
import os
import shutil
import signal
import statistics
import subprocess
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from bench import Bench, require
from catalogs import (CAMERAS, await_tuples, create_view, first_and_last, megabytes,
                      put_at_once, write_catalogs)
from engines import run
from peers import Peer, network
from report import figure, table


def absorbing(bench: Bench) -> str:
    count = 256
    folder = write_catalogs(bench.work / "catalogs", count, 1_000_000)

    def seconds(places: Sequence[Sequence[str]], views: int) -> tuple[float, float]:
        for view in range(views):
            create_view(bench, f"v{view}", f"collection()//catalog//camera{view + 1}",
                        places[view % len(places)])
        start = time.perf_counter()
        put_at_once(bench, [(folder, places[0])])
        returned = time.perf_counter()
        await_tuples(bench, views * count, places[0])
        return returned - start, time.perf_counter() - start

    def in_folder(views: int) -> tuple[float, float]:
        shutil.rmtree(bench.work / "db", ignore_errors=True)
        return seconds([["--db", str(bench.work / "db")]], views)

    def over_peers(views: int) -> tuple[float, float]:
        with network(bench, 3, 3) as peers:
            return seconds([["--peer", peer.address] for peer in peers], views)

    rows = []
    for name, trial in (("A folder", in_folder), ("Three peers", over_peers)):
        turns = [(trial(0)[0], *trial(CAMERAS)) for _ in range(3)]
        none, returned, filled = (statistics.median(turn[at] for turn in turns) for at in range(3))
        rows.append([name, figure(none), figure(returned), figure(filled),
                     f"{figure(filled / none)}x"])
    return f"## Putting {megabytes(folder):.0f} MB into 64 views that absorb it all\n\n" + table(
        ["Seconds", "No views", "`put` returns", "All are filled", "Ratio"], rows)


PEOPLE = "$p in collection()/site/people/person, $n in $p/name, $c in $p/address/country"
SALES = "$a in collection()/site/closed_auctions/closed_auction, $price in $a/price"
SALE = "<sale to='{$n}' in='{$c}' for='{$price}'/>"
JOIN = f"for {PEOPLE}, {SALES} where $p/@id = $a/buyer/@person"
SELECTIVE = f"{JOIN} and $c = 'Norway' return {SALE}"
JOIN_VIEWS = {
    "The query itself": [SELECTIVE],
    "The join of all countries": [f"{JOIN} return {SALE}"],
    "One for each side": [
        f"for {PEOPLE}, $id in $p/@id return <p id='{{$id}}' name='{{$n}}' in='{{$c}}'/>",
        f"for {SALES}, $to in $a/buyer/@person return <a to='{{$to}}' for='{{$price}}'/>"]}


def view_join(bench: Bench) -> str:
    file = bench.work / "x.xml"
    bench.xmark(100, file)
    bench.put(file, "db")
    place = ["--db", str(bench.work / "db")]
    rows = []
    for name, views in JOIN_VIEWS.items():
        for number, view in enumerate(views):
            create_view(bench, f"v{number}", view, place)
        plain, answer = bench.query(SELECTIVE, *place, "--no-views")
        viewed, same = bench.query(SELECTIVE, *place)
        stats = json.loads(run([bench.pando, "query", SELECTIVE, *place, "--stats"]).stderr)
        require([same, len(stats["views_used"]), bool(answer)], [answer, len(views), True])
        rows.append([name, figure(viewed), figure(plain), f"{figure(plain / viewed)}x"])
        for number in range(len(views)):
            run([bench.pando, "view", "drop", f"v{number}", *place])
    return (f"## A join over {file.stat().st_size / 1e6:.0f} MB, with {len(answer.splitlines())} "
            "results\n\n" + table(["Views, ms", "From views", "`--no-views`", "Ratio"], rows))


def first_result(bench: Bench) -> str:
    """The same 16 documents grow, and with them the result."""
    query, rows = "collection()/catalog/*/description", []
    with network(bench, 3, 1) as (asked, keeper, _):
        place = ["--peer", asked.address]
        create_view(bench, "cameras", "collection()/catalog/*", ["--peer", keeper.address])
        for size in (100_000, 1_000_000, 10_000_000):
            folder = write_catalogs(bench.work / str(size) / "catalogs", 16, size)
            put_at_once(bench, [(folder, place)])
            command = [bench.pando, "query", query, *place]
            require(json.loads(run([*command, "--stats"]).stderr)["views_used"], ["cameras"])
            turns = [first_and_last(command) for _ in range(7)]
            first, last, result = (statistics.median(it[at] for it in turns) for at in range(3))
            rows.append([figure(result / 1e6), figure(first), figure(last)])
    return "## Time to the first result, whole process\n\n" + table(
        ["Result, MB", "First, ms", "Last, ms"], rows)


def stalled_keeper(bench: Bench) -> str:
    """Each of 64 peers publishes to a keeper that is suspended, and then goes on. A put of a name
    that the keeper holds fails, and does not count."""
    with network(bench, 65, 1, options=["--repair-after", "3600"]) as (keeper, *publishers):
        place = ["--peer", keeper.address]
        create_view(bench, "all", "collection()/catalog/*", place)

        def row(label: str) -> list[str]:
            return [label, figure(keeper.megabytes()),
                    figure(max(peer.megabytes() for peer in publishers))]

        def publish(turn: int, peer: Peer) -> float:
            folder = write_catalogs(bench.work / f"{turn}-{peer.process}", 1, 2_000_000)
            put = subprocess.run([bench.pando, "put", str(folder), "--place", "here", "--peer",
                                  peer.address], capture_output=True)
            return megabytes(folder) if put.returncode == 0 else 0

        os.kill(keeper.process, signal.SIGSTOP)
        rows, published = [row("At the start")], 0.0
        with ThreadPoolExecutor(4) as threads:
            for turn in range(4):
                published += sum(threads.map(partial(publish, turn), publishers))
                rows.append(row(f"Stalled, after {published:.0f} MB"))
        os.kill(keeper.process, signal.SIGCONT)
        await_tuples(bench, len(run([bench.pando, "ls", *place]).stdout.split()) * CAMERAS, place)
        rows.append(row("When it has caught up"))
    return "## 64 publishers and a stalled keeper\n\n" + table(
        ["Private memory, MB", "The keeper", "The fullest publisher"], rows)


TRIALS: dict[str, Callable[[Bench], str]] = {
    trial.__name__: trial for trial in (absorbing, view_join, first_result, stalled_keeper)}
