// The editor, and the running of its query.

import { Failure, json, lines, request } from "./api.js";
import { chartOf } from "./chart.js";
import { byId, bytes, element, markup, remark } from "./dom.js";
import { planOf } from "./plan.js";
import { tableOf } from "./rows.js";

const MOST_CHARACTERS = 4_000_000;
const FIRST_QUERY = `for $document in collection()
return <document name="{document-uri($document)}" elements="{count($document//*)}"/>`;
const forms = { xml: markup, table: tableOf, chart: chartOf };

let editor;
let running = new AbortController();
/** What marks the last error. @type {{clear(): void}[]} */
let marks = [];
let result = { text: "", remarks: [] };
let form = "xml";

function draw() {
  for (const button of byId("forms").children) {
    button.setAttribute("aria-pressed", button.dataset.form === form);
  }
  byId("result").replaceChildren(...result.remarks, forms[form](result.text));
}

/** @param {Failure} failure */
function markFault(failure) {
  const line = failure.line - 1;
  const text = editor.getLine(line) ?? "";
  const start = Math.min([...text].slice(0, failure.column - 1).join("").length, Math.max(text.length - 1, 0));
  const length = text.slice(start).match(/^\$?[\w:.-]+/)?.[0].length ?? 1;
  marks = [
    editor.markText({ line, ch: start }, { line, ch: start + length }, { className: "fault" }),
    editor.addLineWidget(line, element("div", { class: "error" }, `${failure.code}: ${failure.message}`)),
  ];
}

function clearMarks() {
  for (const mark of marks.splice(0)) mark.clear();
}

/** Fills `into`, and gives the statistics; nothing if it has stopped at the limit. */
async function stream(parameters, into, signal) {
  const response = await request(`query?timeout=0&${parameters}`, {
    method: "POST", body: editor.getValue(), headers: { Accept: "application/x-ndjson" }, signal,
  });
  for await (const line of lines(response)) {
    const { data, note, error, end } = JSON.parse(line);
    if (error) throw new Failure(error);
    if (end) return end;
    if (note && into.remarks.length < 100) into.remarks.push(remark(note));
    into.text += data ?? "";
    if (into.text.length > MOST_CHARACTERS) return null;
  }
  throw new Error("The answer broke off.");
}

/** @param {boolean} isPlan */
async function run(isPlan) {
  running.abort();
  const own = running = new AbortController();
  const fresh = { text: "", remarks: [] };
  clearMarks();
  byId("stop").disabled = false;
  byId("summary").textContent = "Running…";
  let summary = "Failed";
  let plan = null;
  try {
    const cost = await stream(isPlan ? "explain" : "indent", fresh, own.signal);
    summary = !cost ? "Stopped: the result is longer than this page shows"
      : `${cost.ms.toFixed(1)} ms · ${cost.documents_read} documents read · `
        + `${bytes(cost.bytes_received)} from ${cost.peers_contacted} other peers`;
    if (isPlan) plan = planOf(fresh.text, await json("peers", own.signal));
  } catch (failure) {
    if (failure.line > 0 && failure.line <= editor.lineCount()) markFault(failure);
    const cause = own.signal.aborted ? "Stopped." : failure.message;
    fresh.remarks.push(element("p", { class: "error" }, cause + (fresh.text ? "\nWhat follows is only a part." : "")));
  }
  if (running !== own) return;
  byId("stop").disabled = true;
  byId("summary").textContent = plan ? "The plan" : summary;
  result = fresh;
  if (form === "xml" && fresh.text.startsWith("<timeseries")) form = "chart";
  draw();
  if (plan) byId("result").replaceChildren(plan);
}

export function showQuery() {
  if (editor) return;
  editor = CodeMirror(byId("editor"), {
    value: sessionStorage.getItem("query") ?? FIRST_QUERY,
    mode: "xquery",
    lineNumbers: true,
    matchBrackets: true,
    autofocus: true,
    viewportMargin: 100,
    screenReaderLabel: "Query",
    extraKeys: { "Ctrl-Enter": () => run(false), "Cmd-Enter": () => run(false), Tab: false },
  });
  editor.on("change", () => {
    clearMarks();
    sessionStorage.setItem("query", editor.getValue());
  });
  byId("run").onclick = () => run(false);
  byId("explain").onclick = () => run(true);
  byId("stop").onclick = () => running.abort();
  byId("forms").onclick = (event) => {
    form = event.target.dataset.form ?? form;
    draw();
  };
  draw();
}
