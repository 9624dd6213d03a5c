// @ts-check

import { h } from "../../ui/dom.js";

const LONGEST = 300;
const WORDS = /([\p{L}\p{M}\p{N}]+)/gu;
const SEGMENTER = new Intl.Segmenter();

/**
 * For each side, which characters are in their longest common subsequence.
 * @param {string[]} a
 * @param {string[]} b
 */
function common(a, b) {
  const lengths = Array.from({ length: a.length + 1 }, () => new Uint16Array(b.length + 1));
  for (let i = a.length - 1; i >= 0; i--) {
    for (let j = b.length - 1; j >= 0; j--) {
      lengths[i][j] = a[i] === b[j] ? lengths[i + 1][j + 1] + 1 : Math.max(lengths[i + 1][j], lengths[i][j + 1]);
    }
  }
  const shared = [a.map(() => false), b.map(() => false)];
  for (let [i, j] = [0, 0]; i < a.length && j < b.length;) {
    if (a[i] === b[j]) shared[0][i++] = shared[1][j++] = true;
    else if (lengths[i + 1][j] >= lengths[i][j + 1]) i++;
    else j++;
  }
  return shared;
}

/** @param {string} text */
const charactersOf = (text) => [...SEGMENTER.segment(text)].map(({ segment }) => segment);

/**
 * Each character, and whether it is in doubt: part of a word that the other text lacks.
 * @param {string} text
 * @param {string} other
 */
function doubtful(text, other) {
  const known = new Set(other.toLowerCase().match(WORDS));
  // Splitting by a group leaves the words at the odd places.
  return text.split(WORDS).flatMap((part, place) =>
    charactersOf(part).map((character) => ({
      character,
      differs: place % 2 === 1 && !known.has(part.toLowerCase()),
    })),
  );
}

/**
 * Both texts, with what the other lacks marked. Case, punctuation and the order of words never are.
 * Words that have little in common are marked whole, since stray shared letters would only distract.
 * @param {string} first
 * @param {string} second
 */
export function withDifferencesMarked(first, second) {
  if (Math.max(first.length, second.length) > LONGEST) return [first, second];
  const texts = [doubtful(first, second), doubtful(second, first)];
  const compared = texts.map((text) => text.filter(({ differs }) => differs));
  const [a, b] = compared.map((side) => side.map(({ character }) => character.toLowerCase()));
  const shared = common(a, b);
  if (shared[0].filter(Boolean).length >= 0.6 * Math.min(a.length, b.length)) {
    compared.forEach((text, side) => text.forEach((each, index) => (each.differs = !shared[side][index])));
  }
  return texts.map((text) => {
    /** @type {{ differs: boolean, text: string }[]} */
    const runs = [];
    for (const { character, differs } of text) {
      const last = runs.at(-1);
      if (last?.differs === differs) last.text += character;
      else runs.push({ differs, text: character });
    }
    return runs.map((run) => (run.differs ? h("mark", run.text) : run.text));
  });
}
