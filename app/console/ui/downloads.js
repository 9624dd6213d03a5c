// @ts-check

import { download } from "../api/files.js";
import { failureNotice } from "./confirmation.js";
import { openDialog } from "./dialog.js";
import { fill, h } from "./dom.js";
import { field, form, select } from "./forms.js";

const FORMATS = [
  ["csv", "CSV"],
  ["xlsx", "Excel"],
  ["parquet", "Parquet"],
  ["jsonl", "JSON Lines"],
];
export const MERGE_TABLES = [
  ["entities", "The merged entities"],
  ["members", "Each source row's entity"],
];

/**
 * @param {string} name
 * @param {string[][]} tables Each an export, and what it is called.
 */
export function downloadForm(name, tables) {
  const button = h("button.primary", "Download");
  const state = h("div", { "aria-live": "polite" });

  /** @param {Record<string, string>} values */
  async function submit({ what, format }) {
    fill(state, h("p.muted", "Preparing the file…"));
    await download(what, name, format).then(
      () => fill(state),
      (error) => fill(state, failureNotice(error)),
    );
  }

  const choices = [
    field("Table", select({ name: "what" }, tables)),
    field("Format", select({ name: "format" }, FORMATS)),
  ];
  return h("div.stack", form(submit, choices, button), state);
}

/**
 * @param {string} name
 * @param {string[][]} tables
 */
export const downloadButton = (name, tables) =>
  h("button", { onclick: () => openDialog(`Download ${name}`, downloadForm(name, tables)) }, "Download…");
