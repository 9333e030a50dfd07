"""Times Pando beside BaseX, Saxon-HE and xmllint, checks that their results are equal, and prints
Markdown. A ratio is the other's figure over Pando's. The exit status is 1 if a result differs."""
import argparse
import contextlib
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import network
import plot
import report
import scale
import series
import views
import vip2p
from bench import Bench
from engines import (Effort, Engine, JavaEngine, Pando, Timing, compile_java_driver,
                     median_process)
from workload import Workload, is_sized, prepare_workload, workload_names

ROOT = Path(__file__).resolve().parent.parent
SHELL_RUNS = 5
TRIALS = scale.TRIALS | network.TRIALS | views.TRIALS | vip2p.TRIALS | series.TRIALS


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="benchmarks/run", description=__doc__)
    option = parser.add_argument
    option("workloads", nargs="*", metavar="WORKLOAD",
           help=f"any of {', '.join(workload_names())} (default: all of these), "
                f"or of {', '.join(TRIALS)}")
    option("--copies", type=lambda sizes: [int(size) for size in sizes.split(",")], default=[10],
           metavar="10,100", help="the sizes of XMark, in units of 3.5 MB (default: 10)")
    option("--plot", type=Path, metavar="SVG", help="also draw each query's ratio")
    option("--only", type=lambda names: names.split(","), default=[], metavar="q01,q02",
           help="only these queries, and no whole-process figures")
    option("--pando-only", action="store_true", help="leave out the other engines")
    option("--repeat", type=int, default=21, metavar="N",
           help="timed runs of a query; a slow one gets fewer in Java (default: 21)")
    option("--warm-up", type=float, default=2, metavar="SECONDS",
           help="for each query in Java (default: 2)")
    option("--timeout", type=float, default=12, metavar="SECONDS",
           help="for one run of a query in Java (default: 12)")
    option("--pando", type=Path, metavar="PROGRAM", help="use this one, and build none")
    arguments = parser.parse_args()
    if unknown := set(arguments.workloads) - {*workload_names(), *TRIALS}:
        parser.error(f"no such workload: {', '.join(unknown)}")
    if min(arguments.copies) < 1 or arguments.repeat < 1:
        parser.error("--copies and --repeat must be at least 1")
    return arguments


def set_up(arguments: argparse.Namespace) -> None:
    if not arguments.pando_only:
        subprocess.run([ROOT / "scripts/install", "rivals"], check=True)
    if arguments.plot:
        subprocess.run([ROOT / "scripts/install", "plot"], check=True)
    if arguments.pando is None:
        subprocess.run([ROOT / "scripts/build", "release", "pando"], check=True, stdout=sys.stderr)
        arguments.pando = ROOT / "build/pando"


def make_engines(workload: Workload, work: Path, arguments: argparse.Namespace) -> list[Engine]:
    stores = 1 if workload.input_bytes() > 100e6 else 3
    effort = Effort(arguments.repeat, arguments.warm_up, arguments.timeout, stores)
    engines: list[Engine] = [Pando(arguments.pando, workload.input, work, effort)]
    if not arguments.pando_only:
        compile_java_driver(work / "classes")
        engines += [JavaEngine(name, work / "classes", workload.input, work, effort)
                    for name in ("BaseX", "Saxon-HE")]
    return engines


def time_queries(engine: Engine, workload: Workload) -> dict[str, Timing]:
    queries = [query for query in workload.queries
               if engine.name != "Saxon-HE" or query.stem not in workload.higher_order]
    # A first round lets the JVM compile the engine itself, or the first query would pay for that.
    for query in queries:
        if query.stem not in workload.joins:
            engine.warm_up(query)
    timings = {}
    for query in queries:
        timing = timings[query.stem] = engine.time_query(query)
        print(f"{engine.name} {query.stem}: {report.bound(timing)}"
              f"{report.figure(timing.milliseconds)} ms", file=sys.stderr)
    return timings


