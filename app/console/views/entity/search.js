// @ts-check

import { request } from "../../api/client.js";
import { go, href, hrefWith } from "../../shell/address.js";
import { h } from "../../ui/dom.js";
import { downloadButton, MERGE_TABLES } from "../../ui/downloads.js";
import { counted } from "../../ui/format.js";
import { field, form, select } from "../../ui/forms.js";
import { card, heading, tabs } from "../../ui/layout.js";
import { buttonLink, link } from "../../ui/links.js";
import { MERGE } from "../../ui/mends.js";
import { pager, whereOf } from "../../ui/search_form.js";
import { empty } from "../../ui/states.js";
import { entityGrid, LISTED } from "./entity_grid.js";

/** @typedef {import("./entity_grid.js").Listed} Listed */

const QUERY = `query($merge: String!, $search: String, $where: [Where!], $order: EntityOrder!, $min: Int, $max: Int, $problem: String, $after: String, $id: String!, $byId: Boolean!) {
  merge(name: $merge) { ... ${MERGE} problems { code } }
  entity(merge: $merge, id: $id) @include(if: $byId) ${LISTED}
  entities(merge: $merge, search: $search, where: $where, order: $order, minSize: $min, maxSize: $max, problem: $problem, first: 25, after: $after) {
    totalCount nodes ${LISTED} pageInfo { hasNextPage endCursor }
  }
}`;

/** @param {Params} params */
async function load(params) {
  /** @type {{ merges: Merge[] }} */
  const { merges } = await request("{ merges { name } }");
  const merge = params.merge ?? merges[0]?.name;
  if (!merge) return null;
  const { q = "", path, after, order = "ID", min, max, problem } = params;
  const text = path ? { where: whereOf({ q, path }) } : { search: q };
  const filters = { min: min && Number(min), max: max && Number(max), problem };
  const byId = Boolean(q) && !(path || after || min || max || problem);
  /** @type {{ merge: Merge & { problems: Problem[] }, entity?: Listed, entities: Page<Listed> }} */
  const found = await request(QUERY, { merge, ...text, ...filters, order, after, id: q, byId });
  return { merges, ...found };
}

/**
 * @param {Problem[]} problems
 * @param {Params} params
 */
function filters(problems, params) {
  /** @type {(name: string, attributes: object) => HTMLInputElement} */
  const input = (name, attributes) => h("input", { name, value: params[name], ...attributes });
  const codes = [...new Set([...problems.map(({ code }) => code), params.problem ?? "any"])].filter(
    (code) => code !== "any",
  );
  return form(
    (/** @type {Params} */ values) => go(hrefWith({ ...values, after: null })),
    field(
      "Find",
      input("q", { type: "search", placeholder: "Words in any order, or an id", "aria-keyshortcuts": "/" }),
    ),
    field("In the field", input("path", { placeholder: "Any" })),
    field("Members from", input("min", { type: "number", min: 1, max: 1e9 })),
    field("Members up to", input("max", { type: "number", min: 1, max: 1e9 })),
    field("Problem", select({ name: "problem" }, [["", "All"], ["any", "Any problem"], ...codes], params.problem)),
    h("button.primary", "Search"),
  );
}

/**
 * @param {string} title
 * @param {string[]} orders The descending one, and the ascending one.
 * @param {string | undefined} current
 */
function sortable(title, [down, up], current) {
  const [sort, arrow] = current === down ? ["descending", " ↓"] : current === up ? ["ascending", " ↑"] : [null, " ↕"];
  const target = hrefWith({ order: current === down ? up : down, after: null });
  return h(
    "th",
    { scope: "col", "aria-sort": sort },
    h("a", { href: target }, title, h("span", { "aria-hidden": "true" }, arrow)),
  );
}

/**
 * @param {Awaited<ReturnType<typeof load>>} data
 * @param {Params} params
 */
function render(data, params) {
  if (!data?.merge)
    return [heading("Entities"), empty("There is no merge yet", link("Make one from some files", "import"))];
  const {
    merges,
    merge,
    entity,
    entities: { nodes, totalCount, pageInfo },
  } = data;
  const onlyById = entity && !nodes.some(({ id }) => id === entity.id) ? [entity] : [];
  const measures = [
    sortable("Members", ["LARGEST", "SMALLEST"], params.order),
    sortable("Modified", ["NEWEST", "OLDEST"], params.order),
  ];
  const isNarrowed = params.q || params.min || params.max || params.problem;
  return [
    heading(
      "Entities",
      "One row for each thing, merged from every source that knows it.",
      buttonLink("Health", href("health", { merge: merge.name })),
      buttonLink("Definition", href("merge", { name: merge.name })),
      downloadButton(merge.name, MERGE_TABLES),
    ),
    tabs(
      "Merges",
      merges.map(({ name }) => ({
        name,
        href: href("entities", { merge: name, q: params.q }),
        current: name === merge.name,
      })),
    ),
    filters(merge.problems, params),
    onlyById.length || nodes.length
      ? card(
          counted(totalCount + onlyById.length, "entity", "entities"),
          entityGrid(merge, [...onlyById, ...nodes], measures),
          pager(pageInfo, { after: params.after }),
        )
      : empty(
          "No entity found",
          isNarrowed
            ? "Try fewer words or filters. To find the middle of a word, name its field."
            : "Load entities into this merge's datasets.",
        ),
  ];
}

export const entities = { load, render };
