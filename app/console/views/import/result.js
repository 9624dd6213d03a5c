// @ts-check

import { request } from "../../api/client.js";
import { h } from "../../ui/dom.js";
import { downloadForm, MERGE_TABLES } from "../../ui/downloads.js";
import { counted } from "../../ui/format.js";
import { card } from "../../ui/layout.js";
import { link } from "../../ui/links.js";
import { MERGE } from "../../ui/mends.js";
import { entityGrid, LISTED } from "../entity/entity_grid.js";
import { stepHeading } from "./steps.js";

const QUERY = `query($merge: String!) {
  merge(name: $merge) ${MERGE}
  entities(merge: $merge, order: LARGEST, first: 10) { totalCount nodes ${LISTED} }
}`;

/**
 * @param {Params} params
 * @returns {Promise<{ merge: Merge, entities: Page<import("../entity/entity_grid.js").Listed> }>}
 */
const load = ({ merge = "" }) => request(QUERY, { merge });

/** @param {Awaited<ReturnType<typeof load>>} data */
const render = ({ merge, entities }) => [
  stepHeading("Result", "Your table", [
    "The largest entities come first. If one looks wrong, open it, or check the merge's ",
    link("health", "health", { merge: merge.name }),
    ".",
  ]),
  card("Download", h("div.padded", downloadForm(merge.name, MERGE_TABLES))),
  card(
    counted(entities.totalCount, "entity", "entities"),
    entityGrid(merge, entities.nodes),
    link("See them all", "entities", { merge: merge.name }),
  ),
];

export const result = { load, render };