def compare_engines(workload: Workload, engines: list[Engine]) -> list[report.QueryResult]:
    """One engine runs at a time, so that no JVM compiles or collects during another's turn."""
    stores: dict[str, float] = {}
    timings: dict[str, dict[str, Timing]] = {}
    for engine in engines:
        with contextlib.closing(engine):
            if workload.input is not None:
                stores[engine.name] = engine.store()
            timings[engine.name] = time_queries(engine, workload)

    pando = timings.pop(Pando.name)
    results = [report.QueryResult(query, pando[query],
                                  {rival: times[query] for rival, times in timings.items()
                                   if query in times})
               for query in sorted(pando)]
    print(report.query_table(results, list(timings), workload.joins))
    if timings:
        print(report.agreement(results))
    if stores:
        print(report.store_table(stores[Pando.name], stores.get("BaseX")))
    return results


def compare_from_shell(query: str, file: str, arguments: argparse.Namespace) -> bool:
    pando = median_process([str(arguments.pando), "query", query, file], SHELL_RUNS)
    xmllint = None
    if not arguments.pando_only:
        xmllint = median_process(["xmllint", "--nonet", "--xpath", query, file], SHELL_RUNS)
    print(report.shell_table(query, pando, xmllint))
    if xmllint is not None and xmllint.output != pando.output:
        print("**The result differs from that of xmllint.**\n")
        return False
    return True


def run_workload(name: str, copies: int, data: Path,
                 arguments: argparse.Namespace) -> report.WorkloadResult | None:
    """None if `--only` names none of its queries."""
    with tempfile.TemporaryDirectory(prefix="pando-benchmark-") as folder:
        work = Path(folder)
        workload = prepare_workload(name, data, work, copies, arguments.only)
        if not workload.queries:
            return None
        size = f", {workload.input_bytes() / 1e6:.1f} MB" if workload.input else ""
        print(f"## {workload.title}{size}\n")
        results = compare_engines(workload, make_engines(workload, work, arguments))
        equal = not any(result.differing_rivals() for result in results)
        if workload.input:
            print(report.disk_table(work / "pando.db", workload.input_bytes()))
        if workload.shell_query and not arguments.only and copies == arguments.copies[0]:
            equal &= compare_from_shell(workload.shell_query, str(workload.input), arguments)
        return report.WorkloadResult(workload.title + size, results, equal)


def run_trial(name: str, data: Path, arguments: argparse.Namespace) -> None:
    with tempfile.TemporaryDirectory(prefix="pando-benchmark-") as work:
        bench = Bench(str(arguments.pando), data, Path(work), not arguments.pando_only)
        print(TRIALS[name](bench))


def describe_machine() -> str:
    model = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    return f"{len(os.sched_getaffinity(0))} cores of {model[1] if model else os.uname().machine}"


def main() -> int:
    arguments = parse_arguments()
    data = Path(os.environ.get("PANDO_DATA") or ROOT / "../shared/data").resolve()
    if not data.is_dir():
        print(f"skipped: there is no {data}; set PANDO_DATA, see docs/testing.md")
        return 0
    set_up(arguments)
    print(f"Measured on {describe_machine()}.\n")
    results: list[report.WorkloadResult] = []
    for name in arguments.workloads or workload_names():
        if name in TRIALS:
            run_trial(name, data, arguments)
            continue
        sizes = arguments.copies if is_sized(name) else arguments.copies[:1]
        runs = [run for copies in sizes if (run := run_workload(name, copies, data, arguments))]
        if len(runs) > 1:
            print(report.growth_table(runs[0], runs[-1]))
        results += runs
    if arguments.only and not results:
        sys.exit("--only names no query of these workloads")
    if arguments.plot and not arguments.pando_only:
        plot.draw_ratios(results, arguments.plot)
    return 0 if all(result.equal for result in results) else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (RuntimeError, subprocess.CalledProcessError) as failure:
        sys.exit(f"benchmarks/run: {failure}")
