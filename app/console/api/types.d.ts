// The parts of the API's answers that several views share. docs/schema.graphql has the whole.

type Json = any;
type Params = Record<string, string | undefined>;
type Verdict = "SAME" | "DIFFERENT";

interface Ref {
  dataset: string;
  id: string;
}
interface Pair {
  a: Ref;
  b: Ref;
}
interface FieldValue {
  merge: string;
  name: string;
  value: Json;
  forms: string[];
  columns: string[];
}
interface Source extends Ref {
  data: Record<string, Json>;
  fields: FieldValue[];
}
interface Candidate {
  id: string;
  matcher: string;
  state: string;
  confidence: number;
  scores: Record<string, Json>;
  a: Source;
  b: Source;
}
interface Decision extends Pair {
  id: string;
  state: string;
  decidedBy: string;
  detachment: string | null;
}
interface Join {
  kind: "KEY" | "LINK" | "DECISION";
  key: Json;
  keyName: string | null;
  decision: Decision | null;
  memberCount: number;
  members: Ref[];
}
interface Problem {
  code: string;
  message: string;
  field: string | null;
  values: Json[];
  keyName: string | null;
  key: Json;
  members: Ref[];
}
interface Merge {
  name: string;
  definition: Json;
  columns: string[];
  label: string | null;
  keys: { name: string; fields: string[] }[];
}
interface Matcher {
  name: string;
  definition: Json;
  openCount: number;
}
interface Entity {
  id: string;
  label: string;
  numberOfSources: number;
  modifiedAt: string;
  data: Record<string, Json>;
}
interface WholeEntity extends Entity {
  deleted: boolean;
  redirectedFrom: string | null;
  target: Ref;
  members: Source[];
  provenance: {
    property: string;
    sources: Ref[];
    pin: { id: string; pinnedBy: string; reason: string | null } | null;
  }[];
  joins: Join[];
  weakestLink: { sizes: number[]; ends: Ref[]; otherHolders: number; evidence: Join } | null;
  problems: Problem[];
}
interface Load {
  id: string;
  scope: string;
  actor: string;
  recordedAt: string;
  counts: Record<string, number>;
  files: string[];
  reason: string | null;
  undoes: string | null;
  undoneBy: string | null;
}
interface LogEvent {
  position: number;
  type: string;
  actor: string;
  recordedAt: string;
  data: Json;
}
interface Page<Node> {
  totalCount: number;
  nodes: Node[];
  pageInfo: { hasNextPage: boolean; endCursor: string | null };
}
