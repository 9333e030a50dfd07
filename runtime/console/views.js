// The views, and the events of one as they come.

import { Failure, json, lines, request } from "./api.js";
import { byId, bytes, choices, element, markup, remark, table } from "./dom.js";

const MOST_EVENTS = 500;

/** @param {{name: string, query?: string, keeper: string, tuples: number, bytes: number, fault?: string}} view @param {AbortSignal} signal */
async function watch(view, signal) {
  const shown = table(["Event", "Item", "Documents"], []);
  byId("view-name").textContent = view.name;
  byId("view-query").replaceChildren(
    element("pre", {}, view.query ?? view.fault),
    remark(`Kept by ${view.keeper}; ${bytes(view.bytes ?? 0)}. Changes appear here as they happen, the newest first.`));
  byId("events").replaceChildren(shown);
  const response = await request(`views/${encodeURIComponent(view.name)}/events?from=start`, { signal });
  for await (const line of lines(response)) {
    const { event, item, error, documents } = line.startsWith("data: ") ? JSON.parse(line.slice(6)) : {};
    if (error && !event) throw new Failure(error);
    if (!event) continue;
    const cells = [element("span", { class: event }, event), markup(item ?? error), documents.join(", ")];
    shown.firstChild.after(element("tr", {}, ...cells.map((cell) => element("td", {}, cell))));
    if (shown.children.length > MOST_EVENTS) shown.lastChild.remove();
  }
}

/** @param {AbortSignal} signal */
export async function showViews(signal) {
  const views = await json("views", signal);
  let watching = new AbortController();
  signal.addEventListener("abort", () => watching.abort());
  byId("view-name").textContent = "Choose a view";
  byId("view-query").replaceChildren();
  byId("events").replaceChildren();
  choices(byId("view-names"), views.map(({ name }) => name), (name) => {
    watching.abort();
    watching = new AbortController();
    watch(views.find((view) => view.name === name), watching.signal);
  });
  if (!views.length) byId("view-names").append(remark("There are none. pando view create makes one."));
}
