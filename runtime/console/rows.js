// A result as a table: a row for each item, and a column for each attribute and child.

import { element, remark, table } from "./dom.js";

const MOST_ROWS = 2000;

/** The elements of a result, in a document that is never shown; none if it is not XML. @type {(text: string) => Element[]} */
export function elementsOf(text) {
  // In other namespaces, elements of HTML and SVG are plain XML to the parser.
  const inert = text.replace(/<[^>]*>/g, (tag) => tag.replace(/(\sxmlns[^=\s]*\s*=\s*["'])/g, "$1data:"));
  const parsed = new DOMParser().parseFromString(`<result>${inert}</result>`, "application/xml");
  return parsed.querySelector("parsererror") ? [] : [...parsed.documentElement.children];
}

/** @type {(item: Element) => Map<string, string>} */
function cellsOf(item) {
  const cells = new Map();
  for (const { name, value } of item.attributes) {
    if (!/^xmlns\b/.test(name)) cells.set(name, value);
  }
  for (const { tagName, textContent } of item.children) {
    cells.set(tagName, cells.has(tagName) ? `${cells.get(tagName)}, ${textContent}` : textContent);
  }
  if (!item.children.length && item.textContent) cells.set(item.tagName, item.textContent);
  return cells;
}

/** @type {(series: Element) => [string, string][]} */
export function pointsOf(series) {
  const texts = [...series.children].map((child) => child.textContent);
  return texts.flatMap((time, i) => (i % 2 ? [] : [[time, texts[i + 1]]]));
}

/** @type {(text: string) => Map<string, string>[]} */
export function rowsOf(text) {
  const items = elementsOf(text);
  if (!items.length) return text.split("\n").slice(0, -1).map((line) => new Map([["value", line]]));
  if (items[0].tagName === "timeseries") {
    return items.flatMap(pointsOf).map(([time, value]) => new Map([["time", time], ["value", value]]));
  }
  const children = [...items[0].children];
  const isWrapper = items.length === 1 && children.length > 1
    && children.every((child) => child.tagName === children[0].tagName);
  return (isWrapper ? children : items).map(cellsOf);
}

/** @type {(text: string) => HTMLElement} */
export function tableOf(text) {
  const rows = rowsOf(text);
  const shown = rows.slice(0, MOST_ROWS);
  const columns = [...new Set(shown.flatMap((row) => [...row.keys()]))].slice(0, 50);
  return element("div", {},
    table(columns, shown.map((row) => columns.map((column) => row.get(column) ?? ""))),
    remark(shown.length < rows.length ? `The first ${MOST_ROWS} of ${rows.length} rows` : `${rows.length} rows`));
}
