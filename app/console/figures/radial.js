// @ts-check
// A graph with too many nodes for boxes. Each node with a `label` is a hub, and the other nodes are dots
// in rings around the hub that is nearest to them.

import { svg } from "../ui/dom.js";
import { shortened } from "../ui/format.js";

/**
 * @typedef {{ key: string, title: string, tone: string, href?: string, label?: string }} Node
 * @typedef {{ from: string, to: string, tone: string }} Edge
 * @typedef {Map<string, string[]>} Forest Each node's children.
 */

const [WIDTH, TALLEST_CELL, CAPTION, FIRST_RING] = [640, 420, 40, 0.66];

/**
 * @param {string[]} hubs
 * @param {string[]} keys
 * @param {Edge[]} edges
 */
function forest(hubs, keys, edges) {
  const neighbours = Map.groupBy(
    edges.flatMap(({ from, to }) => [
      [from, to],
      [to, from],
    ]),
    ([from]) => from,
  );
  /** @type {Forest} */
  const children = new Map();
  /** @param {string[]} queue */
  function grow(queue) {
    for (const key of queue) children.set(key, []);
    for (const key of queue) {
      for (const [, next] of neighbours.get(key) ?? []) {
        if (children.has(next)) continue;
        children.set(next, []).get(key)?.push(next);
        queue.push(next);
      }
    }
  }
  grow([...hubs]);
  for (const key of keys) {
    if (children.has(key)) continue;
    children.get(hubs[0])?.push(key); // what the drawn edges do not reach
    grow([key]);
  }
  return children;
}

/**
 * Places one hub's tree. Each node gets a wedge as wide as the leaves beyond it need.
 * @param {string} hub
 * @param {Forest} children
 * @param {{ x: number, y: number, radius: number }} circle
 */
function rings(hub, children, { x, y, radius }) {
  /** @type {{ key: string, turn: number, ring: number }[]} */
  const tree = [];
  let leaves = 0;
  /** @type {(key: string, ring: number) => void} */
  function visit(key, ring) {
    const [first, below] = [leaves, children.get(key) ?? []];
    for (const child of below) visit(child, ring + 1);
    if (!below.length) leaves++;
    tree.push({ key, turn: (first + leaves) / 2, ring });
  }
  visit(hub, 0);
  const outermost = Math.max(...tree.map(({ ring }) => ring));
  const size = Math.min(Math.max((2 * radius) / leaves, 1.5), 4.5);
  return tree.map(({ key, turn, ring }) => {
    const distance =
      ring && radius * (outermost === 1 ? 1 : FIRST_RING + ((1 - FIRST_RING) * (ring - 1)) / (outermost - 1));
    const angle = (2 * Math.PI * turn) / leaves;
    return { key, cx: x + distance * Math.sin(angle), cy: y - distance * Math.cos(angle), r: ring ? size : 8 };
  });
}

/**
 * @param {string} description
 * @param {Node[]} nodes
 * @param {Edge[]} edges
 */
export function radial(description, nodes, edges) {
  const labelled = nodes.filter(({ label }) => label);
  const hubs = labelled.length ? labelled : nodes.slice(0, 1);
  const children = forest(
    hubs.map(({ key }) => key),
    nodes.map(({ key }) => key),
    edges,
  );
  const across = Math.ceil(Math.sqrt(hubs.length));
  const [width, height] = [WIDTH / across, Math.min(WIDTH / across, TALLEST_CELL)];
  const circles = hubs.map((_, index) => ({
    x: ((index % across) + 0.5) * width,
    y: Math.floor(index / across) * (height + CAPTION) + height / 2,
    radius: height / 2 - 16,
  }));
  const dots = new Map(
    hubs.flatMap(({ key }, index) => rings(key, children, circles[index])).map(({ key, ...dot }) => [key, dot]),
  );
  const at = (/** @type {string} */ key) => [dots.get(key)?.cx, dots.get(key)?.cy];

  /** @param {Node} node */
  function dot({ key, title, tone, href }) {
    const circle = svg(`circle.dot.${tone}`, { ...dots.get(key) }, svg("title", title));
    // The grid reaches every member by keyboard, in far fewer steps.
    return href ? svg("a", { href, tabindex: -1 }, circle) : circle;
  }

  const captions = hubs.map(({ label, title, tone }, index) => {
    const { x, y } = circles[index];
    return (
      label &&
      [shortened(title, Math.floor(width / 8)), label].map((text, line) =>
        svg(`text.edge-label.hub.${tone}`, { x, y: y + height / 2 + line * 16 }, text),
      )
    );
  });
  const viewBox = `0 0 ${WIDTH} ${Math.ceil(hubs.length / across) * (height + CAPTION)}`;
  return svg(
    "svg.graph.radial",
    { viewBox, role: "img", "aria-label": description },
    svg(
      "g",
      { "aria-hidden": "true" },
      edges.map(({ from, to, tone }) => svg(`path.edge.${tone}`, { d: `M${at(from)}L${at(to)}` })),
      nodes.map(dot),
      captions,
    ),
  );
}
