// @ts-check
// The writes that regroup entities. Each shows its effect before it can be confirmed.

import { request } from "../api/client.js";
import { REGROUPING, refKey, refOf } from "../api/selections.js";
import { confirmWrite } from "./confirmation.js";
import { counted } from "./format.js";
import { pairLinks } from "./links.js";
import { regroupings } from "./regroupings.js";
import { notice } from "./states.js";

/**
 * @param {{ title: string, about: unknown, verb: string, done: string }} words
 * @param {{ preview: string, mutation: string, types: Record<string, string> }} operation
 * @param {object} variables
 */
function correct(words, { preview, mutation, types }, variables, partsOnly = false) {
  const declared = Object.entries(types).map(([name, type]) => `$${name}: ${type}`);
  const passed = Object.keys(types).map((name) => `${name}: $${name}`);
  const previewing = `query(${declared}) { effect: ${preview}(${passed}) ${REGROUPING} }`;
  const writing = `mutation(${declared}, $reason: String) { ${mutation}(${passed}, reason: $reason) { __typename } }`;
  confirmWrite({
    ...words,
    effect: request(previewing, variables).then(({ effect }) => [
      partsOnly && joinWarning(effect),
      regroupings(effect),
    ]),
    write: (reason) => request(writing, { ...variables, reason }),
  });
}

/**
 * A decision that is meant to keep things apart can free a member to join something else.
 * @param {{ merge: string, before: { members: Ref[] }[], after: { members: Ref[] }[] }[]} preview
 */
function joinWarning(preview) {
  const joining = preview.filter(({ before, after }) => {
    const origins = new Map(before.flatMap(({ members }, index) => members.map((member) => [refKey(member), index])));
    return after.some(
      ({ members }) => new Set(members.flatMap((member) => origins.get(refKey(member)) ?? [])).size > 1,
    );
  });
  const merges = joining.map(({ merge }) => merge).join(" and ");
  return merges
    ? notice(
        "warn",
        `This also joins members that are apart now, in ${merges}. If they only share a value, ignore that value instead.`,
      )
    : null;
}

/** @param {Verdict} verdict */
const deciding = (verdict) => ({
  title: `Decide that they are ${verdict === "SAME" ? "the same" : "different"}`,
  verb: "Decide",
});

/** @param {Decision} decision */
export const revoke = (decision) =>
  correct(
    {
      title: "Revoke a decision",
      about: [pairLinks(decision), decision.detachment && ". The rest of its detachment goes with it."],
      verb: "Revoke",
      done: "The decision is revoked.",
    },
    { preview: "previewRevocation", mutation: "revokeDecision", types: { id: "ID!" } },
    { id: decision.id },
  );

/**
 * @param {Pair} pair
 * @param {Verdict} verdict
 */
export const decide = (pair, verdict, mutation = "decide") =>
  correct(
    { ...deciding(verdict), about: pairLinks(pair), done: "The decision is in force." },
    { preview: "previewDecision", mutation, types: { a: "SourceRef!", b: "SourceRef!", verdict: "Verdict!" } },
    { a: refOf(pair.a), b: refOf(pair.b), verdict },
    verdict === "DIFFERENT",
  );

/**
 * @param {Pair[]} pairs
 * @param {Verdict} verdict
 */
export const decideAll = (pairs, verdict) =>
  correct(
    {
      ...deciding(verdict),
      about: `This decides on ${counted(pairs.length, "pair")} as one load, which the audit log can undo.`,
      done: "The decisions are in force.",
    },
    { preview: "previewDecisions", mutation: "decideAll", types: { pairs: "[PairVerdict!]!" } },
    { pairs: pairs.map(({ a, b }) => ({ a: refOf(a), b: refOf(b), verdict })) },
    verdict === "DIFFERENT",
  );

/**
 * @param {string} merge
 * @param {string} id
 * @param {{ groups: Ref[][] } | { key: string }} how
 */
export const split = (merge, id, how) =>
  correct(
    {
      title: "Split the entity",
      about: [
        "groups" in how && "The ticked members become one entity. ",
        "The parts stay apart until this one decision is revoked.",
      ],
      verb: "Split",
      done: "The entity is split.",
    },
    {
      preview: "previewSplit",
      mutation: "splitEntity",
      types: { merge: "String!", id: "String!", groups: "[[SourceRef!]!]", key: "String" },
    },
    { merge, id, ...how },
    true,
  );
