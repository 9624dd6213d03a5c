// @ts-check

import { href } from "../../shell/address.js";
import { h } from "../../ui/dom.js";
import { counted, shortened, time } from "../../ui/format.js";
import { badge, card, columns, heading } from "../../ui/layout.js";
import { buttonLink, link } from "../../ui/links.js";
import { mendableProblems } from "../../ui/mends.js";
import { empty, notice } from "../../ui/states.js";
import { mergedDocument } from "./document.js";
import { blockedJoins, evidenceCard } from "./evidence.js";
import { historyCard } from "./history.js";
import { load } from "./load.js";
import { memberGraph } from "./member_graph.js";
import { members } from "./members.js";
import { timeControl } from "./time_control.js";
import { weakestLinkCard } from "./weakest_link.js";

/**
 * @param {{ merge: Merge | null, entity: (WholeEntity & { evidence: Json }) | null, recordedAt?: string, stops: number[], history: Json }} data
 * @param {Params} params
 */
function render({ merge, entity, recordedAt, stops, history }, params) {
  const { id, at } = params;
  const mergeLink = link(params.merge, "entities", { merge: params.merge });
  if (!entity || !merge) {
    return [
      heading(id, mergeLink),
      (stops.length > 0 || !!at) && timeControl(stops, at, recordedAt),
      empty(
        at ? "It did not exist at this moment" : "No entity has this id",
        link("Search for it", "entities", { merge: params.merge, q: id }),
      ),
    ];
  }
  const facts = [
    entity.label !== entity.id && [" · ", h("code", shortened(entity.id, 80))],
    ` · ${counted(entity.numberOfSources, "member")} · sources last changed `,
  ];
  return [
    heading(
      entity.label,
      [mergeLink, facts, time(entity.modifiedAt), entity.deleted && [" ", badge("deleted", "bad")]],
      buttonLink("Definition", href("merge", { name: merge.name })),
    ),
    entity.redirectedFrom &&
      notice(
        "info",
        "You asked for ",
        h("strong", shortened(entity.redirectedFrom, 80)),
        at ? ", which at this moment led to this entity." : ", which now leads to this entity.",
      ),
    at && timeControl(stops, at, recordedAt),
    members(merge, entity, params),
    !at && [
      weakestLinkCard(merge, entity),
      entity.problems.length > 0 && card("Problems", mendableProblems(merge, entity.problems)),
      timeControl(stops, at, recordedAt),
    ],
    columns(
      [
        memberGraph(entity, params),
        evidenceCard(entity, { at }),
        blockedJoins(entity, { at }),
        mergedDocument(entity, { at }),
      ],
      historyCard(history, { merge: merge.name }),
    ),
  ];
}

export const entity = { load, render };
