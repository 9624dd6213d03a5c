// A control with `aria-keyshortcuts` is worked by that key; `g` and a letter go to a section.

import { openDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { table } from "../ui/table.js";
import { go, href } from "./address.js";
import { SECTIONS } from "./sections.js";

export function showKeys() {
  const keys = [
    ...SECTIONS.map(({ key, name }) => [`g ${key}`, name]),
    ["/", "Search"],
    ["s d n u", "In review: same, different, not sure, undo"],
    ["[ ]", "On an entity: an earlier or a later moment"],
    ["Esc", "Leave a field or a dialog"],
  ];
  const rows = keys.map(([names, effect]) => [names.split(" ").map((name) => h("kbd", name)), effect]);
  openDialog("Keys", table(["Key", "Effect"], rows));
}

export function listenForKeys() {
  let previous;
  addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || document.querySelector("dialog[open]")) return;
    if (event.target.matches("input:not([type=range], [type=checkbox], [type=radio], [type=file]), textarea, select")) {
      if (event.key === "Escape") document.querySelector("main").focus({ preventScroll: true });
      return;
    }
    // A key that is held down must not decide pair after pair.
    if (event.repeat) return;
    const going = previous === "g";
    previous = event.key;
    if (going) {
      const section = SECTIONS.find(({ key }) => key === event.key);
      if (section) go(href(section.home));
      return;
    }
    const control = document.querySelector(`[aria-keyshortcuts="${CSS.escape(event.key)}"]`);
    if (!control) return;
    event.preventDefault();
    if (control.matches("input")) control.select();
    else control.click();
  });
}
