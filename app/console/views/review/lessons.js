// @ts-check
// Teaching goes in rounds. After each, the matcher trains again, and this shows what that changed.

import { request } from "../../api/client.js";
import { failureNotice } from "../../ui/confirmation.js";
import { fill, h } from "../../ui/dom.js";
import { counted, number, percent } from "../../ui/format.js";
import { card } from "../../ui/layout.js";
import { pairLinks } from "../../ui/links.js";
import { nothing } from "../../ui/states.js";
import { table } from "../../ui/table.js";

/** @typedef {{ position: number, figures: Record<string, string> }} Snapshot */

const [ROUND, MOST_COUNTED, EXAMPLES] = [10, 1000, 5];
const STATE = `{
  status { position }
  merges { name entityCount }
  matchers { name definition openCount cutoff model { labels } confidences(bins: 1) { approved } }
}`;
const TRAIN = "mutation($name: String!) { runMatcher(name: $name) { name } }";
const OWN_DECISIONS = `query($after: BigInt, $actor: String) {
  approved: events(after: $after, actor: $actor, types: ["decision.made"], first: ${MOST_COUNTED}) { data }
  revoked: events(after: $after, actor: $actor, types: ["decision.revoked"], first: ${MOST_COUNTED}) { data }
}`;

/**
 * @param {string} name
 * @returns {Promise<Snapshot>}
 */
async function snapshot(name) {
  const { status, merges, matchers } = await request(STATE);
  const matcher = matchers.find((/** @type {Matcher} */ each) => each.name === name);
  if (matcher?.definition?.rule !== "learned") throw new Error(`There is no matcher named ${name} that learns.`);
  const merge = merges.find((/** @type {Merge} */ each) => each.name === matcher.definition.merge);
  const figures = {
    "Answers that it has learned from": number(matcher.model?.labels ?? 0),
    "Pairs merged": number(matcher.confidences[0].approved),
    "Pairs to review": number(matcher.openCount),
    ...(merge && { Entities: number(merge.entityCount) }),
    ...(matcher.cutoff !== null && { "It approves from": percent(matcher.cutoff) }),
  };
  return { position: status.position, figures };
}

/**
 * @param {string} verb
 * @param {LogEvent[]} events
 */
const changedPairs = (verb, events) =>
  h(
    "div",
    h("strong", `${verb} ${counted(events.length, "pair")}${events.length === MOST_COUNTED ? " or more" : ""}`),
    events.slice(0, EXAMPLES).map(({ data }) => h("div", pairLinks(data))),
  );

export class Lessons {
  #matcher;
  #before;
  #answers = 0;
  #isTraining = false;
  #progress = h("span", { role: "status" });
  #button = h("button", { onclick: () => this.#train() }, "Learn now");
  #changes = h(
    "div",
    { "aria-live": "polite" },
    nothing(`After every ${ROUND} answers the matcher trains again, and what changed appears here.`),
  );
  element = card("What your answers changed", this.#changes, this.#progress, this.#button);

  /** @param {string} matcher */
  static async begin(matcher) {
    return new Lessons(matcher, await snapshot(matcher));
  }

  /**
   * @param {string} matcher
   * @param {Snapshot} before
   */
  constructor(matcher, before) {
    this.#matcher = matcher;
    this.#before = before;
    this.count(0);
  }

  /** @param {number} change One for an answer, and minus one for taking it back. */
  count(change) {
    this.#answers = Math.max(this.#answers + change, 0);
    this.#button.disabled = this.#isTraining || !this.#answers;
    fill(
      this.#progress,
      this.#isTraining ? "Learning. You can go on answering." : `${this.#answers} of ${ROUND} answers`,
    );
    if (this.#answers >= ROUND && !this.#isTraining) this.#train();
  }

  async #train() {
    this.#isTraining = true;
    this.count(-this.#answers);
    try {
      await request(TRAIN, { name: this.#matcher });
      const [before, after] = [this.#before, await snapshot(this.#matcher)];
      const { approved, revoked } = await request(OWN_DECISIONS, {
        after: before.position,
        actor: `matcher:${this.#matcher}`,
      });
      const rows = Object.entries(after.figures).map(([name, figure]) => [name, before.figures[name], figure]);
      const pairs = h(
        "div.list",
        changedPairs("By itself it then merged", approved),
        changedPairs("It took back", revoked),
      );
      fill(this.#changes, h("div.halves", table(["In the last round", "#Before", "#After"], rows), pairs));
      this.#before = after;
    } catch (error) {
      fill(this.#changes, failureNotice(error));
    }
    this.#isTraining = false;
    this.count(0);
  }
}
