import { request } from "../../api/client.js";
import { href, reopen } from "../../shell/address.js";
import { counted } from "../../ui/format.js";
import { card, heading, tabs } from "../../ui/layout.js";
import { buttonLink, link } from "../../ui/links.js";
import { prettyJson } from "../../ui/pretty_json.js";
import { problemList } from "../../ui/problems.js";
import { notice } from "../../ui/states.js";
import { MOST_VERSIONS, VERSION, versionsCard } from "../../ui/versions.js";
import { editor } from "./editor.js";

const MERGES = "{ merges { name definition entityCount problems { code message } } datasets { name } }";
const VERSIONS = `query($name: String!) {
  definitionHistory(kind: MERGE, name: $name, first: ${MOST_VERSIONS}) ${VERSION}
}`;

async function load(params) {
  const { merges, datasets } = await request(MERGES);
  const name = params.new ? undefined : (params.name ?? merges[0]?.name);
  const versions = name ? (await request(VERSIONS, { name })).definitionHistory : [];
  return { merges, datasets, name, versions };
}

function render({ merges, datasets, name, versions }) {
  const current = merges.find((each) => each.name === name);
  const starter = { datasets: datasets.slice(0, 2).map((each) => each.name), equality_sets: [], identity: "first" };
  return [
    heading("Merges", "Edit a definition, preview its effect, and apply it.",
      current && buttonLink(counted(current.entityCount, "entity", "entities"), href("entities", { merge: name })),
      current && buttonLink("Health", href("health", { merge: name })),
    ),
    tabs("Merges", [
      ...merges.map((each) => ({ name: each.name, href: href("merge", { name: each.name }), current: each === current })),
      { name: "+ New", href: href("merge", { new: 1 }), current: !name },
    ]),
    name && !current && notice("info", `No merge is named ${name} at present. Applying a definition starts it.`),
    !name && notice("info", "Mergelog can also ", link("suggest a definition", "import"), " from your data."),
    editor({
      name: name ?? "",
      text: prettyJson(current?.definition ?? starter),
      taken: name ? undefined : merges.map((each) => each.name),
      asides: [current?.problems.length > 0 && card("Problems", problemList(current.problems)), versions.length > 0 && versionsCard(versions)],
      onApplied: (applied) => reopen(href("merge", { name: applied })),
    }),
  ];
}

export const merge = { load, render, holdsWork: true };
