import { capped } from "./capped.js";
import { h } from "./dom.js";
import { counted, shortened } from "./format.js";
import { problemList } from "./problems.js";
import { nothing } from "./states.js";
import { table } from "./table.js";

const summaries = (entities) =>
  capped(entities, 5, ({ label, size }) => h("div", shortened(label, 40), " ", h("span.muted.whole", counted(size, "member"))));

export function regroupings(preview) {
  if (!preview.length) return nothing("No merged entity would change.");
  return [
    table(["Merge", "Now", "Afterwards"], preview.map(({ merge, before, after }) => [merge, summaries(before), summaries(after)])),
    problemList(preview.flatMap(({ problems }) => problems).filter(({ isIntended }) => !isIntended)),
  ];
}
