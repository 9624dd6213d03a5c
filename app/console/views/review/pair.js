import { map } from "../../figures/map.js";
import { periods } from "../../figures/periods.js";
import { card, columns } from "../../ui/layout.js";
import { regroupings } from "../../ui/regroupings.js";
import { awaited, notice } from "../../ui/states.js";
import { comparison } from "./comparison.js";
import { confidence } from "./confidence.js";

export function pair(candidate, preview, merge) {
  const [a, b] = [candidate.a.data, candidate.b.data];
  const figures = [map(a.geometry, b.geometry), periods(a, b)].filter(Boolean);
  return columns(
    [comparison(candidate, merge), candidate.state === "APPROVED" ? notice("info", "The matcher has merged these two. Same confirms that, and Different splits them.") : card("If they are the same", awaited(preview.then(regroupings)))],
    [confidence(candidate), figures.length > 0 && card("Place and time", figures)],
  );
}
