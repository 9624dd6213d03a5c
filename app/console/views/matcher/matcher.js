// @ts-check

import { request } from "../../api/client.js";
import { sameJson } from "../../api/json.js";
import { href, reopen } from "../../shell/address.js";
import { confirmWrite, failureNotice } from "../../ui/confirmation.js";
import { definitionArea, readDefinition } from "../../ui/definitions.js";
import { fill, h } from "../../ui/dom.js";
import { figures } from "../../ui/effect.js";
import { percent } from "../../ui/format.js";
import { field } from "../../ui/forms.js";
import { card, columns, heading, tabs } from "../../ui/layout.js";
import { buttonLink } from "../../ui/links.js";
import { prettyJson } from "../../ui/pretty_json.js";
import { problemList } from "../../ui/problems.js";
import { onlyFor, roleNotice } from "../../ui/roles.js";
import { notice } from "../../ui/states.js";
import { toast } from "../../ui/toast.js";
import { MOST_VERSIONS, VERSION, versionsCard } from "../../ui/versions.js";

/** @typedef {Matcher & { pending: number, cutoff: number | null, error: string | null, problems: Problem[] }} Status */

const POLL_MS = 2000;
const MATCHERS =
  "{ matchers { name definition openCount pending cutoff error problems { code message } } merges { name } }";
const VERSIONS = `query($name: String!) { definitionHistory(kind: MATCHER, name: $name, first: ${MOST_VERSIONS}) ${VERSION} }`;
const RETIRE = "mutation($name: String!, $revoke: Boolean!) { retireMatcher(name: $name, revoke: $revoke) { stored } }";
export const DEFINE_MATCHER =
  "mutation($name: String!, $definition: JSON!) { defineMatcher(name: $name, definition: $definition) { stored warnings } }";

/** @param {Params} params */
async function load(params) {
  /** @type {{ matchers: Status[], merges: Merge[] }} */
  const { matchers, merges } = await request(MATCHERS);
  const name = params.new ? undefined : (params.name ?? matchers[0]?.name);
  const versions = name ? (await request(VERSIONS, { name })).definitionHistory : [];
  return { matchers, merges, current: matchers.find((each) => each.name === name), versions };
}

/** @param {string} name */
function retire(name) {
  const revoke = h("input", { type: "checkbox" });
  confirmWrite({
    title: `Retire ${name}`,
    about: h(
      "div.stack",
      h("p", "It stops matching, and its open pairs leave the queue."),
      h("label.choice", revoke, "Also revoke its approvals, which splits what they joined"),
    ),
    verb: "Retire",
    done: "The matcher is retired.",
    hasReason: false,
    write: () => request(RETIRE, { name, revoke: revoke.checked }).then(() => reopen(href("matcher", { name }))),
  });
}

/**
 * @param {Status | undefined} current
 * @param {Json} definition
 */
function editor(current, definition) {
  const [nameInput, area, refusal] = [
    h("input", { value: current?.name }),
    definitionArea(prettyJson(definition)),
    h("div"),
  ];

  async function apply() {
    try {
      const name = nameInput.value;
      const edited = await readDefinition(area.value);
      const merges = (await request("{ merges { name } }")).merges.map((/** @type {Merge} */ each) => each.name);
      if (edited?.merge && !merges.includes(edited.merge))
        throw new Error(`There is no merge named ${edited.merge}. The merges are: ${merges.join(", ")}.`);
      const { defineMatcher } = await request(DEFINE_MATCHER, { name, definition: edited });
      toast(
        defineMatcher.stored ? "The definition is applied. " : "The definition was already as given. ",
        defineMatcher.warnings.join(" "),
      );
      reopen(href("matcher", { name }));
    } catch (error) {
      fill(refusal, failureNotice(error));
    }
  }

  const buttons = h(
    "div.row",
    h("button.primary", { onclick: apply, ...onlyFor("ADMIN", "Applying") }, "Apply"),
    current?.definition &&
      h("button", { onclick: () => retire(current.name), ...onlyFor("ADMIN", "Retiring") }, "Retire…"),
  );
  return card(
    "Definition",
    h(
      "div.padded.stack",
      !current && field("Name", nameInput),
      area,
      roleNotice("ADMIN", "Applying"),
      refusal,
      buttons,
    ),
  );
}

/** @param {Status} status */
const stateCard = ({ definition, pending, openCount, cutoff, error, problems }) =>
  card(
    "State",
    [error && notice("bad", error), figures({ "to match": pending, "to review": openCount }), problemList(problems)],
    !definition
      ? "It has no rule at present"
      : cutoff === null
        ? "It approves nothing by itself"
        : `It approves from ${percent(cutoff)}`,
  );

/**
 * The page is never redrawn, since that would lose an edit. So this part keeps itself current.
 * @param {Status} status
 */
function liveState(status) {
  const slot = h("div", stateCard(status));
  const timer = setInterval(async () => {
    if (!slot.isConnected) return clearInterval(timer);
    const found = await request(MATCHERS).catch(() => null);
    const now = found?.matchers.find((/** @type {Status} */ each) => each.name === status.name);
    if (now && !sameJson(now, status)) fill(slot, stateCard((status = now)));
  }, POLL_MS);
  return slot;
}

/** @param {Awaited<ReturnType<typeof load>>} data */
const render = ({ matchers, merges, current, versions }) => [
  heading(
    "Matchers",
    "A matcher finds pairs that share no key. A new definition has it compare everything again.",
    current && buttonLink("Review its pairs", href("review", { matcher: current.name })),
  ),
  tabs("Matchers", [
    ...matchers.map((each) => ({
      name: each.name,
      href: href("matcher", { name: each.name }),
      current: each === current,
    })),
    { name: "+ New", href: href("matcher", { new: 1 }), current: !current },
  ]),
  columns(
    editor(current, current?.definition ?? { merge: merges[0]?.name ?? "", rule: "learned", threshold: "auto" }),
    [current && liveState(current), versions.length > 0 && versionsCard(versions)],
  ),
];

export const matcher = { load, render, holdsWork: true };
