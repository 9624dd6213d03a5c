import { audit } from "../views/audit/audit.js";
import { decision } from "../views/audit/decision.js";
import { source } from "../views/audit/source.js";
import { dataset } from "../views/dataset/dataset.js";
import { entity } from "../views/entity/entity.js";
import { entities } from "../views/entity/search.js";
import { health } from "../views/health/health.js";
import { files } from "../views/import/files.js";
import { match } from "../views/import/match.js";
import { result } from "../views/import/result.js";
import { suggest } from "../views/import/suggest.js";
import { matcher } from "../views/matcher/matcher.js";
import { merge } from "../views/merge/merge.js";
import { model } from "../views/model/model.js";
import { overview } from "../views/overview/overview.js";
import { record } from "../views/record/record.js";
import { records } from "../views/record/search.js";
import { disagreements } from "../views/review/disagreements.js";
import { pairs } from "../views/review/pairs.js";
import { review, teach } from "../views/review/review.js";

/**
 * A section opens on its first page. A page has `load(params)` and `render(data, params)`, and is
 * loaded again when the log grows, unless it `holdsWork` that this would lose.
 */
export const SECTIONS = [
  { name: "Overview", key: "o", pages: { "": overview } },
  { name: "Add data", key: "i", pages: { import: files, suggest, match, result } },
  { name: "Review", key: "r", pages: { review, pairs, teach, disagreements } },
  { name: "Entities", key: "e", pages: { entities, entity } },
  { name: "Health", key: "h", pages: { health } },
  { name: "Datasets", key: "d", pages: { dataset, source } },
  { name: "Records", key: "c", pages: { records, record } },
  { name: "Merges", key: "m", pages: { merge } },
  { name: "Matchers", key: "t", pages: { matcher } },
  { name: "Models", key: "l", pages: { model } },
  { name: "Audit", key: "a", pages: { audit, decision } },
].map((section) => ({ ...section, home: Object.keys(section.pages)[0] }));

export const sectionOf = (page) => SECTIONS.find(({ pages }) => Object.hasOwn(pages, page));
