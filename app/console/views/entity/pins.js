// @ts-check

import { request } from "../../api/client.js";
import { textOf } from "../../ui/cells.js";
import { confirmWrite } from "../../ui/confirmation.js";
import { h } from "../../ui/dom.js";
import { shortened } from "../../ui/format.js";
import { onlyFor } from "../../ui/roles.js";

const PIN = `mutation($merge: String!, $id: String!, $property: String!, $value: JSON, $reason: String) {
  pinValue(merge: $merge, id: $id, property: $property, value: $value, reason: $reason) { id }
}`;
const UNPIN = "mutation($id: ID!, $reason: String) { revokePin(id: $id, reason: $reason) { id } }";

/**
 * @param {{ merge: string, id: string, property: string }} place
 * @param {Json[]} offered The members' values.
 */
function pin(place, offered) {
  const values = [
    ...new Map(offered.filter((each) => each != null).map((each) => [JSON.stringify(each), each])).values(),
  ];
  const radios = [...values, null].map((_, index) =>
    h("input", { type: "radio", name: "value", checked: index === 0 }),
  );
  const typed = h("input", { "aria-label": "Another value", oninput: () => (radios[values.length].checked = true) });
  const chosen = () => values[radios.findIndex(({ checked }) => checked)] ?? (typed.value || null);
  confirmWrite({
    title: `Pin ${place.property}`,
    about: h(
      "fieldset.stack.tight",
      h("legend", "The pinned value beats every source, also after the next load."),
      values.map((each, index) => h("label.choice", radios[index], shortened(textOf(each), 200))),
      h("div.row", h("label.choice", radios[values.length], "Something else:"), typed),
    ),
    verb: "Pin",
    done: "The value is pinned.",
    write: (reason) => request(PIN, { ...place, value: chosen(), reason }),
  });
}

/**
 * @param {string} property
 * @param {{ id: string, pinnedBy: string, reason: string | null }} made
 */
const unpin = (property, { id, pinnedBy, reason }) =>
  confirmWrite({
    title: `Unpin ${property}`,
    about: [
      `${pinnedBy} pinned it. Without the pin, the merge's rules choose the value again.`,
      reason && h("q", reason),
    ],
    verb: "Unpin",
    done: "The pin is revoked.",
    write: (reason) => request(UNPIN, { id, reason }),
  });

/**
 * @param {{ merge: string, id: string, property: string }} place
 * @param {Json[]} offered
 * @param {WholeEntity["provenance"][number]["pin"] | undefined} made
 */
export function pinButton(place, offered, made) {
  const [verb, onclick] = made ? ["Unpin", () => unpin(place.property, made)] : ["Pin", () => pin(place, offered)];
  return h(
    "button.quiet.pin",
    { onclick, "aria-label": `${verb} ${place.property}…`, ...onlyFor("REVIEWER", "Pinning") },
    `${verb}…`,
  );
}
