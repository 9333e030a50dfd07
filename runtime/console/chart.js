// Time series, or the numeric columns of any result, as lines.

import { element, remark, shape } from "./dom.js";
import { elementsOf, pointsOf, rowsOf } from "./rows.js";

const [WIDTH, HEIGHT, LEFT, EDGE] = [1000, 300, 70, 24];

/** @typedef {{name: string, points: {x: number, y: number, label: string}[]}} Curve */

/** @type {(text: string | undefined) => number} */
const numberOf = (text) => (text?.trim() ? Number(text) : NaN);

/** @type {(text: string) => Curve[]} */
function curvesOf(text) {
  const series = elementsOf(text).filter((item) => item.tagName === "timeseries");
  if (series.length) {
    return series.map((item, i) => ({
      name: `series ${i + 1}`,
      points: pointsOf(item).map(([label, value]) => ({ x: Date.parse(label), y: numberOf(value), label })),
    }));
  }
  const rows = rowsOf(text);
  const columns = [...(rows[0]?.keys() ?? [])];
  const numeric = columns.filter((column) => Number.isFinite(numberOf(rows[0].get(column))));
  const labels = columns.find((column) => !numeric.includes(column));
  return numeric.map((name) => ({
    name,
    points: rows.map((row, x) => ({ x, y: numberOf(row.get(name)), label: row.get(labels) ?? `${x + 1}` })),
  }));
}

/** @type {(text: string) => HTMLElement} */
export function chartOf(text) {
  const curves = curvesOf(text).slice(0, 4);
  const isKnown = ({ x, y }) => Number.isFinite(x + y);
  const known = curves.flatMap(({ points }) => points.filter(isKnown));
  if (!known.length) return remark("A chart needs numbers, or a series: try ts:to-xml(ts:series('NAME')).");
  const ends = (axis) => known.reduce(
    ([low, high], point) => [point[axis] < low[axis] ? point : low, point[axis] > high[axis] ? point : high],
    [known[0], known[0]]);
  const [[first, last], [least, most]] = [ends("x"), ends("y")];
  const across = (x) => LEFT + (WIDTH - LEFT - EDGE) * (x - first.x) / (last.x - first.x || 1);
  const down = (y) => HEIGHT - EDGE - (HEIGHT - 2 * EDGE) * (y - least.y) / (most.y - least.y || 1);

  const grid = [0, 1, 2, 3, 4].map((i) => least.y + (most.y - least.y) * i / 4).flatMap((y) => [
    shape("path", { class: "axis", d: `M${LEFT} ${down(y)}H${WIDTH - EDGE}` }),
    shape("text", { x: LEFT - 8, y: down(y) + 4, "text-anchor": "end" }, Number(y.toPrecision(4))),
  ]);
  // An unknown value leaves a gap.
  const way = (points) => points.map((point, i) => (!isKnown(point) ? ""
    : `${i && isKnown(points[i - 1]) ? "L" : "M"}${across(point.x).toFixed(1)} ${down(point.y).toFixed(1)}h0`));
  return element("div", {},
    shape("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": "The result as a chart" }, ...grid,
      shape("text", { x: LEFT, y: HEIGHT - 4 }, first.label),
      shape("text", { x: WIDTH - EDGE, y: HEIGHT - 4, "text-anchor": "end" }, last.label),
      ...curves.map(({ points }, i) => shape("path", { class: `curve series-${i}`, d: way(points).join("") }))),
    element("div", { class: "bar" }, ...curves.map(({ name }, i) => element("span", { class: `series-${i}` }, `— ${name}`))));
}
