// @ts-check

import { request } from "../../api/client.js";
import { go, href } from "../../shell/address.js";
import { editor } from "../merge/editor.js";
import { stepHeading } from "./steps.js";

const QUERY = "query($datasets: [String!]!) { suggestMerge(datasets: $datasets) merges { name } }";

/**
 * @param {Params} params
 * @returns {Promise<{ suggestMerge: string, merges: Merge[] }>}
 */
const load = ({ datasets = "" }) => request(QUERY, { datasets: datasets.split(" ").filter(Boolean) });

/** @param {Awaited<ReturnType<typeof load>>} data */
function render({ suggestMerge, merges }) {
  const taken = merges.map(({ name }) => name);
  let name = "merged";
  for (let number = 2; taken.includes(name); number++) name = `merged-${number}`;
  return [
    stepHeading(
      "Merge",
      "Say what joins them",
      "This definition is suggested from your data. Change it, and the effect follows as you type.",
    ),
    editor({
      name,
      text: suggestMerge,
      taken,
      previewsAtOnce: true,
      onApplied: (merge) => go(href("match", { merge })),
    }),
  ];
}

export const suggest = { load, render, holdsWork: true };
