// @ts-check
// Choosing how to split an entity, or what to merge it with.

import { request } from "../../api/client.js";
import { REF } from "../../api/selections.js";
import { columnsOf, textOf } from "../../ui/cells.js";
import { decide, split } from "../../ui/corrections.js";
import { openDialog } from "../../ui/dialog.js";
import { fill, h } from "../../ui/dom.js";
import { counted, shortened } from "../../ui/format.js";
import { field, form, select } from "../../ui/forms.js";
import { keyTitle } from "../../ui/mends.js";
import { awaited, nothing } from "../../ui/states.js";

/** @typedef {Entity & { target: Ref }} Found */

const FOUND = `{ id label numberOfSources data target ${REF} }`;
const SEARCH = `query($merge: String!, $text: String!) {
  entity(merge: $merge, id: $text) ${FOUND}
  entities(merge: $merge, search: $text, first: 9) { nodes ${FOUND} }
}`;

/**
 * @param {Merge} merge
 * @param {WholeEntity} entity
 */
export function splitByValue(merge, entity) {
  const names = Object.keys(merge.definition.fields ?? {});
  const keys = names.length ? names : merge.keys.map(({ name }) => [name, keyTitle(name)]);
  openDialog(
    "Split by a value",
    h("p", "Members with different values come apart. You see the effect before anything changes."),
    form(
      (/** @type {{ key: string }} */ { key }) => split(merge.name, entity.id, { key }),
      field("Field or key", select({ name: "key", autofocus: true }, keys)),
      h("button.primary", "Preview"),
    ),
  );
}

/**
 * @param {Merge} merge
 * @param {WholeEntity} entity
 */
export function mergeWithAnother(merge, entity) {
  const results = h("div", { "aria-live": "polite" });

  /** @param {Found} other */
  function line({ label, numberOfSources, data, target }) {
    const gist = columnsOf([data], 6)
      .filter((name) => name !== merge.label)
      .map((name) => textOf(data[name]))
      .join(" · ");
    return h(
      "div.spread",
      h(
        "div",
        h("strong", shortened(label, 60)),
        " ",
        h("span.muted", counted(numberOfSources, "member")),
        h("div.muted", shortened(gist, 140)),
      ),
      h(
        "button.small",
        { onclick: () => decide({ a: entity.target, b: target }, "SAME"), "aria-label": `Merge with ${label}…` },
        "Merge…",
      ),
    );
  }

  /** @param {Params} values */
  function search({ text = "" }) {
    const found = request(SEARCH, { merge: merge.name, text }).then(({ entity: byId, entities }) => {
      /** @type {Map<string, Found>} */
      const others = new Map(
        [byId, ...entities.nodes].filter((each) => each && each.id !== entity.id).map((each) => [each.id, each]),
      );
      return others.size ? h("div.list", [...others.values()].map(line)) : nothing("No other entity has these words.");
    });
    fill(results, awaited(found));
  }

  const text = h("input", {
    name: "text",
    type: "search",
    value: merge.label && entity.label,
    autofocus: true,
    required: true,
  });
  openDialog(
    "Merge with another entity",
    form(search, field("Find it by words or by id", text), h("button.primary", "Search")),
    results,
  );
  if (text.value) search({ text: text.value });
}
