// The stored documents, with their versions and what each has changed.

import { json, pathOf, request } from "./api.js";
import { byId, choices, element, markup, remark, table } from "./dom.js";

const MOST_NAMES = 500;

/** A newer choice stops the requests of the last. */
let reading = new AbortController();

/** @returns {AbortSignal} */
function restart() {
  reading.abort();
  return (reading = new AbortController()).signal;
}

/** @param {string} name @param {number} version */
async function showVersion(name, version) {
  const response = await request(`documents${pathOf(name)}?version=${version}`, { signal: restart() });
  byId("content").replaceChildren(remark(`Version ${version}`), markup(await response.text()));
}

/** @param {string} name @param {number} from @param {number} to */
async function showDifferences(name, from, to) {
  const differences = await json(`diff${pathOf(name)}?from=${from}&to=${to}`, restart());
  byId("content").replaceChildren(
    remark(`From version ${from} to ${to}`),
    table(["Change", "Path", "Before", "After"], differences.map(({ change, path, before, after }) =>
      [element("span", { class: change }, change), path, markup(before ?? ""), markup(after ?? "")])));
}

/** @param {string} name */
async function showDocument(name) {
  const versions = (await json(`history${pathOf(name)}`, restart())).reverse();
  const button = (label, click) => element("button", { click }, label);
  const row = ({ version, time, hash, place }, i) => [
    version, time, hash?.slice(0, 12) ?? "removed", place,
    element("span", {},
      hash ? button("Show", () => showVersion(name, version)) : "",
      versions[i + 1] ? button("Diff", () => showDifferences(name, versions[i + 1].version, version)) : ""),
  ];
  byId("document-name").textContent = name;
  byId("history").replaceChildren(table(["Version", "Time", "Hash", "Place", ""], versions.slice(0, 50).map(row)));
  byId("content").replaceChildren();
  await showVersion(name, versions[0].version);
}

/** @param {AbortSignal} signal */
export async function showDocuments(signal) {
  byId("prefix").onchange = () => showDocuments(signal);
  const found = await json(`documents?limit=${MOST_NAMES}&prefix=${encodeURIComponent(byId("prefix").value)}`, signal);
  choices(byId("names"), found.map(({ name }) => name), showDocument);
  if (!found.length) byId("names").append(remark("There are none. pando put stores some."));
  if (found.length === MOST_NAMES) byId("names").append(remark("There may be more: give a longer prefix."));
}
