// @ts-check

import { h } from "../../ui/dom.js";
import { counted } from "../../ui/format.js";
import { card } from "../../ui/layout.js";
import { sourceLink } from "../../ui/links.js";
import { rawJson, value } from "../../ui/value.js";
import { aligned } from "./alignment.js";
import { withDifferencesMarked } from "./differences.js";

/** @typedef {import("./alignment.js").Row} Row */

const SIGNS = { agrees: "=", differs: "≠", missing: "" };

/** @param {Json} json */
const shown = (json) => (json?.coordinates ? rawJson(String(json.type), json) : value(json ?? undefined));

/** @param {Row} row */
export const markedTexts = ({ a, b, state }) =>
  state === "differs" && typeof a === "string" && typeof b === "string" && withDifferencesMarked(a, b);

/** @param {Row} row */
function line(row) {
  const { name, a, b, state } = row;
  const marked = markedTexts(row);
  const sides = marked ? marked.map((text) => h("span.text", text)) : [shown(a), shown(b)];
  const sign = SIGNS[state] && h("span.mark", { role: "img", "aria-label": state }, SIGNS[state]);
  return h(
    `tr.${state}`,
    h("th", { scope: "row" }, name, sign),
    sides.map((side) => h("td", side)),
  );
}

/**
 * @param {Pair} pair
 * @param {string} title
 * @param {Row[]} rows
 */
const sideBySide = ({ a, b }, title, rows) =>
  h(
    "table.comparison",
    h(
      "thead",
      h("tr", h("th", title), h("th", h("span.swatch.a"), sourceLink(a)), h("th", h("span.swatch.b"), sourceLink(b))),
    ),
    h("tbody", rows.map(line)),
  );

/**
 * @param {{ a: Source, b: Source }} pair
 * @param {string} [merge]
 */
export function comparisonTables(pair, merge) {
  const { main, others } = aligned(pair, merge);
  const count = (/** @type {Row["state"]} */ wanted) => main.filter(({ state }) => state === wanted).length;
  return {
    summary:
      `Agrees in ${count("agrees")}, differs in ${count("differs")}` +
      (count("missing") ? `, lacks ${count("missing")}` : ""),
    tables: [
      sideBySide(pair, "Field", main),
      others.length > 0 &&
        h("details.others", h("summary", counted(others.length, "other column")), sideBySide(pair, "Column", others)),
    ],
  };
}

/**
 * @param {{ a: Source, b: Source }} pair
 * @param {string} [merge]
 */
export function comparison(pair, merge) {
  const { summary, tables } = comparisonTables(pair, merge);
  return card("The pair", tables, summary);
}
