-- name: reached
SELECT id FROM listings WHERE merge = $1 AND projection >= $2 AND position >= $3;

-- name: position
SELECT position FROM listings WHERE merge = $1 AND projection >= $2;

-- name: hold
INSERT INTO listings (merge) VALUES ($1)
ON CONFLICT (merge) DO UPDATE SET merge = excluded.merge
RETURNING id, projection, position, sequence;

-- name: advance
UPDATE listings SET projection = $2, position = $3, sequence = $4 WHERE merge = $1;

-- name: clear
DELETE FROM listed_entities WHERE listing = $1;

-- name: emitted
SELECT slot, sequence FROM merged_documents
WHERE projection = $1 AND position <= $2 AND emitted AND sequence > $3
ORDER BY sequence LIMIT $4;

-- name: unspoken
SELECT position, slot FROM merged_documents
WHERE projection = $1 AND position <= $2 AND NOT emitted AND (position, slot) > ($3, $4)
ORDER BY position, slot LIMIT $5;

-- name: drop
DELETE FROM listed_entities WHERE ctid = ANY (ARRAY(
    SELECT (SELECT ctid FROM listed_entities WHERE listing = $1 AND slot = gone.slot ORDER BY slot)
    FROM unnest($2::text[]) AS gone (slot)
));

-- name: put
INSERT INTO listed_entities (listing, slot, size, modified, words)
SELECT $1, slot, size, modified, array_to_tsvector(string_to_array(words, ' '))
FROM unnest($2::text[], $3::bigint[], $4::bigint[], $5::text[]) AS each (slot, size, modified, words)
ON CONFLICT (listing, slot)
DO UPDATE SET size = excluded.size, modified = excluded.modified, words = excluded.words;

-- name: plan_freely
-- The index of words needs a bitmap scan, and whether it is the best one depends on the words.
SELECT set_config('enable_bitmapscan', 'on', true),
       set_config('plan_cache_mode', 'force_custom_plan', true);

-- name: selected
SELECT * FROM listed_entities
WHERE listing = $1 AND ($2::text IS NULL OR words @@ $2::tsquery)
  AND ($3::bigint IS NULL OR size >= $3) AND ($4::bigint IS NULL OR size <= $4)
  AND ($5::text[] IS NULL OR slot = ANY ($5))

-- name: page
WITH selected AS {materialized} ({selected})
SELECT {measure}, slot FROM selected
WHERE $7::text IS NULL OR ({measure}, slot) {follows} ($6::bigint, $7)
ORDER BY {measure} {direction}, slot {direction} LIMIT $8;

-- name: sizes
SELECT size, count(*) FROM ({selected}) selected GROUP BY size ORDER BY size;
