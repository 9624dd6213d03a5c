// @ts-check
// Candidates as a list, to filter and to decide on together.

import { request } from "../../api/client.js";
import { CANDIDATE, REF } from "../../api/selections.js";
import { hasRole } from "../../api/viewer.js";
import { histogram } from "../../figures/histogram.js";
import { legend } from "../../figures/graph.js";
import { go, hrefWith } from "../../shell/address.js";
import { columnsOf, grid, textOf } from "../../ui/cells.js";
import { decideAll } from "../../ui/corrections.js";
import { openDialog } from "../../ui/dialog.js";
import { h } from "../../ui/dom.js";
import { counted, number, percent, shortened } from "../../ui/format.js";
import { field, form, select } from "../../ui/forms.js";
import { card } from "../../ui/layout.js";
import { sourceLink } from "../../ui/links.js";
import { onlyFor } from "../../ui/roles.js";
import { pager } from "../../ui/search_form.js";
import { empty } from "../../ui/states.js";
import { toast } from "../../ui/toast.js";
import { aligned } from "./alignment.js";
import { comparison, markedTexts } from "./comparison.js";
import { confidence } from "./confidence.js";
import { COUNTS, mergeOf, reviewHeading, reviewTabs } from "./tabs.js";

/**
 * @typedef {{ open: number, approved: number, rejected: number }} Bin
 * @typedef {import("./tabs.js").Counts & { spreads: { name: string, confidences: Bin[] }[], candidates: Page<Candidate> }} Listing
 */

const [BINS, MOST_AT_ONCE, FIELDS_SHOWN] = [20, 1000, 5];
const STATES = [
  ["OPEN", "To review"],
  ["APPROVED", "Merged"],
  ["REJECTED", "Kept apart"],
];
const DECLARED = "$matcher: String, $state: CandidateState, $low: Float, $high: Float";
const PASSED = "matcher: $matcher, state: $state, minConfidence: $low, belowConfidence: $high, likeliestFirst: true";
const QUERY = `query(${DECLARED}, $after: String) {
  ${COUNTS}
  spreads: matchers { name confidences(bins: ${BINS}) { open approved rejected } }
  candidates(${PASSED}, first: 25, after: $after) { totalCount nodes ${CANDIDATE} pageInfo { hasNextPage endCursor } }
}`;
const EVERY_PAIR = `query(${DECLARED}) { candidates(${PASSED}, first: ${MOST_AT_ONCE}) { nodes { a ${REF} b ${REF} } } }`;

/** @param {Params} params */
const variablesOf = ({ matcher, state = "OPEN", low, high }) => ({
  matcher,
  state,
  low: low && Number(low) / 100,
  high: Number(high) < 100 ? Number(high) / 100 : null,
});

/**
 * @param {Params} params
 * @returns {Promise<Listing>}
 */
const load = (params) => request(QUERY, { ...variablesOf(params), after: params.after });

/**
 * @param {Listing["spreads"]} spreads
 * @param {Params} params
 */
function spread(spreads, params) {
  const shown = spreads.filter(({ name }) => [undefined, name].includes(params.matcher));
  const bars = Array.from({ length: BINS }, (_, step) => {
    const [low, high] = [step, step + 1].map((edge) => (edge * 100) / BINS);
    const count = (/** @type {keyof Bin} */ state) =>
      shown.reduce((sum, { confidences }) => sum + confidences[step][state], 0);
    const parts = { warn: count("open"), good: count("approved"), bad: count("rejected") };
    const isChosen =
      Boolean(params.low || params.high) && low >= Number(params.low ?? 0) && high <= Number(params.high ?? 100);
    const description = `${low} to ${high}%: ${number(parts.warn)} to review, ${number(parts.good)} merged, ${number(parts.bad)} kept apart`;
    return { tick: step % 2 ? "" : `${low}`, parts, isChosen, description, href: hrefWith({ low, high, after: null }) };
  });
  return card(
    "Confidence, in percent",
    histogram("Pairs by confidence", bars),
    legend({ warn: "to review", good: "merged", bad: "kept apart" }),
  );
}

