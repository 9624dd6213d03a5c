// @ts-check

import { request } from "../../api/client.js";
import { logWatch } from "../../api/log_watch.js";
import { fill, h } from "../../ui/dom.js";
import { desk } from "./desk.js";
import { Lessons } from "./lessons.js";
import { Queue } from "./queue.js";
import { COUNTS, mergeOf, reviewHeading, reviewTabs } from "./tabs.js";

/** @returns {Promise<import("./tabs.js").Counts>} */
const loadCounts = () => request(`{ ${COUNTS} }`);

/**
 * @param {"review" | "teach"} page
 * @param {string} subtitle
 */
function pairByPair(page, subtitle) {
  /** @param {Params} params */
  async function load({ matcher }) {
    const queue = new Queue(matcher, page === "teach" ? "MOST_USEFUL" : "CONFIDENCE");
    const lessons = page === "teach" ? await Lessons.begin(matcher ?? "") : null;
    const [counts] = await Promise.all([loadCounts(), queue.resume()]);
    return { counts, queue, lessons };
  }

  /**
   * @param {Awaited<ReturnType<typeof load>>} data
   * @param {Params} params
   */
  function render({ counts, queue, lessons }, { matcher }) {
    const queues = h("div", reviewTabs(counts, page, matcher));
    const { element, wake } = desk(queue, {
      mergeOf: (/** @type {string} */ name) => mergeOf(counts, name),
      onAnswers: (/** @type {number} */ change) => lessons?.count(change),
    });
    logWatch.addEventListener("change", async function follow() {
      if (!element.isConnected) return logWatch.removeEventListener("change", follow);
      wake();
      counts = await loadCounts().catch(() => counts);
      if (!queues.contains(document.activeElement)) fill(queues, reviewTabs(counts, page, matcher));
    });
    return [reviewHeading(counts, page, matcher, subtitle), queues, element, lessons?.element];
  }

  return { load, render, holdsWork: true };
}

export const review = pairByPair("review", "Do these two stand for the same thing?");
export const teach = pairByPair(
  "teach",
  "These are the pairs that the matcher would learn most from. Some it has merged already.",
);
