// @ts-check

import { openDialog } from "./dialog.js";
import { fill, h } from "./dom.js";
import { field, form } from "./forms.js";
import { awaited, notice } from "./states.js";
import { toast } from "./toast.js";

/**
 * Asks before a write. With an `effect`, it can be confirmed only once that has been shown.
 * @param {object} what
 * @param {string} what.title
 * @param {unknown} what.about
 * @param {string} what.verb
 * @param {string} what.done
 * @param {(reason: string | null) => Promise<unknown>} what.write
 * @param {Promise<unknown>} [what.effect]
 * @param {boolean} [what.hasReason]
 */
export function confirmWrite({ title, about, verb, done, write, effect, hasReason = true }) {
  const button = h("button.primary", { disabled: Boolean(effect) }, verb);
  const refusal = h("div");
  const shown = effect?.then((content) => {
    button.disabled = false;
    if (!hasReason) button.focus();
    return content;
  });

  /** @param {Params} values */
  async function submit({ reason }) {
    button.disabled = true;
    try {
      await write(reason || null);
      for (const dialog of document.querySelectorAll("dialog")) dialog.close();
      toast(done);
    } catch (error) {
      fill(refusal, failureNotice(error));
      button.disabled = false;
    }
  }

  const reason =
    hasReason && field("Reason", h("input", { name: "reason", autofocus: Boolean(effect), autocomplete: "off" }));
  openDialog(title, h("div", about), shown && awaited(shown), refusal, form(submit, reason, button));
}

/** @param {unknown} error */
export const failureNotice = (error) => notice("bad", error instanceof Error ? error.message : String(error));
