import { go, href } from "../../shell/address.js";
import { h } from "../../ui/dom.js";
import { field, form, select } from "../../ui/forms.js";
import { buttonLink } from "../../ui/links.js";

const ANY = ["", "Any"];
const TYPES = [
  "decision", "decision.made", "decision.revoked", "entity", "entity.put", "entity.deleted", "links", "pin", "load",
  "release", "candidate", "merge", "matcher", "collection", "dataset", "model",
];
const SUBJECTS = [["source", "source entity"], "record", "dataset", "collection", "merge", "matcher", "model"];

function subjectOf({ about, name, id = "" }) {
  if (!about || !name) return null;
  if (about === "source") return { source: { dataset: name, id } };
  if (about === "record") return { record: { collection: name, ocid: id } };
  return { scope: `${about}:${name}` };
}

export const filterVariables = (params) => ({
  actor: params.actor,
  types: params.type && [params.type],
  subject: subjectOf(params),
  since: params.since && new Date(params.since),
  until: params.until && new Date(params.until),
});

export function filters(params) {
  const input = (name, attributes) => h("input", { name, value: params[name], ...attributes });
  const about = select({ name: "about", onchange: askForSubject }, [ANY, ...SUBJECTS], params.about);
  const [name, id] = [input("name", { required: true }), input("id", { required: true })];
  function askForSubject() {
    const holder = { source: "Dataset", record: "Collection" }[about.value];
    name.disabled = !about.value;
    name.placeholder = holder ?? "";
    id.disabled = !holder;
  }
  askForSubject();
  return form((values) => go(href("audit", values)),
    field("Actor", input("actor", { placeholder: "A whole name", "aria-keyshortcuts": "/" })),
    field("Type", select({ name: "type" }, [ANY, ...TYPES], params.type)),
    field("Subject", about),
    field("Name", name),
    field("Id", id),
    field("From", input("since", { type: "datetime-local" })),
    field("Until", input("until", { type: "datetime-local" })),
    h("div.row", h("button.primary", "Filter"), buttonLink("Clear", Object.keys(params).length > 0 && href("audit"))),
  );
}
