// @ts-check
// Members and what joins them. A shared value is a node, and a link or a decision is an edge.

import { refKey, refOf } from "../../api/selections.js";
import { graph, legend } from "../../figures/graph.js";
import { radial } from "../../figures/radial.js";
import { href } from "../../shell/address.js";
import { textOf } from "../../ui/cells.js";
import { counted, number } from "../../ui/format.js";
import { card } from "../../ui/layout.js";
import { keyTitle } from "../../ui/mends.js";
import { nothing } from "../../ui/states.js";
import { notableLink } from "./weakest_link.js";

/**
 * @typedef {{ key: string, title: string, caption: string, tone: string, href?: string, marked?: boolean, holders?: number }} Node
 * @typedef {{ from: string, to: string, tone: string, text?: string }} Edge
 */

const [MOST_BOXES, MOST_IN_A_ROW, MOST_NODES, MOST_HUBS] = [14, 4, 500, 6];

/** @param {Join} join */
const joinKey = ({ kind, keyName, key, members }) => JSON.stringify([kind, keyName, key, members[0], members[1]]);

/**
 * @param {WholeEntity} entity
 * @param {string | undefined} at
 */
function network(entity, at) {
  const [{ joins, target }, weakestLink] = [entity, notableLink(entity)];
  /** @type {Map<string, Node>} */
  const nodes = new Map();
  /** @type {Edge[]} */
  const edges = [];
  const weakest = weakestLink && joinKey(weakestLink.evidence);
  for (const join of joins) {
    if (nodes.size >= MOST_NODES) break;
    const [key, ends] = [joinKey(join), join.members.map(refKey)];
    const tone = key === weakest ? "weakest" : join.kind.toLowerCase();
    if (join.kind === "KEY") {
      nodes.set(key, {
        key,
        title: textOf(join.key),
        caption: keyTitle(join.keyName),
        tone: `value.${tone}`,
        holders: join.memberCount,
      });
      edges.push(...ends.map((to) => ({ from: key, to, tone })));
    } else {
      const text = join.decision ? `same, by ${join.decision.decidedBy}` : "link";
      edges.push(...ends.slice(1).map((to) => ({ from: ends[0], to, tone, text })));
    }
    for (const member of join.members) {
      const box = { title: member.id, caption: member.dataset, href: href("source", { ...refOf(member), at }) };
      nodes.set(refKey(member), {
        key: refKey(member),
        tone: "member",
        marked: refKey(member) === refKey(target),
        ...box,
      });
    }
  }
  return { nodes, edges };
}

/**
 * Keys in rows by their distance from `root`. What it does not reach starts again at the top.
 * @param {string} root
 * @param {string[]} keys
 * @param {Edge[]} edges
 */
function rowsFrom(root, keys, edges) {
  /** @type {string[][]} */
  const rows = [];
  const unplaced = new Set(keys);
  /** @param {string} key */
  const neighbours = (key) => edges.flatMap(({ from, to }) => (from === key ? [to] : to === key ? [from] : []));
  for (const start of [root, ...keys]) {
    let row = [start];
    for (let depth = 0; (row = row.filter((key) => unplaced.delete(key))).length; depth++) {
      (rows[depth] ??= []).push(...row);
      row = row.flatMap(neighbours);
    }
  }
  return rows;
}

/**
 * @param {Map<string, Node>} nodes The widest value first.
 * @param {Edge[]} edges
 */
function drawing(nodes, edges) {
  const all = [...nodes.values()];
  const root = all.find(({ tone }) => tone === "value.weakest") ?? all[0];
  const rows = all.length <= MOST_BOXES ? rowsFrom(root.key, [...nodes.keys()], edges) : [];
  if (rows.length && rows.every((row) => row.length <= MOST_IN_A_ROW)) {
    return graph(
      "Members and what joins them",
      rows.map((row) => row.map((key) => nodes.get(key))),
      edges,
    );
  }
  const widest = all[0].holders ?? 0;
  const wide = all.filter(({ holders = 0 }) => holders > Math.max(widest / 10, 4)).slice(0, MOST_HUBS);
  const dots = all.map((node) => ({
    ...node,
    label: wide.includes(node) ? counted(node.holders, "member") : undefined,
  }));
  const hubs = dots.flatMap(({ title, label }) => (label ? `${title} joins ${label}` : []));
  return radial(["Members and what joins them", ...hubs].join(". "), dots, edges);
}

/**
 * @param {WholeEntity} entity
 * @param {Params} params
 */
export function memberGraph(entity, { at }) {
  const { nodes, edges } = network(entity, at);
  if (!edges.length) return null;
  const drawn = [...nodes.values()].filter(({ tone }) => tone === "member").length;
  return card(
    "How the members are joined",
    [
      drawing(nodes, edges),
      drawn < entity.numberOfSources &&
        nothing(
          `${number(drawn)} of ${number(entity.numberOfSources)} members are drawn. Explain a member to see its own chain.`,
        ),
    ],
    legend({ key: "shared value", link: "link", decision: "decision", weakest: "weakest link" }),
  );
}
