// @ts-check

import { textOf } from "../../ui/cells.js";
import { decide, decideAll } from "../../ui/corrections.js";
import { revokeButton } from "../../ui/decisions.js";
import { h } from "../../ui/dom.js";
import { counted, number, shortened } from "../../ui/format.js";
import { card } from "../../ui/layout.js";
import { pairLinks } from "../../ui/links.js";
import { ignoreButtons, keyTitle } from "../../ui/mends.js";
import { onlyFor } from "../../ui/roles.js";

const MOST_PARTS = 5;

/**
 * A few members that all share one value, or two that share anything, are an ordinary merge.
 * @param {WholeEntity} entity
 */
export const notableLink = ({ weakestLink }) =>
  weakestLink && (weakestLink.sizes[0] > 1 || weakestLink.sizes.length > MOST_PARTS) ? weakestLink : null;

/** @param {Join} join */
function named({ kind, key, keyName, decision, memberCount, members: [a, b] }) {
  if (kind === "KEY")
    return [
      "the value ",
      h("strong", shortened(textOf(key) || '""', 120)),
      ` (${keyTitle(keyName)}), which ${number(memberCount)} members share`,
    ];
  return [decision ? `the decision of ${decision.decidedBy} on ` : "the link between ", pairLinks({ a, b })];
}

/** @param {number[]} sizes */
const partsText = (sizes) =>
  sizes.length > 4
    ? `${number(sizes.length)} parts, the largest of ${counted(sizes[0], "member")}`
    : `parts of ${new Intl.ListFormat("en-GB").format(sizes.map(number))} members`;

/**
 * A decision for each two parts, and no split, which would also vouch for each part being one thing.
 * @param {NonNullable<WholeEntity["weakestLink"]>} link
 */
function cutButton({ evidence: { decision }, ends, otherHolders }) {
  if (decision && !decision.decidedBy.startsWith("matcher:")) return revokeButton(decision);
  // A part that is cut off would join the value's holders in other entities.
  if (ends.length > MOST_PARTS || otherHolders > 0) return null;
  const pairs = ends.flatMap((a, index) => ends.slice(index + 1).map((b) => ({ a, b })));
  const onclick = () => (pairs.length > 1 ? decideAll(pairs, "DIFFERENT") : decide(pairs[0], "DIFFERENT"));
  return h("button.small.primary", { onclick, ...onlyFor("REVIEWER", "Splitting") }, "Split here…");
}

/**
 * @param {Merge} merge
 * @param {WholeEntity} entity
 */
export function weakestLinkCard(merge, entity) {
  const link = notableLink(entity);
  if (!link) return null;
  const { evidence, sizes } = link;
  const advice = h(
    "p",
    "If this is a wrong merge, look first at ",
    named(evidence),
    `. Without that, it falls into ${partsText(sizes)}.`,
  );
  return card(
    "Weakest link",
    h("div.padded.spread", advice, h("div.row", ignoreButtons(merge, evidence.keyName, evidence.key), cutButton(link))),
  );
}
