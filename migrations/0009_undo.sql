-- Which load a commit is part of. No projection reads it, and no digest covers it.
CREATE TABLE load_notes (
    position bigint PRIMARY KEY,  -- of the commit
    load     bigint NOT NULL,
    note     bytea NOT NULL  -- JSON
);
CREATE INDEX load_notes_by_load ON load_notes (load, position);

-- A record whose last release is withdrawn gets a version that says so.
ALTER TABLE record_versions ADD is_gone boolean NOT NULL DEFAULT false;

-- For a write's receipt: the warnings that its releases disagree with others of their date.
ALTER TABLE record_versions ADD new_ties bytea;

-- The load that the requests of one full push have stored so far.
ALTER TABLE full_loads ADD load bigint;

-- Which part of a split a member is in. Null, where the split is no longer in force. The other members
-- of the entity, as its document before that position lists them, are the rest and have no row.
CREATE TABLE merge_splits (
    position   bigint NOT NULL,
    split      bigint NOT NULL,  -- the decision
    projection integer NOT NULL,
    member     text COLLATE "C" NOT NULL,
    part       text COLLATE "C",
    entity     text COLLATE "C"
);
CREATE UNIQUE INDEX split_history ON merge_splits (projection, member, split, position DESC);
CREATE INDEX splits_by_decision ON merge_splits (split, projection);
