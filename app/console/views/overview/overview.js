import { request } from "../../api/client.js";
import { EVENT } from "../../api/selections.js";
import { address, href } from "../../shell/address.js";
import { h } from "../../ui/dom.js";
import { eventName, eventSubject } from "../../ui/events.js";
import { counted, number, time } from "../../ui/format.js";
import { badge, card, columns, heading } from "../../ui/layout.js";
import { link } from "../../ui/links.js";
import { problemList } from "../../ui/problems.js";
import { nothing } from "../../ui/states.js";
import { table } from "../../ui/table.js";

const QUERY = `{
  status { position projections { name position error } replays { name position } problems { code message } }
  collections { name recordCount }
  datasets { name entityCount }
  merges { name entityCount populated problems { code message } }
  matchers { name pending openCount error problems { code message } }
  events(first: 12, newestFirst: true) ${EVENT}
}`;

function health(status, scope, problems = []) {
  const projection = status.projections.find(({ name }) => name === scope);
  const lag = projection ? status.position - projection.position : 0;
  if (projection?.error) return badge("stopped", "bad");
  return [
    lag > 0 ? badge(`${number(lag)} behind`, "warn") : h("span.muted", "up to date"),
    status.replays.some(({ name }) => name === scope) && [" ", badge("replaying")],
    problems.length > 0 && [" ", badge(counted(problems.length, "problem"), "warn")],
  ];
}

function allProblems({ status, merges, matchers }) {
  const stopped = [...status.projections, ...matchers].filter(({ error }) => error);
  return [
    ...stopped.map(({ name, error }) => ({ code: "stopped", message: `${name}: ${error}` })),
    ...[...merges, ...matchers].flatMap(({ name, problems }) => problems.map(({ code, message }) => ({ code, message: `${name}: ${message}` }))),
    ...status.problems,
  ];
}

const inventory = (title, headers, rows) => card(title, rows.length ? h("div.even", table(headers, rows)) : nothing("None yet."));

const eventLine = (event) =>
  h("div", h("div.spread", h("strong", eventName(event)), h("span.muted", event.actor, " · ", time(event.recordedAt))), eventSubject(event));

function render(data) {
  const { status, merges, matchers, collections, datasets, events } = data;
  const problems = allProblems(data);
  return [
    heading("Overview", `${counted(status.position, "event")} in the log · ${problems.length ? counted(problems.length, "problem") : "no problems"}`),
    problems.length > 0 && card("Problems", problemList(problems)),
    columns(
      [
        inventory("Matchers", ["Name", "#To review", "#State"], matchers.map(({ name, openCount, pending, error, problems }) => [
          link(name, "review", { matcher: name }),
          number(openCount),
          error ? badge("stopped", "bad") : pending ? badge(`${number(pending)} to match`) : health(status, `matcher:${name}`, problems),
        ])),
        inventory("Merges", ["Name", "#Entities", "#State"], merges.map(({ name, entityCount, populated, problems }) => [
          [link(name, "entities", { merge: name }), h("span.muted", " · "), link("health", "health", { merge: name })],
          number(entityCount),
          [!populated && [badge("awaits data"), " "], health(status, `merge:${name}`, problems)],
        ])),
        inventory("Collections", ["Name", "#Records", "#State"], collections.map(({ name, recordCount }) => [
          link(name, "records", { collection: name }), number(recordCount), health(status, `collection:${name}`),
        ])),
        inventory("Datasets", ["Name", "#Entities", "#State"], datasets.map(({ name, entityCount }) => [
          link(name, "dataset", { name }), number(entityCount), health(status, `dataset:${name}`),
        ])),
      ],
      card("Latest events", h("div.list", events.map(eventLine)), link("The whole log", "audit")),
    ),
  ];
}

/** An empty store opens on the way in. */
async function load() {
  const data = await request(QUERY);
  if (!data.status.position && address().page === "") location.replace(href("import"));
  return data;
}

export const overview = { load, render };
