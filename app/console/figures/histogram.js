// @ts-check

import { h } from "../ui/dom.js";

const SHORT = new Intl.NumberFormat("en", { notation: "compact" });

/**
 * @typedef {object} Bar
 * @property {string} tick What stands under it.
 * @property {string} description
 * @property {string} href
 * @property {Record<string, number>} parts A count for each tone, from the top down.
 * @property {boolean} [isChosen]
 */

/** @param {Bar} bar */
const totalOf = ({ parts }) => Object.values(parts).reduce((sum, count) => sum + count, 0);

/**
 * Heights go by the square root, since one bar often holds nearly everything.
 * @param {string} name
 * @param {Bar[]} bars
 */
export function histogram(name, bars) {
  const tallest = Math.sqrt(Math.max(1, ...bars.map(totalOf)));

  /** @param {Bar} bar */
  function draw(bar) {
    const total = totalOf(bar);
    const stack = h("span.bar");
    stack.style.height = `${total && Math.max((90 * Math.sqrt(total)) / tallest, 2)}px`;
    for (const [tone, count] of Object.entries(bar.parts)) {
      stack.appendChild(h(`span.${tone}`)).style.flexGrow = String(count);
    }
    const unread = { "aria-hidden": "true" };
    return h(
      "a",
      { href: bar.href, title: bar.description, "aria-current": bar.isChosen && "true" },
      h("span", unread, total > 0 && SHORT.format(total)),
      stack,
      h("span.tick", unread, bar.tick),
    );
  }

  return h("div.histogram", { role: "group", "aria-label": name }, bars.map(draw));
}
