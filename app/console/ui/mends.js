// @ts-check
// The changes to a merge's definition that mend its problems.

import { request } from "../api/client.js";
import { asList } from "../api/json.js";
import { capped } from "./capped.js";
import { confirmWrite } from "./confirmation.js";
import { h } from "./dom.js";
import { EFFECT, effectFigures } from "./effect.js";
import { number, plain, shortened } from "./format.js";
import { badge } from "./layout.js";
import { onlyFor } from "./roles.js";

export const MERGE = "{ name definition columns label keys { name fields } }";
export const PROBLEM = "{ code message field values keyName key members { dataset id } }";
const PREVIEW = `query($name: String!, $definition: JSON!) { previewMerge(name: $name, definition: $definition) ${EFFECT} }`;
const DEFINE =
  "mutation($name: String!, $definition: JSON!) { defineMerge(name: $name, definition: $definition) { stored } }";
const STORED = "{ merges { name definition } }";
const USUAL_MAX_HOLDERS = 20;

/**
 * @param {string} name The merge's.
 * @param {string} title
 * @param {string} about
 * @param {(definition: Json) => Json} change
 */
function mendButton(name, title, about, change) {
  function onclick() {
    // Read again, so that a change that someone has made meanwhile is kept.
    const mended = request(STORED).then(({ merges }) => ({
      name,
      definition: change(merges.find((/** @type {Merge} */ each) => each.name === name).definition),
    }));
    confirmWrite({
      title,
      about,
      verb: "Apply",
      done: "The definition is changed.",
      hasReason: false,
      effect: mended
        .then((variables) => request(PREVIEW, variables))
        .then(({ previewMerge }) => effectFigures(previewMerge)),
      write: async () => request(DEFINE, await mended),
    });
  }
  return h("button.small", { onclick, ...onlyFor("ADMIN", "Changing a definition") }, `${title}…`);
}

/**
 * A key of expressions is named by their whole text. This gives only the properties that they read.
 * @param {string | null} name
 */
export function keyTitle(name) {
  const paths =
    name && /["=]/.test(name) ? [...name.matchAll(/\w\.(\w[^",\]=]*)/g)].map(([, path]) => path.trim()) : [];
  return shortened([...new Set(paths)].join(", ") || (name ?? ""), 40);
}

/**
 * A button for each field of a key. A key of expressions has no field that could ignore a value.
 * @param {Merge} merge
 * @param {string | null} keyName
 * @param {Json} key
 */
export function ignoreButtons(merge, keyName, key) {
  const fields = merge.keys.find(({ name }) => name === keyName)?.fields ?? [];
  const values = asList(key);
  // A long key comes cut short, and ignoring that would do nothing.
  if (values.length !== fields.length || plain(key).endsWith("…")) return [];
  return fields.map((field, index) =>
    mendButton(
      merge.name,
      `Ignore this ${field}`,
      `${plain(values[index])} will count as no ${field}, however it is spelled. It then joins nothing, and is left out of the merged table.`,
      (definition) => {
        const written = definition.fields[field] ?? {};
        const ignore = [...asList(written.ignore), values[index]];
        return { ...definition, fields: { ...definition.fields, [field]: { ...written, ignore } } };
      },
    ),
  );
}

/**
 * @param {Merge} merge
 * @param {Problem} problem
 */
function mends(merge, { code, field, values }) {
  if (code === "id_collision" || code === "large_composite") {
    const about = "Every entity gets a new id, which it then keeps. The old ids lead to the new ones.";
    return mendButton(merge.name, "Use stable ids", about, (definition) => ({ ...definition, identity: "stable" }));
  }
  // With two values it is about `unique`, and neither of them is at fault.
  if (code === "blocked_join" && values.length === 1) return ignoreButtons(merge, field, values[0]);
  if (!["common_key", "suspect_key", "max_merged"].includes(code) || !values.length) return null;
  const ignoring = ignoreButtons(merge, field, values[0]);
  if (ignoring.length || merge.definition.max_holders) return ignoring;
  const about = `A value that more than ${USUAL_MAX_HOLDERS} entities hold will join none of them.`;
  return mendButton(merge.name, "Pass over common values", about, (definition) => ({
    ...definition,
    max_holders: USUAL_MAX_HOLDERS,
  }));
}

/**
 * One value can block many joins, and those problems share a line.
 * @param {Merge} merge
 * @param {Problem[]} problems
 * @param {(problem: Problem) => unknown} more What else to offer for each.
 */
export function mendableProblems(merge, problems, more = () => null) {
  const alike = Map.groupBy(problems, ({ message, keyName, key }) => (keyName ? `${keyName} ${plain(key)}` : message));
  /** @param {Problem[]} group */
  const line = ([first, ...rest]) =>
    h(
      "div.spread",
      h(
        "div",
        badge(first.code, "warn"),
        " ",
        shortened(first.message, 600),
        rest.length > 0 && h("span.muted", ` · and ${number(rest.length)} more about this value`),
      ),
      h("div.row", more(first), mends(merge, first)),
    );
  return h("div.list", capped([...alike.values()], 8, line));
}
