// @ts-check
// What a merge's definition would do.

import { cell, columnsOf, grid } from "./cells.js";
import { h } from "./dom.js";
import { number, shortened } from "./format.js";
import { messageList } from "./loads.js";
import { problemList } from "./problems.js";
import { table } from "./table.js";

export const EFFECT = `{
  added changed replaced entityCount warnings problems { code message }
  largest { label size } topKeys { space value count } sample { size data }
}`;

/**
 * @typedef {object} Effect
 * @property {number} added
 * @property {number} changed
 * @property {number} replaced
 * @property {number} entityCount
 * @property {string[]} warnings
 * @property {Problem[]} problems
 * @property {{ label: string, size: number }[]} largest
 * @property {{ space: string, value: string, count: number }[]} topKeys
 * @property {{ size: number, data: Record<string, Json> }[]} sample
 */

/** @param {Record<string, number>} counts */
export const figures = (counts) =>
  h(
    "div.figures",
    Object.entries(counts).map(([name, count]) =>
      h("div", h("strong.large", number(count)), " ", h("span.muted", name)),
    ),
  );

/** @param {Effect} effect */
export const effectFigures = ({ added, changed, replaced, entityCount, warnings, problems }) => [
  figures({ added, changed, replaced, "entities in all": entityCount }),
  messageList("warn", warnings),
  problemList(problems),
];

/** @param {Effect} effect */
export const effectTops = ({ largest, topKeys }) => [
  largest.length > 0 &&
    table(
      ["Largest entities", "#Members"],
      largest.slice(0, 5).map(({ label, size }) => [shortened(label, 60), number(size)]),
    ),
  topKeys.length > 0 &&
    table(
      ["Values that join the most", "#Holders"],
      topKeys
        .slice(0, 5)
        .map(({ space, value, count }) => [
          [h("span.muted", shortened(space, 30)), " ", h("code", value)],
          number(count),
        ]),
    ),
];

/** @param {Effect} effect */
export function effectSample({ sample }) {
  const columns = columnsOf(
    sample.map(({ data }) => data),
    12,
  );
  return grid(
    "Sample rows",
    ["Members", ...columns],
    sample.map(({ size, data }) => [number(size), ...columns.map((name) => cell(data[name]))]),
  );
}
