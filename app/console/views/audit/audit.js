// @ts-check

import { request } from "../../api/client.js";
import { EVENT } from "../../api/selections.js";
import { href, hrefWith } from "../../shell/address.js";
import { openDialog } from "../../ui/dialog.js";
import { h } from "../../ui/dom.js";
import { eventName, eventSubject } from "../../ui/events.js";
import { counted, time } from "../../ui/format.js";
import { card, heading } from "../../ui/layout.js";
import { buttonLink, link } from "../../ui/links.js";
import { LOAD, loadFacts, loadTitle, undoButton } from "../../ui/loads.js";
import { empty, notice } from "../../ui/states.js";
import { table } from "../../ui/table.js";
import { filters, filterVariables } from "./filters.js";

/**
 * A load, a commit or one event. `event` is the earliest of it that has been read.
 * @typedef {{ event: LogEvent, last: number, isSingle: boolean, types: string[], load: Load | null }} Act
 */

const [PAGE, COMMITS_AT_A_TIME, MOST_READS] = [50, 100, 20];
const SHARED = "$actor: String, $since: DateTime, $until: DateTime, $before: BigInt";
const PASSED = "actor: $actor, since: $since, until: $until, before: $before";
const EVENTS = `query(${SHARED}, $types: [String!], $subject: Subject, $load: ID, $after: BigInt) {
  events(${PASSED}, types: $types, subject: $subject, load: $load, after: $after, first: ${PAGE + 1}, newestFirst: true) ${EVENT}
}`;
const COMMITS = `query(${SHARED}, $scope: String) {
  commits(${PASSED}, scope: $scope, first: ${COMMITS_AT_A_TIME}) { position eventCount types firstEvent ${EVENT} load ${LOAD} }
}`;

/**
 * The commits of one load make one act, even where others came between them.
 * @param {object} variables
 * @param {number | undefined} before
 */
async function grouped(variables, before) {
  /** @type {Map<string, Act>} */
  const acts = new Map();
  for (let reads = 0; reads < MOST_READS; reads++) {
    const { commits } = await request(COMMITS, { ...variables, before });
    for (const { position, eventCount, types, firstEvent: event, load } of commits) {
      const key = load?.id ?? String(position);
      const act = acts.get(key);
      if (act) Object.assign(act, { event, isSingle: false });
      else if (acts.size === PAGE) return { acts: [...acts.values()], older: before };
      else acts.set(key, { event, last: position, isSingle: eventCount === 1, types, load });
      before = event.position;
    }
    if (commits.length < COMMITS_AT_A_TIME) return { acts: [...acts.values()] };
  }
  return { acts: [...acts.values()], older: before };
}

/**
 * @param {Params} params
 * @returns {Promise<{ acts: Act[], older?: number }>}
 */
async function load(params) {
  const { types, subject, ...variables } = filterVariables(params);
  const [before, after] = [params.before, params.after].map((text) => (text ? Number(text) : undefined));
  if (!(types || params.load || params.after || subject?.source || subject?.record))
    return grouped({ ...variables, scope: subject?.scope }, before);
  /** @type {{ events: LogEvent[] }} */
  const { events } = await request(EVENTS, { ...variables, types, subject, before, after, load: params.load });
  const acts = events
    .slice(0, PAGE)
    .map((event) => ({ event, last: event.position, isSingle: true, types: [event.type], load: null }));
  return { acts, older: events.length > PAGE ? events[PAGE - 1].position : undefined };
}

/** @param {Act} act */
function cells({ event, last, isSingle, types, load }) {
  if (isSingle) {
    const open = () => openDialog(`Event ${event.position}`, h("pre", { tabindex: 0 }, JSON.stringify(event, null, 2)));
    return [h("button.quiet", { onclick: open }, event.position), eventName(event), eventSubject(event)];
  }
  const range = `${event.position}–${last}`;
  if (load)
    return [
      link(range, "audit", { load: load.id }),
      loadTitle(load),
      [h("span.muted", load.scope.replace(":", " ")), " ", loadFacts(load)],
    ];
  const names = [...new Set(types.map((type) => eventName({ type })))].join(", ");
  return [
    link(range, "audit", { after: event.position - 1, before: last + 1 }),
    names,
    counted(last - event.position + 1, "event"),
  ];
}

/** @param {Act} act */
function row(act) {
  const [position, name, subject] = cells(act);
  const { recordedAt, actor } = act.event;
  const undo = act.load && (act.load.scope !== "decisions" || !act.isSingle) && undoButton(act.load);
  return [
    h("span.whole", position),
    time(recordedAt),
    h("span.whole", name),
    subject,
    h("a", { href: hrefWith({ actor, before: null }) }, actor),
    undo,
  ];
}

/**
 * @param {Awaited<ReturnType<typeof load>>} data
 * @param {Params} params
 */
const render = ({ acts, older }, params) => [
  heading("Audit", "Everything that was stored, newest first. Choose a position to see the events behind a row."),
  filters(params),
  (params.load || params.after) &&
    notice(
      "info",
      params.load ? `These are the events of load ${params.load}. ` : "These are the events of one commit. ",
      h("a", { href: href("audit") }, "Show everything"),
    ),
  acts.length
    ? card(
        "Events",
        h("div.roomy", table(["Position", "Time", "Event", "Changed", "Actor", "#Undo"], acts.map(row))),
        buttonLink("Newest", params.before && !params.after && hrefWith({ before: null })),
        buttonLink("Older", older && hrefWith({ before: older })),
      )
    : empty(
        "No events",
        Object.keys(params).length ? "None meets all of these filters." : "Nothing has been stored yet.",
      ),
];

export const audit = { load, render };