/** @param {Params} params */
function filters(params) {
  const bound = (/** @type {string} */ name) =>
    h("input", { name, type: "number", min: 0, max: 100, step: "any", value: params[name] });
  return form(
    (/** @type {Params} */ values) => go(hrefWith({ ...values, after: null })),
    field("State", select({ name: "state" }, STATES, params.state)),
    field("From %", bound("low")),
    field("Below %", bound("high")),
    h("button.primary", "Filter"),
  );
}

/** @param {import("./alignment.js").Row | undefined} row */
function bothValues(row) {
  const sides =
    (row && markedTexts(row)) || [row?.a, row?.b].map((value) => shortened(textOf(value), 60) || h("span.muted", "—"));
  return h(
    "div.paired",
    sides.map((side) => h("span.cell", side)),
  );
}

/**
 * Its columns are the fields that the most pairs have on both sides.
 * @param {Listing} data
 * @param {HTMLInputElement[]} boxes
 */
function pairGrid(data, boxes) {
  const { nodes } = data.candidates;
  const fields = nodes.map((each) => aligned(each, mergeOf(data, each.matcher)).main);
  const inBoth = fields.map((rows) =>
    Object.fromEntries(rows.filter(({ state }) => state !== "missing").map(({ name }) => [name, true])),
  );
  const columns = columnsOf(inBoth, FIELDS_SHOWN);
  const rows = nodes.map((candidate, index) => {
    const { a, b } = candidate;
    const compare = () =>
      openDialog("Compare", comparison(candidate, mergeOf(data, candidate.matcher)), confidence(candidate));
    return [
      h(
        "div.choice",
        boxes[index],
        h(
          "button.small",
          { onclick: compare, "aria-label": `${percent(candidate.confidence)}: compare ${a.id} and ${b.id}` },
          percent(candidate.confidence),
        ),
      ),
      h("div.paired", sourceLink(a), sourceLink(b)),
      ...columns.map((column) => bothValues(fields[index].find(({ name }) => name === column))),
    ];
  });
  return grid("Pairs", ["Confidence", "Sources", ...columns], rows);
}

/**
 * @param {Page<Candidate>} candidates
 * @param {HTMLInputElement[]} boxes
 * @param {Params} params
 */
function bulkControls({ nodes, totalCount }, boxes, params) {
  const everything = h("input", { type: "checkbox" });
  const ticked = () => nodes.filter((_, index) => boxes[index].checked);
  /** @param {Verdict} verdict */
  async function settle(verdict) {
    decideAll(
      everything.checked ? (await request(EVERY_PAIR, variablesOf(params))).candidates.nodes : ticked(),
      verdict,
    );
  }
  const buttons = /** @type {const} */ ([
    ["Same…", "SAME"],
    ["Different…", "DIFFERENT"],
  ]).map(([name, verdict]) =>
    h(
      "button",
      {
        onclick: () => settle(verdict).catch((error) => toast(error.message)),
        ...onlyFor("REVIEWER", "Deciding"),
        disabled: true,
      },
      name,
    ),
  );
  const enable = () => buttons.forEach((button) => (button.disabled = !ticked().length || !hasRole("REVIEWER")));
  everything.onchange = () => {
    for (const box of boxes) box.checked = everything.checked;
    enable();
  };
  for (const box of boxes) {
    box.onchange = () => {
      everything.checked = false;
      enable();
    };
  }
  const scope =
    totalCount > MOST_AT_ONCE
      ? `The likeliest ${number(MOST_AT_ONCE)} that meet the filters`
      : `All ${number(totalCount)} that meet the filters`;
  return h("div.padded.row", h("label.choice", everything, scope), buttons);
}

/**
 * @param {Listing} data
 * @param {Params} params
 */
function render(data, params) {
  const { nodes, totalCount, pageInfo } = data.candidates;
  const boxes = nodes.map(({ a, b }) => h("input", { type: "checkbox", "aria-label": `Tick ${a.id} and ${b.id}` }));
  return [
    reviewHeading(data, "pairs", params.matcher, "Choose a range of confidence, and decide on many pairs at once."),
    reviewTabs(data, "pairs", params.matcher),
    spread(data.spreads, params),
    filters(params),
    nodes.length
      ? card(
          counted(totalCount, "pair"),
          [bulkControls(data.candidates, boxes, params), pairGrid(data, boxes)],
          pager(pageInfo, { after: params.after }),
        )
      : empty("No pairs", "None meets these filters."),
  ];
}

export const pairs = { load, render };
