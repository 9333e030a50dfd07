// The text of --explain as a tree, with what runs elsewhere boxed and marked by its peers.

import { element } from "./dom.js";

/** @type {(text: string, network: {asked: string, peers: {id: string, name: string, address: string}[]}) => HTMLElement} */
export function planOf(text, network) {
  const badges = (peers) => peers.map(({ name }) => element("span", { class: "peer" }, name));
  const top = element("ul");
  const open = [top];
  for (const line of text.trimEnd().split("\n")) {
    const content = line.trimStart();
    open.length = Math.min(open.length, (line.length - content.length) / 2 + 1);
    const peers = !/^(stage |start in |rather than |\d+ exit |scan |join )/.test(content) ? []
      : network.peers.filter(({ name, address }) => content.includes(address) || content.includes(` at ${name}`));
    const label = peers.length ? content.replace(/, among .*(?=: for each)/, "") : content;
    const below = element("ul");
    const box = element("div", peers.length ? { class: "remote" } : {},
      element("span", { class: "operator" }, label), ...badges(peers), below);
    open.at(-1).append(element("li", {}, box));
    open.push(below);
  }
  const asked = network.peers.filter(({ id }) => id === network.asked);
  return element("div", { class: "plan" }, element("span", { class: "operator" }, "result"), ...badges(asked), top);
}
