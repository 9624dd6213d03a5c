// @ts-check

import { request } from "../../api/client.js";
import { logWatch } from "../../api/log_watch.js";
import { href } from "../../shell/address.js";
import { failureNotice } from "../../ui/confirmation.js";
import { fill, h } from "../../ui/dom.js";
import { figures } from "../../ui/effect.js";
import { card } from "../../ui/layout.js";
import { buttonLink } from "../../ui/links.js";
import { onlyFor } from "../../ui/roles.js";
import { notice } from "../../ui/states.js";
import { DEFINE_MATCHER } from "../matcher/matcher.js";
import { stepHeading } from "./steps.js";

/** @typedef {Matcher & { pending: number, error: string | null, confidences: { approved: number }[] }} Progress */

const POLL_MS = 1000;
const QUERY = `query($merge: String!) {
  entities(merge: $merge, first: 0) { totalCount }
  matchers { name definition pending openCount error confidences(bins: 1) { approved } }
}`;

/** @param {Params} params */
async function load({ merge = "" }) {
  /** @type {{ entities: Page<Entity>, matchers: Progress[] }} */
  const { entities, matchers } = await request(QUERY, { merge });
  const matcher = matchers.find(({ definition }) => definition?.merge === merge);
  // Comparing stores no event for a while, so nothing else would refresh the page.
  if (matcher?.pending) setTimeout(() => logWatch.dispatchEvent(new Event("change")), POLL_MS);
  let name = merge;
  for (let number = 2; matchers.some((each) => each.name === name && each.definition); number++)
    name = `${merge}-${number}`;
  return { merge, entityCount: entities.totalCount, matcher, name };
}

/**
 * @param {string} merge
 * @param {string} name
 */
function starter(merge, name) {
  const [approves, refusal] = [h("input", { type: "checkbox", checked: true }), h("div")];
  function start() {
    const definition = { merge, rule: "learned", ...(approves.checked && { threshold: "auto" }) };
    request(DEFINE_MATCHER, { name, definition }).catch((error) => fill(refusal, failureNotice(error)));
  }
  return h(
    "div.padded.stack",
    h(
      "p",
      "Keys join only equal values. A matcher also finds typos, nicknames and changed addresses. It learns from your data, and needs no rules.",
    ),
    h("label.choice", approves, "Let it merge the likely pairs by itself. The doubtful ones wait for review."),
    refusal,
    h(
      "div.row",
      h("button.primary", { onclick: start, ...onlyFor("ADMIN", "Starting a matcher") }, "Start a matcher"),
      buttonLink("Skip this", href("result", { merge })),
    ),
  );
}

/**
 * @param {string} merge
 * @param {number} entities
 * @param {Progress} matcher
 */
const progress = (merge, entities, { name, pending, openCount, error, confidences: [{ approved }] }) => [
  error && notice("bad", error),
  figures({ "left to compare": pending, "pairs merged": approved, "pairs to review": openCount, entities }),
  h(
    "div.padded.row",
    buttonLink("See the result", href("result", { merge })),
    buttonLink("Review the pairs", href("review", { matcher: name })),
    h("span.muted", { role: "status" }, pending ? "It is matching. You can leave this page." : "It is up to date."),
  ),
];

/** @param {Awaited<ReturnType<typeof load>>} data */
const render = ({ merge, entityCount, matcher, name }) => [
  stepHeading("Match", "Find what the keys miss", "Your merge is in place, and follows its datasets from now on."),
  card("Matcher", matcher ? progress(merge, entityCount, matcher) : starter(merge, name)),
];

export const match = { load, render };
