// @ts-check

import { request } from "../../api/client.js";
import { hasRole } from "../../api/viewer.js";
import { failureNotice } from "../../ui/confirmation.js";
import { definitionArea, readDefinition } from "../../ui/definitions.js";
import { fill, h } from "../../ui/dom.js";
import { EFFECT, effectFigures, effectSample, effectTops } from "../../ui/effect.js";
import { field } from "../../ui/forms.js";
import { card, columns } from "../../ui/layout.js";
import { roleNotice } from "../../ui/roles.js";
import { loading, nothing, notice } from "../../ui/states.js";
import { toast } from "../../ui/toast.js";

const PAUSE_MS = 600;
const PREVIEW = `query($name: String!, $definition: JSON!) { previewMerge(name: $name, definition: $definition) ${EFFECT} }`;
const APPLY =
  "mutation($name: String!, $definition: JSON!) { defineMerge(name: $name, definition: $definition) { stored } }";

/**
 * Previews the text whenever typing pauses. Only the very text that was previewed can be applied.
 * @param {object} what
 * @param {string} what.name
 * @param {string} what.text
 * @param {string[]} [what.taken] Given where the name can be changed: the names in use.
 * @param {boolean} [what.previewsAtOnce]
 * @param {unknown} [what.asides]
 * @param {(name: string) => void} what.onApplied
 */
export function editor({ name, text, taken, previewsAtOnce, asides, onApplied }) {
  const [nameInput, area] = [h("input", { value: name }), definitionArea(text)];
  const applyButton = h("button.primary", { onclick: apply, disabled: true }, "Apply");
  const activity = h("span.muted", { role: "status" });
  const [sample, refusal] = [h("div"), h("div")];
  const outcome = h(
    "div",
    { "aria-live": "polite" },
    nothing("Preview the definition to see what it would change. Nothing is stored until you apply it."),
  );
  /** @type {{ name: string, definition: Json }} */
  let previewed;
  let [edits, timer, isBusy] = [0, 0, false];

  function onEdit() {
    edits++;
    applyButton.disabled = true;
    outcome.ariaBusy = sample.ariaBusy = "true";
    clearTimeout(timer);
    timer = setTimeout(preview, PAUSE_MS);
  }

  /** One at a time, since a preview goes over the whole merge. */
  async function preview() {
    if (isBusy || !area.isConnected) return;
    const [editsBefore, asked] = [edits, nameInput.value];
    isBusy = true;
    fill(activity, "Previewing…");
    if (!sample.hasChildNodes()) fill(outcome, loading());
    try {
      const draft = { name: asked, definition: await readDefinition(area.value) };
      const { previewMerge } = await request(PREVIEW, draft);
      fill(outcome, effectFigures(previewMerge), effectTops(previewMerge));
      fill(
        sample,
        previewMerge.sample.length > 0 && card("Some of the rows that it gives", effectSample(previewMerge)),
      );
      fill(
        refusal,
        taken?.includes(asked) &&
          notice("warn", `There is a merge named ${asked}. Applying this replaces its definition.`),
      );
      previewed = draft;
      applyButton.disabled = edits !== editsBefore || !hasRole("ADMIN");
    } catch (error) {
      fill(outcome, failureNotice(error));
      fill(sample);
    }
    isBusy = false;
    fill(activity);
    if (edits !== editsBefore) return preview();
    outcome.ariaBusy = sample.ariaBusy = "false";
  }

  async function apply() {
    const applied = previewed;
    fill(activity, "Applying…");
    applyButton.disabled = true;
    try {
      const { defineMerge } = await request(APPLY, applied);
      toast(defineMerge.stored ? "The definition is applied." : "The definition was already as given.");
      onApplied(applied.name);
    } catch (error) {
      fill(refusal, failureNotice(error));
      applyButton.disabled = previewed !== applied;
    }
    fill(activity);
  }

  for (const control of [nameInput, area]) control.addEventListener("input", onEdit);
  if (previewsAtOnce) timer = setTimeout(preview);
  const controls = [
    roleNotice("ADMIN", "Applying"),
    refusal,
    h("div.row", h("button", { onclick: preview }, "Preview"), applyButton, activity),
  ];
  const definition = card("Definition", h("div.padded.stack", taken && field("Name", nameInput), area, controls));
  return [columns(definition, [card("Effect", outcome), asides]), sample];
}
