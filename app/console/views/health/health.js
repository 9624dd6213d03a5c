// @ts-check

import { request } from "../../api/client.js";
import { parseJson } from "../../api/json.js";
import { histogram } from "../../figures/histogram.js";
import { href } from "../../shell/address.js";
import { h } from "../../ui/dom.js";
import { figures } from "../../ui/effect.js";
import { counted, number } from "../../ui/format.js";
import { card, heading, tabs } from "../../ui/layout.js";
import { buttonLink, link } from "../../ui/links.js";
import { ignoreButtons, keyTitle, MERGE, mendableProblems, PROBLEM } from "../../ui/mends.js";
import { empty, nothing } from "../../ui/states.js";
import { table } from "../../ui/table.js";
import { textOf } from "../../ui/cells.js";

/**
 * @typedef {{ members: number, entities: number }} Size
 * @typedef {{ space: string, value: string, count: number, entityId: string | null }} SharedKey
 */

const BANDS = [
  [1, 1],
  [2, 2],
  [3, 3],
  [4, 4],
  [5, 5],
  [6, 10],
  [11, 20],
  [21, 100],
  [101, 1000],
  [1001, Infinity],
];
const QUERY = `query($name: String!) {
  merge(name: $name) { ... ${MERGE} sizes { members entities } topKeys { space value count entityId } problems ${PROBLEM} }
  largest: entities(merge: $name, order: LARGEST, minSize: 2, first: 10) { nodes { id label numberOfSources } }
}`;

/** @param {Params} params */
async function load(params) {
  /** @type {{ merges: Merge[] }} */
  const { merges } = await request("{ merges { name } }");
  const name = params.merge ?? merges[0]?.name;
  if (!name) return null;
  /** @type {{ merge: Merge & { sizes: Size[], topKeys: SharedKey[], problems: Problem[] }, largest: Page<Entity> }} */
  const found = await request(QUERY, { name });
  return { merges, ...found };
}

/** @param {number[]} counts */
const sum = (counts) => counts.reduce((total, count) => total + count, 0);

/**
 * @param {string} merge
 * @param {Size[]} sizes
 */
const spread = (merge, sizes) =>
  histogram(
    "Entities by their number of members",
    BANDS.map(([min, max]) => {
      const count = sum(
        sizes.filter(({ members }) => members >= min && members <= max).map(({ entities }) => entities),
      );
      const tick = min === max ? `${min}` : max === Infinity ? `${min}+` : `${min}–${max}`;
      const range = { merge, min, max: max === Infinity ? null : max, order: "LARGEST" };
      return {
        tick,
        parts: { info: count },
        href: href("entities", range),
        description: `${counted(count, "entity", "entities")} of size ${tick}`,
      };
    }),
  );

/**
 * @param {Merge} merge
 * @param {SharedKey} key
 */
function keyLine(merge, { space, value, count, entityId }) {
  const key = value.endsWith("…") ? value : parseJson(value);
  const text = textOf(key);
  return h(
    "div.spread",
    h(
      "div",
      h("span.muted", keyTitle(space)),
      " ",
      entityId ? link(text || value, "entity", { merge: merge.name, id: entityId }) : text,
    ),
    h("div.row", h("span.muted", counted(count, "holder")), count > 2 && ignoreButtons(merge, space, key)),
  );
}

/** @param {Awaited<ReturnType<typeof load>>} data */
function render(data) {
  if (!data?.merge)
    return [heading("Health"), empty("There is no such merge", link("Make one from some files", "import"))];
  const { merges, merge, largest } = data;
  const { name, sizes, topKeys, problems } = merge;
  const totals = {
    "source rows": sum(sizes.map(({ members, entities }) => members * entities)),
    entities: sum(sizes.map(({ entities }) => entities)),
    "in the largest": sizes.at(-1)?.members ?? 0,
    problems: problems.length,
  };
  /** @param {Problem} problem */
  const example = ({ members: [first] }) =>
    first && link("See a member", "source", { dataset: first.dataset, id: first.id });
  const rows = largest.nodes.map(({ id, label, numberOfSources }) => [
    link(label, "entity", { merge: name, id }),
    number(numberOfSources),
  ]);
  return [
    heading(
      "Health",
      "A wrong merge shows as an entity that is too large, or as a value that joins too many.",
      buttonLink("Entities", href("entities", { merge: name })),
      buttonLink("Definition", href("merge", { name })),
    ),
    tabs(
      "Merges",
      merges.map((each) => ({
        name: each.name,
        href: href("health", { merge: each.name }),
        current: each.name === name,
      })),
    ),
    problems.length > 0 &&
      card(
        "Problems",
        mendableProblems(merge, problems, example),
        link("Their entities", "entities", { merge: name, problem: "any" }),
      ),
    card("Sizes", [figures(totals), spread(name, sizes)], "Entities by their number of members"),
    h(
      "div.halves",
      card("Largest entities", rows.length ? table(["Entity", "#Members"], rows) : nothing("Nothing is merged yet.")),
      card(
        "Values that join the most",
        topKeys.length
          ? h(
              "div.list",
              topKeys.map((key) => keyLine(merge, key)),
            )
          : nothing("No key joins anything."),
      ),
    ),
  ];
}

export const health = { load, render };
