// @ts-check
// What every page of review starts with: the ways to review, and the queues.

import { href } from "../../shell/address.js";
import { h } from "../../ui/dom.js";
import { number } from "../../ui/format.js";
import { heading, tabs } from "../../ui/layout.js";
import { buttonLink } from "../../ui/links.js";

/** @typedef {{ matchers: Matcher[], disputed: { totalCount: number } }} Counts */

export const COUNTS = "matchers { name definition openCount } disputed: disagreements(first: 1) { totalCount }";

/** @param {Matcher} matcher */
export const learns = ({ definition }) => definition?.rule === "learned";

/**
 * @param {Counts} counts
 * @param {string} matcher
 * @returns {string | undefined}
 */
export const mergeOf = ({ matchers }, matcher) => matchers.find(({ name }) => name === matcher)?.definition?.merge;

/**
 * @param {Counts} counts
 * @param {string} page
 * @param {string | undefined} matcher
 * @param {string} subtitle
 */
export function reviewHeading({ matchers }, page, matcher, subtitle) {
  const learner = matchers.find((each) => learns(each) && [undefined, each.name].includes(matcher));
  /** @type {(name: string, target: string, chosen?: string) => HTMLElement} */
  const mode = (name, target, chosen) =>
    h("a", { href: href(target, { matcher: chosen }), "aria-current": target === page && "page" }, name);
  return heading(
    "Review",
    subtitle,
    h(
      "nav.modes",
      { "aria-label": "Ways to review" },
      mode("One pair", "review", matcher),
      mode("List", "pairs", matcher),
      learner && mode("Teach", "teach", learner.name),
    ),
    matcher && buttonLink("Edit the matcher", href("matcher", { name: matcher })),
  );
}

/**
 * @param {Counts} counts
 * @param {string} page
 * @param {string} [matcher]
 */
export function reviewTabs({ matchers, disputed }, page, matcher) {
  const [here, usual] = [href(page, { matcher }), page === "pairs" ? page : "review"];
  /** @type {(name: string, count: number, target: string) => object} */
  const tab = (name, count, target) => ({ name: `${name} · ${number(count)}`, href: target, current: target === here });
  return tabs("Queues", [
    tab(
      "All",
      matchers.reduce((sum, { openCount }) => sum + openCount, 0),
      href(usual),
    ),
    ...matchers.map((each) =>
      tab(each.name, each.openCount, href(page === "teach" && learns(each) ? page : usual, { matcher: each.name })),
    ),
    tab("Disagreements", disputed.totalCount, href("disagreements")),
  ]);
}
