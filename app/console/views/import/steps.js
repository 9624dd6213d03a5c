// @ts-check

import { h } from "../../ui/dom.js";
import { heading } from "../../ui/layout.js";

const STEPS = ["Files", "Merge", "Match", "Result"];

/**
 * @param {string} current
 * @param {string} title
 * @param {unknown} subtitle
 */
export const stepHeading = (current, title, subtitle) => [
  heading(title, subtitle),
  h(
    "ol.steps",
    { "aria-label": "Steps" },
    STEPS.map((name) => h("li", { "aria-current": name === current && "step" }, name)),
  ),
];
