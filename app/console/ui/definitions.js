// @ts-check
// Definitions as text that a person edits.

import { request } from "../api/client.js";
import { h } from "./dom.js";

/**
 * @param {string} text
 * @returns {HTMLTextAreaElement}
 */
export const definitionArea = (text) =>
  h(
    "textarea",
    {
      rows: Math.min(Math.max(text.split("\n").length + 1, 10), 32),
      spellcheck: "false",
      "aria-label": "Definition as YAML or JSON",
    },
    text,
  );

/** @param {string} text */
export const readDefinition = async (text) =>
  (await request("query($text: String!) { readDefinition(text: $text) }", { text })).readDefinition;
