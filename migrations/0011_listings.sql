-- Each merge's live entities by size, time and words. It follows the merge's documents apart from
-- the projection, so that a load does not wait for it, and it is made again if it is lost.

CREATE TABLE listings (
    id         integer GENERATED ALWAYS AS IDENTITY,
    merge      text COLLATE "C" PRIMARY KEY,
    projection integer NOT NULL DEFAULT 0,  -- the run that it follows
    position   bigint NOT NULL DEFAULT 0,  -- it has every document up to here
    sequence   bigint NOT NULL DEFAULT -1  -- the last that it has read of the feed
);

CREATE TABLE listed_entities (
    modified bigint NOT NULL,  -- in microseconds since 1970
    size     bigint NOT NULL,
    listing  integer NOT NULL,
    slot     text COLLATE "C" NOT NULL,
    words    tsvector NOT NULL,
    PRIMARY KEY (listing, slot)
);
CREATE INDEX listed_by_size ON listed_entities (listing, size, slot);
CREATE INDEX listed_by_time ON listed_entities (listing, modified, slot);
CREATE INDEX listed_by_words ON listed_entities USING gin (words);

-- The changes that the feed does not show.
CREATE INDEX merged_unspoken ON merged_documents (projection, position, slot) WHERE NOT emitted;
