// @ts-check

import { request } from "../api/client.js";
import { capped } from "./capped.js";
import { confirmWrite } from "./confirmation.js";
import { h } from "./dom.js";
import { counted, number, shortened } from "./format.js";
import { badge } from "./layout.js";
import { onlyFor } from "./roles.js";
import { notice } from "./states.js";

export const LOAD = "{ id scope actor recordedAt counts files reason undoes undoneBy }";
const COUNTS = ["stored", "unchanged", "stale", "repeated", "deleted", "rejected"];
const UNDO = `mutation($id: ID!, $reason: String, $dryRun: Boolean!) {
  undoLoad(id: $id, reason: $reason, dryRun: $dryRun) { stored stale warnings }
}`;

/** @param {Record<string, number>} counts */
export const countsText = (counts) =>
  COUNTS.filter((name) => name === "stored" || counts[name])
    .map((name) => `${number(counts[name])} ${name}`)
    .join(", ");

/**
 * @param {string} tone
 * @param {string[]} messages
 */
export const messageList = (tone, messages) =>
  capped(messages, 3, (/** @type {string} */ message) => notice(tone, shortened(message, 600)));

/** @param {Load} load */
export const loadTitle = ({ id, undoes }) => (undoes ? `Load ${id}, the undo of ${undoes}` : `Load ${id}`);

/** @param {Load} load */
export const loadFacts = ({ files, counts, reason, undoneBy }) => [
  files.length > 0 && `${shortened(files.join(", "), 80)}: `,
  countsText(counts),
  undoneBy && [" ", badge(`undone by ${undoneBy}`, "warn")],
  reason && h("q", reason),
];

/** @param {Load} load */
function undo(load) {
  const effect = request(UNDO, { id: load.id, dryRun: true }).then(({ undoLoad: { stored, stale, warnings } }) => [
    h(
      "p",
      `It would take back ${counted(stored, "change")}.`,
      stale > 0 && ` It leaves alone ${number(stale)} that changed again since.`,
    ),
    messageList("warn", warnings),
  ]);
  confirmWrite({
    title: `Undo load ${load.id}`,
    about: loadFacts(load),
    verb: "Undo",
    done: "The load is undone.",
    effect,
    write: (reason) => request(UNDO, { id: load.id, reason, dryRun: false }),
  });
}

/** @param {Load} load */
export const undoButton = (load) =>
  h(
    "button.small",
    { onclick: () => undo(load), "aria-label": `Undo load ${load.id}…`, ...onlyFor("WRITER", "Undoing") },
    "Undo…",
  );
