// @ts-check
// Documents as the rows of a table.

import { asList, isObject } from "../api/json.js";
import { h } from "./dom.js";
import { number, plain, shortened } from "./format.js";

const ITEMS_SHOWN = 3;

/**
 * One line of text for any value.
 * @param {Json} value
 * @returns {string}
 */
export function textOf(value) {
  const items = asList(value ?? undefined);
  const texts = items
    .slice(0, ITEMS_SHOWN)
    .map((item) => (isObject(item) && item.coordinates ? item.type : plain(item)));
  return texts.join(", ") + (items.length > ITEMS_SHOWN ? ` and ${number(items.length - ITEMS_SHOWN)} more` : "");
}

/** @param {Json} value */
export function cell(value) {
  const text = textOf(value);
  return text
    ? h("span.cell", { title: text.length > 24 && shortened(text, 500) }, shortened(text, 120))
    : h("span.muted", "—");
}

/**
 * The properties that the most documents have, in the order of the fullest document.
 * @param {Record<string, Json>[]} documents
 * @param {number} most
 */
export function columnsOf(documents, most) {
  const lists = documents.map((each) => Object.keys(each).filter((name) => !/^[_$]/.test(name)));
  const names = lists.toSorted((a, b) => b.length - a.length).flat();
  const holders = [...Map.groupBy(names, (name) => name)];
  const common = holders.toSorted(([, a], [, b]) => b.length - a.length).slice(0, most);
  return holders.filter((each) => common.includes(each)).map(([name]) => name);
}

/**
 * A table as wide as its data, which scrolls by keyboard too. A title is text or a whole `th`.
 * @param {string} name
 * @param {unknown[]} titles
 * @param {unknown[]} rows Each a list of cells, or a whole `tr`.
 */
export function grid(name, titles, rows) {
  const header = titles.map((title) =>
    title instanceof HTMLTableCellElement ? title : h("th", { scope: "col" }, title),
  );
  const body = rows.map((row) =>
    Array.isArray(row)
      ? h(
          "tr",
          row.map((content) => h("td", content)),
        )
      : row,
  );
  return h(
    "div.scrolls",
    { tabindex: 0, role: "group", "aria-label": name },
    h("table.grid", h("thead", h("tr", header)), h("tbody", body)),
  );
}
