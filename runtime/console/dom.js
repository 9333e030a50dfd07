// The console makes every node here, and never from markup, so stored text stays text.

/** @typedef {Node | string | number} Child */

/**
 * @template {Element} T
 * @param {T} node
 * @param {Record<string, string | number | EventListener>} attributes Functions listen for events.
 * @param {Child[]} children
 * @returns {T}
 */
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else node.setAttribute(name, String(value));
  }
  for (const child of children) node.append(child instanceof Node ? child : String(child));
  return node;
}

/** @type {(name: string, attributes?: Record<string, string | number | EventListener>, ...children: Child[]) => HTMLElement} */
export const element = (name, attributes = {}, ...children) =>
  fill(document.createElement(name), attributes, children);

/** @type {(name: string, attributes?: Record<string, string | number>, ...children: Child[]) => SVGElement} */
export const shape = (name, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", name), attributes, children);

/** @type {(id: string) => HTMLElement} */
export const byId = (id) => document.getElementById(id);

/** @type {(text: string) => HTMLElement} */
export const remark = (text) => element("p", { class: "quiet" }, text);

/** @type {(headings: string[], rows: Child[][]) => HTMLElement} */
export function table(headings, rows) {
  const row = (kind, cells) => element("tr", {}, ...cells.map((cell) => element(kind, {}, cell)));
  return element("table", {}, row("th", headings), ...rows.map((cells) => row("td", cells)));
}

/** XML as text, with its tags in colour. @type {(text: string) => HTMLElement} */
export function markup(text) {
  const most = 200_000;
  const parts = text.slice(0, most).split(/(<[^<>]*>)/);
  const shown = element("pre");
  parts.forEach((part, i) => shown.append(i % 2 ? element("span", { class: "tag" }, part) : part));
  if (text.length > most) shown.append(remark(`Only the first ${most} characters are shown.`));
  return shown;
}

/** Buttons of which one is chosen. @type {(list: HTMLElement, names: string[], choose: (name: string) => void) => void} */
export function choices(list, names, choose) {
  const button = (name) => element("button", {
    click(event) {
      for (const other of list.children) other.setAttribute("aria-pressed", other === event.target);
      choose(name);
    },
  }, name);
  list.replaceChildren(...names.map(button));
}

/** @type {(count: number) => string} */
export function bytes(count) {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(count, 1)) / 3));
  return `${(count / 1000 ** power).toFixed(power ? 1 : 0)} ${["B", "kB", "MB", "GB", "TB"][power]}`;
}
