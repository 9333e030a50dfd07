"""Trials of time series: the MACD buy signal over ten years of prices at 15 seconds."""
import os
import random
import signal
import statistics
from array import array
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import replace
from itertools import accumulate
from pathlib import Path

from bench import Bench, require
from engines import Effort, JavaEngine, compile_java_driver, run
from peers import network
from report import figure, table

POINTS = 7_343_000
A_DAY = 2_880
JAVA_POINTS = 200_000
MACD = "ts:mavg(ts:msub(ts:mavg($s, 12), ts:mavg($s, 26)), 9)"
# In cents the signal is often exactly 0, which each engine would round in its own way.
BUY = f"ts:select({MACD}, function($v) {{ $v > 1e-7 }})"
IN_WINDOW_CLAUSES = """
declare function local:mavg($s as xs:double*, $w as xs:integer) as xs:double* {
  for sliding window $points in ((2 to $w) ! $s[1], $s)
    start at $first when true() only end at $last when $last - $first eq $w - 1
  return avg($points)
};
let $s := //value ! xs:double(.), $slow := local:mavg($s, 26)
let $line := for $fast at $i in local:mavg($s, 12) return $fast - $slow[$i]
return count(local:mavg($line, 9)[. > 1e-7])"""


def over(name: str, body: str) -> str:
    return f"let $s := ts:series('{name}') return {body}"


def prices(digits: int) -> list[float]:
    pick = random.Random(1)
    return [round(price, digits) for price in accumulate(
        (pick.random() * 0.1 - 0.05 for _ in range(POINTS - 1)), initial=500.0)]


def write_csv(file: Path, values: list[float]) -> str:
    """The market is open for twelve hours a day."""
    file.write_text("".join(f"{1_300_000_000 + at // A_DAY * 86_400 + at % A_DAY * 15},{value}\n"
                            for at, value in enumerate(values)))
    return str(file)


def java_row(bench: Bench, values: list[float], native: float, place: list[str]) -> list[list[str]]:
    source, query = bench.work / "prices.xml", bench.work / "macd.xq"
    source.write_text("<timeseries>" + "".join(
        f"<time>{at}</time><value>{value}</value>" for at,
        value in enumerate(values)) + "</timeseries>")
    query.write_text(IN_WINDOW_CLAUSES)
    run([bench.pando, "series", "put", "part", str(source), *place])
    _, expected = bench.query(over("part", f"ts:count({BUY})"), *place)
    compile_java_driver(bench.work)
    rows = []
    for name in ("BaseX", "Saxon-HE"):
        with closing(JavaEngine(name, bench.work, source, bench.work, Effort(3, 3, 60))) as engine:
            timing = engine.time_query(query)
        require((timing.output or "").strip(), expected)
        each = timing.milliseconds * 1e6 / len(values)
        rows.append([f"{name}, {len(values):,} points", figure(timing.milliseconds), figure(each),
                     f"{figure(each * POINTS / 1e6 / native)}x"])
    return rows


def macd(bench: Bench) -> str:
    place, loop = ["--db", str(bench.work / "db")], str(Path(bench.pando).with_name("macd_loop"))
    run(["cmake", "--build", str(Path(loop).parent), "--target", "macd_loop"])
    text = ""
    for title, digits in (("in cents", 2), ("with all the digits of a double", 20)):
        values = prices(digits)
        run([bench.pando, "series", "put", "all", write_csv(bench.work / "prices.csv", values),
             *place])
        (bench.work / "prices").write_bytes(array("d", values).tobytes())
        expected, plain = run([loop, str(bench.work / "prices")]).stdout.split()
        times = {}
        for name, body, threads in (("Pando", f"ts:count({BUY})", "2"),
                                    ("On one thread", f"ts:count({BUY})", "1"),
                                    ("With `ts:values`", f"count(ts:values({MACD})[. > 1e-7])",
                                     "2")):
            times[name], answer = bench.query(over("all", body), *place, "--threads", threads)
            require(answer, expected)
        times["The C++ loop"] = float(plain)
        rows = [
            [name, figure(time), figure(time * 1e6 / POINTS), f"{figure(time / times['Pando'])}x"]
            for name, time in times.items()]
        if bench.with_rivals and digits == 2:
            rows += java_row(bench, values[:JAVA_POINTS], times["Pando"], place)
        text += f"## The MACD buy signal, on {POINTS:,} prices {title}\n\n" + table(
            ["", "ms", "ns a point", "Over Pando's"], rows) + "\n"
    return text


def macd_peers(bench: Bench) -> str:
    """The networks take turns, so that a slow spell of the machine meets all of them."""
    file = write_csv(bench.work / "prices.csv", prices(2))
    query = over("all", f"ts:sum({BUY})")
    places = {}
    with ExitStack() as stack:
        for name, size, replicas in (("One", 1, 1), ("Two, with two replicas", 2, 2),
                                     ("Two, with one", 2, 1),
                                     ("Three, of which one is killed", 3, 3)):
            own = replace(bench, work=bench.work / name)
            peers = stack.enter_context(network(own, size, replicas, pinned=size < 3))
            places[name] = ["--peer", peers[0].address]
            run([bench.pando, "series", "put", "all", file, *places[name]])
        os.kill(peers[2].process, signal.SIGKILL)
        turns = [[bench.query(query, *place) for place in places.values()] for _ in range(7)]
    require(len({answer for turn in turns for _, answer in turn}), 1)
    times = [statistics.median(time for time, _ in runs) for runs in zip(*turns)]
    rows = [[name, figure(time), f"{figure(times[0] / time)}x"] for name,
            time in zip(places, times)]
    return "## The sum of the buy signal, by peers on one core each\n\n" + table(
        ["Peers", "ms", "Ratio"], rows)


TRIALS: dict[str, Callable[[Bench], str]] = {trial.__name__: trial for trial in (macd, macd_peers)}
