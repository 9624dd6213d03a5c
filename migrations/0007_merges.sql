-- Narrower tables for merges. The next process to start rebuilds every merge in them, and then
-- drops the tables of 0002 that they replace: see projections/running/upgrade.py.

ALTER TABLE projections DROP CONSTRAINT projections_role_check,
    ADD CHECK (role IN ('live', 'rebuild', 'upgrade', 'discarded'));

CREATE TABLE merged_documents (
    position   bigint NOT NULL,
    sequence   bigint NOT NULL,
    projection integer NOT NULL,
    standing   smallint NOT NULL,  -- 0 live, 1 deleted, 2 replaced, 3 withheld
    emitted    boolean NOT NULL,
    slot       text COLLATE "C" NOT NULL,
    details    bytea NOT NULL,  -- MessagePack: its time, causes and members
    body       bytea
);
CREATE UNIQUE INDEX merged_history ON merged_documents (projection, slot, position DESC);
CREATE UNIQUE INDEX merged_feed ON merged_documents (projection, sequence) WHERE emitted;
ALTER TABLE merged_documents ALTER body SET STORAGE EXTERNAL;

-- Most members are in the entity that has their own id, and need no row. A row with no entity says
-- that a member is so again, or is in the merge no more.
CREATE TABLE merge_placements (
    position     bigint NOT NULL,
    component    bigint,
    projection   integer NOT NULL,
    is_crowded   boolean NOT NULL,
    member       text COLLATE "C" NOT NULL,
    entity       text COLLATE "C",
    contends_for text COLLATE "C",
    problems     bytea,
    tenures      bytea  -- MessagePack: under stable ids, since when, and the ids before
);
CREATE UNIQUE INDEX placement_history ON merge_placements (projection, member, position DESC);
CREATE INDEX placements_by_component ON merge_placements (projection, component)
    WHERE component IS NOT NULL;
CREATE INDEX placements_by_contest ON merge_placements (projection, contends_for)
    WHERE contends_for IS NOT NULL;
CREATE INDEX placements_with_problems ON merge_placements (projection, position)
    WHERE problems IS NOT NULL;

-- What live members are found by: their keys, and whom they link to. It holds the present only.
CREATE TABLE merge_clues (
    hash       bigint NOT NULL,
    holder     bigint NOT NULL,  -- the position of the member's first event
    projection integer NOT NULL
);
CREATE INDEX merge_clues_by_hash ON merge_clues (projection, hash);

-- The decision in force between two members, under each of them. None where it is null.
CREATE TABLE merge_rulings (
    position   bigint NOT NULL,
    decision   bigint,
    projection integer NOT NULL,
    is_same    boolean,
    by_matcher boolean,
    decided_at text,  -- ISO 8601, as the event has it
    member     text COLLATE "C" NOT NULL,
    other      text COLLATE "C" NOT NULL,
    primary_member text COLLATE "C"  -- the one of the two that is to be the target
);
CREATE UNIQUE INDEX ruling_history ON merge_rulings (projection, member, other, position DESC);

CREATE TABLE merge_crowds (
    position   bigint NOT NULL,
    component  bigint NOT NULL,
    projection integer NOT NULL,
    summary    bytea NOT NULL,
    PRIMARY KEY (projection, component, position)
);

-- The keys that are past max_holders, each with how many hold it. 0 where it is so no more.
CREATE TABLE merge_common_keys (
    position   bigint NOT NULL,
    holders    bigint NOT NULL,
    projection integer NOT NULL,
    key        text COLLATE "C" NOT NULL
);
CREATE UNIQUE INDEX common_key_history ON merge_common_keys (projection, key, position DESC);
CREATE INDEX common_keys_by_position ON merge_common_keys (projection, position);
