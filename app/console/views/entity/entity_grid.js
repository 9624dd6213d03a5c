// @ts-check

import { cell, columnsOf, grid } from "../../ui/cells.js";
import { h } from "../../ui/dom.js";
import { number, time } from "../../ui/format.js";
import { badge } from "../../ui/layout.js";
import { link } from "../../ui/links.js";

/** @typedef {Entity & { problems: { code: string }[] }} Listed */

export const LISTED = "{ id label numberOfSources modifiedAt data problems { code } }";

/**
 * @param {Merge} merge
 * @param {Listed[]} entities
 * @param {unknown[]} measures The titles of the columns for size and time.
 */
export function entityGrid(merge, entities, measures = ["Members", "Modified"]) {
  const all = merge.columns.length
    ? merge.columns
    : columnsOf(
        entities.map(({ data }) => data),
        7,
      );
  const columns = all.filter((name) => name !== merge.label);
  const rows = entities.map(({ id, label, numberOfSources, modifiedAt, data, problems }) => [
    [
      link(label, "entity", { merge: merge.name, id }),
      [...new Set(problems.map(({ code }) => code))].map((code) => [" ", badge(code, "warn")]),
    ],
    number(numberOfSources),
    ...columns.map((name) => cell(data[name])),
    h("span.muted", time(modifiedAt)),
  ]);
  return grid("Entities", [merge.label ?? "Id", measures[0], ...columns, measures[1]], rows);
}
