// @ts-check

import { h } from "../../ui/dom.js";
import { percent, plain } from "../../ui/format.js";
import { card } from "../../ui/layout.js";

// These are measures or another tool's weights, and no share of anything, even below 1.
const MEASURE = /^(metres|days|overlap_days)$|^(match_weight|gamma_|bf_)/;
/** @type {Record<string, string>} */
const NAMES = { $prior: "Before comparing", $whole: "The records as wholes", $rivals: "Better partners" };

/**
 * What each part adds to the log odds, where the matcher says so. Splink gives Bayes factors.
 * @param {Candidate["scores"]} scores
 * @returns {[string, number][]}
 */
function logOdds(scores) {
  const entries = Object.entries(scores).map(
    ([name, score]) => /** @type {[string, number]} */ ([name, Number(score)]),
  );
  if ("$prior" in scores)
    return entries.toSorted(([a, x], [b, y]) => Number(b === "$prior") - Number(a === "$prior") || y - x);
  return entries
    .filter(([name, factor]) => name.startsWith("bf_") && factor > 0 && factor < Infinity)
    .map(([name, factor]) => [name.slice(3), Math.log(factor)]);
}

/**
 * Bars to the right speak for the pair, and bars to the left against it.
 * @param {[string, number][]} parts
 */
function balance(parts) {
  const widest = Math.max(1, ...parts.map(([, odds]) => Math.abs(odds)));
  const rows = parts.map(([name, odds]) => {
    const bar = h(odds < 0 ? "span.bad" : "span.good");
    bar.style.width = `${(50 * Math.abs(odds)) / widest}%`;
    return [
      h("span", NAMES[name] ?? name),
      h("span.balance", bar),
      h("span.figure", `${odds < 0 ? "−" : "+"}${Math.abs(odds).toFixed(1)}`),
    ];
  });
  return [h("span"), h("span.spread.muted", h("span", "different"), h("span", "same")), h("span"), rows];
}

/** @param {[string, Json]} entry */
function share([name, score]) {
  const amount = score?.valueOf();
  const label = h("span", name.replaceAll("_", " "));
  if (typeof amount !== "number") return [label, h("span"), h("span.figure", plain(score))];
  if (MEASURE.test(name) || amount < 0 || amount > 1) {
    return [
      label,
      h("span"),
      h("span.figure", { title: String(score) }, amount.toLocaleString("en", { maximumFractionDigits: 2 })),
    ];
  }
  return [label, h("progress", { value: amount, "aria-label": name }), h("span.figure", percent(amount))];
}

/** @param {Candidate} candidate */
export function confidence({ confidence: whole, scores, matcher }) {
  const odds = logOdds(scores);
  const shares = Object.entries(scores).sort(([a], [b]) => Number(MEASURE.test(a)) - Number(MEASURE.test(b)));
  const parts = h("div.parts", odds.length ? balance(odds) : shares.map(share));
  return card(
    "Confidence",
    h("div.confidence", h("strong.large", percent(whole)), parts),
    matcher,
    odds.length > 0 && " · in log odds",
  );
}
