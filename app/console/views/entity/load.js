import { request } from "../../api/client.js";
import { DECISION, EVENT, EVIDENCE, REF } from "../../api/selections.js";
import { MERGE, PROBLEM } from "../../ui/mends.js";

export const MEMBERS_A_PAGE = 12;
const VERSIONS_SHOWN = 10;
const EDGES_SHOWN = 30;
const LARGEST_PAGE = 10_000;

const JOIN = `{ kind key keyName decision ${DECISION} memberCount members(first: 300) ${REF} }`;
const ENTITY = `query($merge: String!, $id: String!, $asOf: AsOf, $skip: Int!, $before: BigInt, $isPast: Boolean!) {
  merge(name: $merge, asOf: $asOf) ${MERGE}
  present: entity(merge: $merge, id: $id) { id }
  moment: events(before: $before, first: 1, newestFirst: true) @include(if: $isPast) { recordedAt }
  entity(merge: $merge, id: $id, asOf: $asOf) {
    id label redirectedFrom version modifiedAt deleted data numberOfSources
    target ${REF}
    members(first: ${MEMBERS_A_PAGE}, skip: $skip) { dataset id data fields(merge: $merge) { name value } }
    provenance { property sources ${REF} pin { id pinnedBy reason } }
    joins(first: 300) ${JOIN}
    weakestLink { sizes otherHolders ends ${REF} evidence ${JOIN} }
    problems ${PROBLEM}
    evidence(first: ${EDGES_SHOWN}) { totalCount edges ${EVIDENCE} }
    blockedJoins(first: 20) { evidence ${EVIDENCE} decision ${DECISION} }
  }
}`;
const history = (first, selection) => `query($merge: String!, $id: String!, $after: BigInt) {
  entityHistory(merge: $merge, id: $id, first: ${first}, after: $after) ${selection}
}`;
const CHANGE = `{ version data replaced redirect lineage { absorbed splitInto } causes(first: 4) ${EVENT} }`;

async function stepsOf(merge, id) {
  const steps = [];
  for (;;) {
    const { entityHistory } = await request(history(LARGEST_PAGE, "{ sequence version }"), { merge, id, after: steps.at(-1)?.sequence });
    steps.push(...entityHistory);
    if (entityHistory.length < LARGEST_PAGE) return steps;
  }
}

/** The latest changes up to the entity's version, newest first, each with the document before it. */
async function latestChanges(merge, entity, allSteps) {
  const steps = allSteps.filter(({ version }) => version <= entity.version);
  if (!steps.length) return { changes: [], earlier: null };
  const count = Math.min(steps.length, VERSIONS_SHOWN + 1);
  const { entityHistory } = await request(history(count, CHANGE), { merge, id: entity.id, after: steps.at(-count - 1)?.sequence });
  const changes = entityHistory.map((change, index) => ({ ...change, before: entityHistory[index - 1]?.data ?? {} }));
  return { changes: changes.slice(-VERSIONS_SHOWN).reverse(), earlier: steps.at(-VERSIONS_SHOWN - 1)?.version };
}

export async function load({ merge, id, at, skip = 0 }) {
  const past = at ? { asOf: { position: Number(at) }, before: Number(at) + 1 } : {};
  const { merge: defined, entity, present, moment } = await request(ENTITY, { merge, id, skip: Number(skip), isPast: !!at, ...past });
  // The id may have led to another entity then than now. The moments of each are worth a stop.
  const ids = [...new Set([entity?.id, present?.id, id].filter(Boolean))];
  const steps = await Promise.all(ids.map((each) => stepsOf(merge, each)));
  return {
    merge: defined,
    entity,
    recordedAt: moment?.[0]?.recordedAt,
    stops: [...new Set(steps.flat().map(({ version }) => version))].sort((a, b) => a - b),
    history: entity && (await latestChanges(merge, entity, steps[0])),
  };
}
