"""The ratios as a picture, drawn by gnuplot."""
import subprocess
from pathlib import Path

from report import WorkloadResult

SETTINGS = """
set terminal svg size 1200,420 font 'sans,11' background 'white'
set ylabel 'Times as fast as the faster of BaseX and Saxon-HE'
set logscale y
set yrange [0.5:*]
set xtics rotate by 90 right scale 0 nomirror
set grid ytics
set key above
set style fill solid 0.8 noborder
set boxwidth 0.8
set arrow from graph 0, first 1 to graph 1, first 1 nohead front
"""


def draw_ratios(workloads: list[WorkloadResult], svg: Path) -> None:
    series: list[str] = []
    data: list[str] = []
    place = 0
    for workload in workloads:
        series.append(f"'-' using 1:2:xticlabels(3) with boxes title \"{workload.title}\"")
        for result in workload.queries:
            place += 1
            data.append(f"{place} {result.ratio()} {result.name}")
        data.append("e")
        place += 1
    script = [SETTINGS, f"set xrange [0:{place}]", "plot " + ", ".join(series), *data, ""]
    with svg.open("w") as output:
        subprocess.run(["gnuplot"], input="\n".join(script), stdout=output, text=True, check=True)
