// Signs in, and shows one page at a time.

import { json } from "./api.js";
import { byId } from "./dom.js";
import { showDocuments } from "./documents.js";
import { showQuery } from "./query.js";
import { showRing } from "./ring.js";
import { showViews } from "./views.js";

/** Each stops its requests when the signal is aborted. @type {Map<string, (signal: AbortSignal) => unknown>} */
const pages = new Map(Object.entries({
  query: showQuery, documents: showDocuments, views: showViews, ring: showRing,
}));
let visit = new AbortController();

async function route() {
  // The token comes after the "#", which a browser does not send, and leaves the address at once.
  if (location.hash.startsWith("#token=")) {
    sessionStorage.setItem("token", location.hash.slice("#token=".length));
    history.replaceState(null, "", "#query");
  }
  const name = pages.has(location.hash.slice(1)) ? location.hash.slice(1) : "query";
  visit.abort();
  visit = new AbortController();
  const { signal } = visit;
  byId("alert").hidden = true;
  await json("peers", signal);
  byId("sign-in").hidden = true;
  for (const page of pages.keys()) byId(`${page}-page`).hidden = page !== name;
  for (const link of document.querySelectorAll("nav a")) {
    link.setAttribute("aria-current", link.hash === `#${name}`);
  }
  await pages.get(name)(signal);
}

addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  const { name, status, message } = event.reason;
  if (status === 401) byId("sign-in").hidden = false;
  if (name !== "AbortError" && (status !== 401 || sessionStorage.getItem("token"))) {
    byId("alert").textContent = status === 401 ? "That is not a token of this peer." : message;
    byId("alert").hidden = false;
  }
});

byId("sign-in").addEventListener("submit", (event) => {
  event.preventDefault();
  sessionStorage.setItem("token", byId("token").value.trim());
  route();
});
addEventListener("hashchange", route);
route();
