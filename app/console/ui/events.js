import { verdictBadge } from "./decisions.js";
import { h } from "./dom.js";
import { shortened } from "./format.js";
import { link, pairLinks, sourceLink } from "./links.js";

const SUBJECTS = {
  entity: ({ data }) => sourceLink(data),
  links: ({ data }) => sourceLink(data),
  release: ({ data }) => link(data.ocid, "record", { collection: data.collection, ocid: data.ocid }),
  collection: ({ data }) => link(data.collection ?? data.name, "records", { collection: data.collection ?? data.name }),
  merge: ({ data }) => link(data.merge, "merge", { name: data.merge }),
  matcher: ({ data }) => link(data.matcher, "matcher", { name: data.matcher }),
  model: ({ data }) => link(data.model, "model", { name: data.model }),
  dataset: ({ data }) => link(data.dataset ?? data.name, "dataset", { name: data.dataset ?? data.name }),
  pin: ({ data }) => [sourceLink(data), data.property && ` ${data.property}`],
  load: ({ data }) => link(`load ${data.load}`, "audit", { load: data.load }),
  candidate: ({ data }) => pairLinks(data),
  decision({ data, position, actor }) {
    const id = data.decision ?? position;
    const author = data.decidedBy && data.decidedBy !== actor && [" ", h("span.muted.whole", `by ${shortened(data.decidedBy, 30)}`)];
    return [link(`#${id}`, "decision", { id }), " ", data.verdict && [verdictBadge(data.verdict), " "], pairLinks(data), author];
  },
};

export const eventName = ({ type }) => type.replace(/\.v\d+$/, "").replace(".", " ");

/** Links to what an event changed. */
export const eventSubject = (event) => [
  SUBJECTS[event.type.split(".")[0]]?.(event),
  event.type.startsWith("decision") && event.data.reason && h("q", event.data.reason),
];
