// One pair at a time, and the four things to do with it.

import { request } from "../../api/client.js";
import { REGROUPING } from "../../api/selections.js";
import { hasRole } from "../../api/viewer.js";
import { fill, h } from "../../ui/dom.js";
import { pairLinks } from "../../ui/links.js";
import { roleNotice } from "../../ui/roles.js";
import { empty, notice } from "../../ui/states.js";
import { toast } from "../../ui/toast.js";
import { confirmLargeJoin, largeJoinWarning } from "./large_join.js";
import { pair } from "./pair.js";
import { pairOf } from "./queue.js";

const PREVIEW = `query($a: SourceRef!, $b: SourceRef!) { previewDecision(a: $a, b: $b, verdict: SAME) ${REGROUPING} }`;
const DECIDE = `mutation($a: SourceRef!, $b: SourceRef!, $verdict: Verdict!, $reason: String) {
  decide(a: $a, b: $b, verdict: $verdict, reason: $reason) { id }
}`;
const UNDO = 'mutation($id: ID!) { revokeDecision(id: $id, reason: "Undone in review") { id } }';

const previewOf = async (candidate) => (await request(PREVIEW, pairOf(candidate))).previewDecision;

export function desk(queue, { mergeOf, onAnswers }) {
  const done = [];
  const [stage, messages] = [h("div"), h("div")];
  const reason = h("input", { placeholder: "Reason (optional)", "aria-label": "Reason" });
  const buttons = [
    action("button.good", "Same", "s", () => settle("SAME")),
    action("button.bad", "Different", "d", () => settle("DIFFERENT")),
    action("button", "Not sure", "n", () => moveOn(null)),
  ];
  const undoButton = action("button", "Undo", "u", undo);
  let busy = false;
  let shown;

  function action(selector, name, key, work) {
    async function onclick() {
      if (busy) return;
      busy = true;
      await work().catch(report);
      busy = false;
    }
    return h(selector, { onclick, "aria-keyshortcuts": key }, name, h("kbd", { "aria-hidden": "true" }, key));
  }

  function report(error) {
    fill(messages, notice("bad", error.message));
  }

  function show() {
    const candidate = (shown = queue.current);
    for (const control of [...buttons, reason]) control.disabled = !candidate || !hasRole("REVIEWER");
    undoButton.disabled = !done.length;
    reason.value = "";
    fill(messages);
    if (!candidate) return fill(stage, empty("Nothing to review", "Pairs appear here as matchers propose them."));
    const preview = previewOf(candidate);
    fill(stage, pair(candidate, preview, mergeOf(candidate.matcher)));
    preview.then(largeJoinWarning).then((warning) => warning && shown === candidate && fill(messages, notice("warn", warning)), report);
  }

  async function settle(verdict) {
    const candidate = shown;
    if (verdict === "SAME") {
      // Asked again, since either entity may have grown while the pair was on the screen.
      const preview = await previewOf(candidate);
      if (largeJoinWarning(preview) && !(await confirmLargeJoin(preview))) return;
    }
    const { decide } = await request(DECIDE, { ...pairOf(candidate), verdict, reason: reason.value || null });
    toast(verdict === "SAME" ? "Same: " : "Different: ", pairLinks(candidate));
    onAnswers(1);
    await moveOn(decide.id);
  }

  async function moveOn(decisionId) {
    done.push({ candidate: shown, decisionId });
    queue.advance();
    show();
    topUp();
  }

  async function undo() {
    const { candidate, decisionId } = done.at(-1);
    if (decisionId) await request(UNDO, { id: decisionId });
    if (decisionId) onAnswers(-1);
    done.pop();
    queue.putBack(candidate);
    toast("Undone: ", pairLinks(candidate));
    show();
  }

  function topUp() {
    queue.fill().then(() => shown !== queue.current && show(), report);
  }

  show();
  return {
    element: h("div.stack", roleNotice("REVIEWER", "Deciding"), h("div.verdicts", buttons, reason, undoButton), messages, stage),
    wake: () => shown || topUp(),
  };
}
