// @ts-check
// Two source entities as rows that stand for the same thing on both sides.

import { leaves, sameJson } from "../../api/json.js";

/** @typedef {{ name: string, a: Json, b: Json, state: "agrees" | "differs" | "missing" }} Row */

/** @param {string} text */
const loosely = (text) => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "") || text;

/** @param {Json} value */
const isBlank = (value) => value == null || value === "";

/**
 * @param {Source} source
 * @returns {Map<string, Json>}
 */
function columnsOf({ data: { geometry, ...rest } }) {
  const columns = leaves(rest);
  columns.delete("_id");
  return geometry === undefined ? columns : columns.set("geometry", geometry);
}

/** @type {(name: string, a: Json, b: Json, agrees: boolean) => Row} */
const row = (name, a, b, agrees) => ({
  name,
  a,
  b,
  state: isBlank(a) || isBlank(b) ? "missing" : agrees ? "agrees" : "differs",
});

/**
 * Pairs the columns that have one name, whatever its case, spaces and punctuation.
 * @param {Map<string, Json>} left
 * @param {Map<string, Json>} right
 */
function byName(left, right) {
  const unpaired = new Set(right.keys());
  const rows = [...left].map(([name, a]) => {
    const partner = right.has(name)
      ? name
      : [...unpaired].find((other) => !left.has(other) && loosely(other) === loosely(name));
    const b = partner === undefined ? undefined : right.get(partner);
    if (partner !== undefined) unpaired.delete(partner);
    return row(
      name,
      a,
      b,
      typeof a === "string" && typeof b === "string" ? a.toLowerCase() === b.toLowerCase() : sameJson(a, b),
    );
  });
  return [...rows, ...[...unpaired].map((name) => row(name, undefined, right.get(name), false))];
}

/**
 * The fields of a merge that holds both, and apart from those the columns that no field reads.
 * With no such merge, the main rows are the columns that both have.
 * @param {{ a: Source, b: Source }} pair
 * @param {string} [preferred] The merge to go by, if it holds both.
 * @returns {{ main: Row[], others: Row[] }}
 */
export function aligned({ a, b }, preferred) {
  const merges = a.fields.map(({ merge }) => merge).filter((name) => b.fields.some(({ merge }) => merge === name));
  const chosen = merges.find((name) => name === preferred) ?? merges[0];
  const [left, right] = [a, b].map(({ fields }) => fields.filter(({ merge }) => merge === chosen));
  const [leftRest, rightRest] = [a, b].map((source, side) => {
    const read = [left, right][side].flatMap(({ columns }) => columns);
    return new Map(
      [...columnsOf(source)].filter(
        ([path]) => !read.some((column) => path === column || path.startsWith(`${column}.`)),
      ),
    );
  });
  const rest = byName(leftRest, rightRest);
  if (chosen) {
    const main = left.map(({ name, value, forms }, index) =>
      row(
        name,
        value,
        right[index].value,
        forms.some((form) => right[index].forms.includes(form)),
      ),
    );
    return { main: main.filter(({ a, b }) => !isBlank(a) || !isBlank(b)), others: rest };
  }
  const main = rest.filter(({ state }) => state !== "missing");
  return main.length ? { main, others: rest.filter(({ state }) => state === "missing") } : { main: rest, others: [] };
}
