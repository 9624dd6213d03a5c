// @ts-check
// The grid of members by fields, and what can be done from it.

import { request } from "../../api/client.js";
import { EVIDENCE, refKey, refOf } from "../../api/selections.js";
import { hasRole } from "../../api/viewer.js";
import { hrefWith } from "../../shell/address.js";
import { cell, columnsOf, grid } from "../../ui/cells.js";
import { split } from "../../ui/corrections.js";
import { openDialog } from "../../ui/dialog.js";
import { h } from "../../ui/dom.js";
import { number } from "../../ui/format.js";
import { badge, card } from "../../ui/layout.js";
import { buttonLink, pairLinks, sourceLink } from "../../ui/links.js";
import { onlyFor } from "../../ui/roles.js";
import { awaited, nothing } from "../../ui/states.js";
import { evidenceList } from "./evidence.js";
import { MEMBERS_A_PAGE } from "./load.js";
import { pinButton } from "./pins.js";
import { mergeWithAnother, splitByValue } from "./regrouping.js";

const EXPLAIN = `query($merge: String!, $a: SourceRef!, $b: SourceRef!, $asOf: AsOf) {
  explain(merge: $merge, a: $a, b: $b, asOf: $asOf) ${EVIDENCE}
}`;

/**
 * @param {Ref} a
 * @param {Ref} b
 * @param {Params} params
 */
function explain(a, b, { merge, at }) {
  const chain = request(EXPLAIN, { merge, a: refOf(a), b: refOf(b), asOf: at && { position: Number(at) } }).then(
    ({ explain: edges }) => (edges ? evidenceList(edges, at) : nothing("They are no longer merged.")),
  );
  openDialog("Why they are merged", h("p", "The shortest chain between ", pairLinks({ a, b }, at)), awaited(chain));
}

/**
 * @param {number} skip
 * @param {number} total
 */
const pages = (skip, total) => [
  `${number(skip + 1)}–${number(Math.min(skip + MEMBERS_A_PAGE, total))} of ${number(total)}`,
  buttonLink("Previous", skip > 0 && hrefWith({ skip: Math.max(skip - MEMBERS_A_PAGE, 0) })),
  buttonLink("Next", skip + MEMBERS_A_PAGE < total && hrefWith({ skip: skip + MEMBERS_A_PAGE })),
];

/**
 * @param {Source} member
 * @param {string} name
 */
const valueOf = ({ fields, data }, name) =>
  (fields.find((field) => field.name === name) ?? { value: data[name] }).value;

/**
 * @param {Merge} merge
 * @param {WholeEntity} entity
 * @param {HTMLInputElement[]} boxes One for each member on the page.
 */
function actions(merge, entity, boxes) {
  const chosen = () => entity.members.filter((_, index) => boxes[index].checked).map(refOf);
  const splitOff = h(
    "button",
    {
      onclick: () => split(merge.name, entity.id, { groups: [chosen()] }),
      ...onlyFor("REVIEWER", "Splitting"),
      disabled: true,
    },
    "Split off the ticked…",
  );
  for (const box of boxes)
    box.onchange = () =>
      (splitOff.disabled = !hasRole("REVIEWER") || [0, entity.numberOfSources].includes(chosen().length));
  const hasValues = merge.columns.length > 0 || merge.keys.length > 0;
  return h(
    "div.padded.row.ruled",
    entity.numberOfSources > 1 && [
      splitOff,
      hasValues &&
        h(
          "button",
          { onclick: () => splitByValue(merge, entity), ...onlyFor("REVIEWER", "Splitting") },
          "Split by a value…",
        ),
    ],
    h(
      "button",
      { onclick: () => mergeWithAnother(merge, entity), ...onlyFor("REVIEWER", "Merging") },
      "Merge with another…",
    ),
  );
}

/**
 * @param {Merge} merge
 * @param {WholeEntity} entity
 * @param {Params} params
 */
export function members(merge, entity, params) {
  const { id, data, members: page, target, numberOfSources, provenance } = entity;
  const [at, skip] = [params.at, Number(params.skip ?? 0)];
  const canChange = !at && !entity.deleted;
  const columns = merge.columns.length ? merge.columns : columnsOf([data, ...page.map((member) => member.data)], 20);
  const origins = new Map(provenance.map((each) => [each.property, each]));
  const boxes = page.map((member) =>
    h("input", { type: "checkbox", "aria-label": `Tick ${member.dataset} ${member.id}` }),
  );

  /** @param {string} property */
  function mergedCell(property) {
    const made = origins.get(property)?.pin;
    const offered = page.map((member) => valueOf(member, property));
    return h(
      "td",
      cell(data[property]),
      h(
        "div",
        made && [badge("pinned", "info"), " "],
        canChange && pinButton({ merge: merge.name, id, property }, offered, made),
      ),
    );
  }

  /** @type {(member: Source, name: string) => HTMLElement} */
  function memberCell(member, name) {
    const wins = origins.get(name)?.sources.some((source) => refKey(source) === refKey(member));
    return h(
      wins ? "td.wins" : "td",
      wins && h("span.tick", { role: "img", "aria-label": "Wins:" }, "✓"),
      cell(valueOf(member, name)),
    );
  }

  const rows = page.map((member, index) =>
    h(
      "tr",
      h("th", { scope: "row" }, canChange && numberOfSources > 1 && boxes[index], sourceLink(member, at)),
      columns.map((name) => memberCell(member, name)),
      h(
        "td",
        refKey(member) === refKey(target)
          ? badge("target")
          : h("button.small", { onclick: () => explain(target, member, params) }, "Explain"),
      ),
    ),
  );
  const merged = h("tr.merged", h("th", { scope: "row" }, "Merged"), columns.map(mergedCell), h("td"));
  return card(
    "Members",
    [
      grid("Members by fields", ["Source", ...columns, "Joined by"], [merged, rows].flat()),
      canChange && actions(merge, entity, boxes),
    ],
    h("span", "✓ marks the values that won"),
    (skip > 0 || numberOfSources > MEMBERS_A_PAGE) && pages(skip, numberOfSources),
  );
}
