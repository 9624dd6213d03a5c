// @ts-check

import { request } from "../../api/client.js";
import { DECISION, refOf, SOURCE } from "../../api/selections.js";
import { decide } from "../../ui/corrections.js";
import { decisionLine } from "../../ui/decisions.js";
import { h } from "../../ui/dom.js";
import { shortened } from "../../ui/format.js";
import { badge, card } from "../../ui/layout.js";
import { onlyFor } from "../../ui/roles.js";
import { pager } from "../../ui/search_form.js";
import { empty, nothing } from "../../ui/states.js";
import { comparisonTables } from "./comparison.js";
import { COUNTS, reviewHeading, reviewTabs } from "./tabs.js";

const QUERY = `query($after: String) {
  ${COUNTS}
  disagreements(first: 10, after: $after) { nodes { decisions ${DECISION} } pageInfo { hasNextPage endCursor } }
}`;
const SIDES = `query($a: SourceRef!, $b: SourceRef!) { a: sourceEntity(ref: $a) ${SOURCE} b: sourceEntity(ref: $b) ${SOURCE} }`;

/** @param {Params} params */
async function load({ after }) {
  /** @type {import("./tabs.js").Counts & { disagreements: Page<{ decisions: Decision[] }> }} */
  const data = await request(QUERY, { after });
  /** @type {{ a: Source | null, b: Source | null }[]} */
  const sides = await Promise.all(
    data.disagreements.nodes.map(({ decisions: [{ a, b }] }) => request(SIDES, { a: refOf(a), b: refOf(b) })),
  );
  return { ...data, sides };
}

/**
 * @param {Decision[]} decisions
 * @param {{ a: Source | null, b: Source | null }} sides
 */
function disagreement(decisions, { a, b }) {
  const [first] = decisions;
  /** @type {(name: string, verdict: Verdict) => HTMLElement} */
  const settle = (name, verdict) =>
    h(
      "button",
      { onclick: () => decide(first, verdict, "resolveDisagreement"), ...onlyFor("REVIEWER", "Deciding") },
      name,
    );
  const words = decisions.map((each) =>
    h("div.spread", decisionLine(/** @type {Json} */ (each)), each.state === "ACTIVE" && badge("in force")),
  );
  return card(
    [first.a, first.b].map(({ dataset, id }) => `${dataset} ${shortened(id, 40)}`).join(" and "),
    [
      h("div.list", words),
      h("div.ruled", a && b ? comparisonTables({ a, b }).tables : nothing("One of the two has not arrived.")),
    ],
    settle("Same…", "SAME"),
    settle("Different…", "DIFFERENT"),
  );
}

/**
 * @param {Awaited<ReturnType<typeof load>>} data
 * @param {Params} params
 */
function render(data, { after }) {
  const { nodes, pageInfo } = data.disagreements;
  return [
    reviewHeading(
      data,
      "disagreements",
      undefined,
      "Where reviewers differ, the latest word is in force until someone settles it.",
    ),
    reviewTabs(data, "disagreements"),
    nodes.map(({ decisions }, index) => disagreement(decisions, data.sides[index])),
    nodes.length
      ? h("div.row", pager(pageInfo, { after }))
      : empty("No disagreements", "A pair is listed here when reviewers' last words on it differ."),
  ];
}

export const disagreements = { load, render };
