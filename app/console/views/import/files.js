// @ts-check

import { request } from "../../api/client.js";
import { hasRole } from "../../api/viewer.js";
import { go, href } from "../../shell/address.js";
import { fill, h } from "../../ui/dom.js";
import { counted } from "../../ui/format.js";
import { card } from "../../ui/layout.js";
import { onlyFor, roleNotice } from "../../ui/roles.js";
import { FileCard } from "./file_card.js";
import { stepHeading } from "./steps.js";

/** @returns {Promise<{ name: string, entityCount: number }[]>} */
const load = async () => (await request("{ datasets { name entityCount } }")).datasets;

/** @param {(files: File[]) => void} add */
function dropZone(add) {
  const input = h("input", { type: "file", multiple: true, ...onlyFor("WRITER", "Loading") });
  input.onchange = () => {
    add([...input.files]);
    input.value = "";
  };
  const zone = h(
    "label.drop",
    h("strong", "Drop files here, or choose them"),
    h("span.muted", "CSV, Excel, JSON, GeoJSON or Parquet, zipped or not"),
    input,
  );
  for (const type of ["dragover", "dragleave", "drop"]) {
    zone.addEventListener(type, (/** @type {DragEvent} */ event) => {
      event.preventDefault();
      zone.classList.toggle("over", type === "dragover");
      if (type === "drop" && hasRole("WRITER")) add([...(event.dataTransfer?.files ?? [])]);
    });
  }
  return zone;
}

/**
 * @param {Awaited<ReturnType<typeof load>>} datasets
 * @param {string[]} chosen
 */
function datasetChooser(datasets, chosen) {
  if (!datasets.length) return null;
  const boxes = datasets.map(({ name }) =>
    h("input", { type: "checkbox", value: name, checked: chosen.includes(name), onchange: enable }),
  );
  const names = () => boxes.filter(({ checked }) => checked).map(({ value }) => value);
  const next = h(
    "button.primary",
    { onclick: () => go(href("suggest", { datasets: names().join(" ") })) },
    "Suggest a merge",
  );
  function enable() {
    next.disabled = !names().length;
  }
  enable();
  const labels = datasets.map(({ name, entityCount }, index) =>
    h("label.choice", boxes[index], name, h("span.muted", counted(entityCount, "row"))),
  );
  return card("Datasets to merge", h("div.padded.stack", h("div.choices", labels), h("div.row", next)));
}

/**
 * @param {Awaited<ReturnType<typeof load>>} datasets
 * @param {Params} params
 */
function render(datasets, params) {
  /** @type {FileCard[]} */
  const added = [];
  const [list, chooser] = [h("div.stack"), h("div", datasetChooser(datasets, []))];
  const loadButton = h("button.primary", { onclick: loadAll, hidden: true });
  /** @param {FileCard["state"]} state */
  const cardsIn = (state) => added.filter((each) => each.element.isConnected && each.state === state);

  function update() {
    const count = cardsIn("ready").length + cardsIn("reading").length;
    Object.assign(loadButton, {
      hidden: !count,
      disabled: cardsIn("reading").length > 0,
      textContent: `Load ${counted(count, "file")}`,
    });
  }

  /** @param {File[]} files */
  function add(files) {
    added.push(...files.map((file) => new FileCard(file, params.dataset, update)));
    list.append(...added.slice(added.length - files.length).map(({ element }) => element));
    update();
  }

  async function loadAll() {
    for (const each of cardsIn("ready")) await each.load();
    const loaded = cardsIn("loaded").map(({ dataset }) => dataset);
    fill(chooser, datasetChooser(await load().catch(() => datasets), loaded));
    chooser.querySelector("button")?.focus();
  }

  return [
    stepHeading(
      "Files",
      "From files to one table",
      "Each file goes into a dataset of its own. Nothing is stored until you load it, and any load can be undone.",
    ),
    roleNotice("WRITER", "Loading"),
    dropZone(add),
    list,
    h("div.row", loadButton),
    chooser,
    !datasets.length &&
      h(
        "p.muted",
        "For very large files and procurement releases, use ",
        h("code", "mergelog load"),
        ". To look around first, run ",
        h("code", "mergelog demo --port 8001"),
        ".",
      ),
  ];
}

export const files = { load, render, holdsWork: true };
