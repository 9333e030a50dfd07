// The peers, each at its id on the ring, with its health and its load.

import { json } from "./api.js";
import { byId, bytes, element, remark, shape, table } from "./dom.js";

const [SIZE, RADIUS, PERIOD_MS] = [400, 135, 2000];

/** @typedef {{name: string, id: string, address: string, state: string, documents?: number, bytes?: number, queries?: number, stages?: number, repair?: {at_work: boolean}}} Peer */

/** @type {(peers: Peer[]) => SVGElement} */
function circleOf(peers) {
  const fullest = Math.max(1, ...peers.map((peer) => peer.documents ?? 0));
  const marks = peers.flatMap(({ id, name, state, documents = 0 }) => {
    const angle = 2 * Math.PI * parseInt(id.slice(0, 8), 16) / 2 ** 32;
    const at = (radius) => ({ x: SIZE / 2 + radius * Math.sin(angle), y: SIZE / 2 - radius * Math.cos(angle) });
    const { x, y } = at(RADIUS);
    return [
      shape("circle", { class: state, cx: x, cy: y, r: 6 + 9 * Math.sqrt(documents / fullest), stroke: "white" },
        shape("title", {}, `${name}: ${state}, ${documents} documents`)),
      shape("text", { ...at(RADIUS + 34), "text-anchor": "middle", "dominant-baseline": "middle" }, name),
    ];
  });
  return shape("svg", { viewBox: `0 0 ${SIZE} ${SIZE}`, role: "img", "aria-label": "The ring" },
    shape("circle", { class: "axis", cx: SIZE / 2, cy: SIZE / 2, r: RADIUS, "stroke-width": 3 }), ...marks);
}

/** @type {(peer: Peer) => (Node | string | number)[]} */
const rowOf = (peer) => [
  peer.name, peer.address,
  element("span", { class: peer.state }, peer.repair?.at_work ? `${peer.state}, repairing` : peer.state),
  ...(peer.repair ? [peer.documents, bytes(peer.bytes), peer.queries, peer.stages] : ["", "", "", ""]),
];

/** @param {AbortSignal} signal */
export async function showRing(signal) {
  for (;;) {
    const { peers, replicas, ranges, under_replicated: short, unavailable } = await json("peers", signal);
    byId("circle").replaceChildren(circleOf(peers));
    byId("peers").replaceChildren(
      element("h2", {}, unavailable ? "Some data is out of reach" : "All data is in reach"),
      table(["Peer", "Address", "State", "Documents", "Storage", "Queries", "Stages"], peers.map(rowOf)),
      remark(`${replicas} replicas. Of ${ranges} ranges, ${short} lack a copy and ${unavailable} a majority.`));
    await new Promise((resolve) => { setTimeout(resolve, PERIOD_MS); });
  }
}
