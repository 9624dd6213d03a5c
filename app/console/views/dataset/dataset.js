// @ts-check

import { request } from "../../api/client.js";
import { href, hrefWith } from "../../shell/address.js";
import { cell, columnsOf, grid } from "../../ui/cells.js";
import { h } from "../../ui/dom.js";
import { downloadButton } from "../../ui/downloads.js";
import { counted, time } from "../../ui/format.js";
import { card, heading, tabs } from "../../ui/layout.js";
import { buttonLink, link } from "../../ui/links.js";
import { LOAD, loadFacts, loadTitle, undoButton } from "../../ui/loads.js";
import { pager } from "../../ui/search_form.js";
import { empty, nothing } from "../../ui/states.js";

const LOADS_A_PAGE = 5;
const QUERY = `query($name: String!, $scope: String!, $after: String, $before: ID) {
  rows: sourceEntities(dataset: $name, first: 15, after: $after) { totalCount nodes { id data } pageInfo { hasNextPage endCursor } }
  loads(scope: $scope, first: ${LOADS_A_PAGE + 1}, before: $before) ${LOAD}
}`;

/** @param {Params} params */
async function load({ name, after, before }) {
  /** @type {{ datasets: { name: string }[] }} */
  const { datasets } = await request("{ datasets { name } }");
  name ??= datasets[0]?.name;
  if (!name) return null;
  /** @type {{ rows: Page<Source>, loads: Load[] }} */
  const found = await request(QUERY, { name, scope: `dataset:${name}`, after, before });
  return { datasets, name, ...found };
}

/**
 * @param {string} dataset
 * @param {Source[]} rows
 */
function rowGrid(dataset, rows) {
  const columns = columnsOf(
    rows.map(({ data }) => data),
    30,
  );
  return grid(
    "The dataset's rows",
    ["Id", ...columns],
    rows.map(({ id, data }) => [link(id, "source", { dataset, id }), ...columns.map((name) => cell(data[name]))]),
  );
}

/** @param {Load} each */
const loadLine = (each) =>
  h(
    "div.spread",
    h(
      "div",
      h("strong", link(loadTitle(each), "audit", { load: each.id })),
      h("span.muted", " · ", each.actor, " · ", time(each.recordedAt)),
      h("div", loadFacts(each)),
    ),
    undoButton(each),
  );

/**
 * @param {Awaited<ReturnType<typeof load>>} data
 * @param {Params} params
 */
function render(data, params) {
  if (!data) return [heading("Datasets"), empty("There is no dataset yet", link("Add some files", "import"))];
  const { datasets, name, rows, loads } = data;
  const shown = loads.slice(0, LOADS_A_PAGE);
  return [
    heading(
      "Datasets",
      "Each source's own rows, and the loads that brought them.",
      buttonLink("Add a file", href("import", { dataset: name })),
      downloadButton(name, [["source", "The dataset's rows"]]),
    ),
    tabs(
      "Datasets",
      datasets.map((each) => ({
        name: each.name,
        href: href("dataset", { name: each.name }),
        current: each.name === name,
      })),
    ),
    card(
      counted(rows.totalCount, "row"),
      rows.nodes.length ? rowGrid(name, rows.nodes) : nothing("It has no live rows."),
      pager(rows.pageInfo, { after: params.after }),
    ),
    card(
      "Loads",
      h("div.list", shown.map(loadLine)),
      (params.before || loads.length > shown.length) && [
        buttonLink("Newest", params.before && hrefWith({ before: null })),
        buttonLink("Older", loads.length > shown.length && hrefWith({ before: shown.at(-1)?.id })),
      ],
    ),
  ];
}

export const dataset = { load, render };
