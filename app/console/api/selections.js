// The fields that several views ask for.

export const REF = "{ dataset id }";
export const EVENT = "{ position commit type recordedAt actor data }";
export const DECISION = `{ id a ${REF} b ${REF} verdict state reason decidedBy decidedAt detachment }`;
export const EVIDENCE = `{ kind a ${REF} b ${REF} key decision ${DECISION} }`;
export const SOURCE = "{ dataset id data fields { merge name value forms columns } }";
export const CANDIDATE = `{ id matcher state confidence scores a ${SOURCE} b ${SOURCE} }`;
export const REGROUPING = "{ merge before { label size members { dataset id } } after { label size members { dataset id } } problems { code message isIntended } }";

export const refOf = ({ dataset, id }) => ({ dataset, id });

/** Unique, since a dataset's name holds no slash. */
export const refKey = ({ dataset, id }) => `${dataset}/${id}`;
