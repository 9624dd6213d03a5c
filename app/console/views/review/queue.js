// The pairs that this tab holds: the one under review, and the next.

import { request } from "../../api/client.js";
import { parseJson } from "../../api/json.js";
import { CANDIDATE, REF, refKey, refOf, SOURCE } from "../../api/selections.js";
import { hasRole } from "../../api/viewer.js";

const HELD = 2;
const TAKE = `mutation($matcher: String, $first: Int!, $order: CandidateOrder!) {
  takeCandidates(matcher: $matcher, first: $first, order: $order) ${CANDIDATE}
}`;
const LOOK = `query($matcher: String, $first: Int!) { candidates(matcher: $matcher, state: OPEN, first: $first) { nodes ${CANDIDATE} } }`;
const RECHECK = `query($a: SourceRef!, $b: SourceRef!) {
  a: sourceEntity(ref: $a) ${SOURCE}
  b: sourceEntity(ref: $b) ${SOURCE}
  decisions(source: $a, first: 1000) { nodes { state decidedBy a ${REF} b ${REF} } }
}`;

export const pairOf = ({ a, b }) => ({ a: refOf(a), b: refOf(b) });

/** A reader can look at pairs, but cannot take them from those who review. */
async function nextCandidates(variables) {
  if (hasRole("REVIEWER")) return (await request(TAKE, variables)).takeCandidates;
  return (await request(LOOK, variables)).candidates.nodes;
}

/** The candidate with its sides as they are now, or null if it has been settled meanwhile. */
async function rechecked(candidate) {
  const { a, b, decisions } = await request(RECHECK, pairOf(candidate));
  if (!a || !b) return null;
  // In teaching, a matcher asks about its own approvals too.
  const inForce = decisions.nodes.filter(({ state, decidedBy }) => state === "ACTIVE" && !(candidate.state === "APPROVED" && decidedBy.startsWith("matcher:")));
  const settled = inForce.some((each) => [each.a, each.b].map(refKey).includes(refKey(b)));
  return settled ? null : { ...candidate, a, b };
}

export class Queue {
  #matcher;
  #order;
  #storageKey;
  #held = [];
  #filling = null;

  constructor(matcher, order) {
    this.#matcher = matcher;
    this.#order = order;
    this.#storageKey = `mergelog.queue.${order}.${matcher ?? ""}`;
  }

  get current() {
    return this.#held[0];
  }

  /** Taking sends a pair to the back of everyone's queue, so a reload goes on with those held. */
  async resume() {
    const stored = parseJson(sessionStorage.getItem(this.#storageKey) ?? "[]");
    this.#hold((await Promise.all(stored.map(rechecked))).filter(Boolean));
    await this.fill();
  }

  fill() {
    this.#filling ??= this.#take().finally(() => (this.#filling = null));
    return this.#filling;
  }

  advance() {
    this.#hold(this.#held.slice(1));
  }

  putBack(candidate) {
    this.#hold([candidate, ...this.#held.filter(({ id }) => id !== candidate.id)]);
  }

  async #take() {
    const before = this.#held;
    if (before.length >= HELD) return;
    const candidates = await nextCandidates({ matcher: this.#matcher, order: this.#order, first: HELD - before.length });
    // Once no other pair waits, the server gives those that are held here again.
    const known = new Set([...before, ...this.#held].map(({ id }) => id));
    this.#hold([...this.#held, ...candidates.filter(({ id }) => !known.has(id))]);
  }

  #hold(candidates) {
    this.#held = candidates;
    try {
      sessionStorage.setItem(this.#storageKey, JSON.stringify(candidates));
    } catch {
      // Pairs too large for the browser's storage can still be reviewed.
      sessionStorage.removeItem(this.#storageKey);
    }
  }
}
