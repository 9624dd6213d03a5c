-- name: holders
-- Up to a number of the holders of each clue.
SELECT (SELECT originator_id FROM events WHERE notification_id = c.holder), wanted.hash
FROM unnest($2::bigint[]) AS wanted (hash)
CROSS JOIN LATERAL (
    SELECT holder FROM merge_clues WHERE projection = $1 AND hash = wanted.hash LIMIT $3
) c;

-- name: counts
SELECT (SELECT count(*) FROM merge_clues WHERE projection = $1 AND hash = wanted.hash)
FROM unnest($2::bigint[]) WITH ORDINALITY AS wanted (hash, number)
ORDER BY number;

-- name: most_held
SELECT (
    SELECT originator_id FROM events WHERE notification_id =
        (SELECT holder FROM merge_clues WHERE projection = $1 AND hash = shared.hash LIMIT 1)
)
FROM (
    SELECT hash FROM merge_clues WHERE projection = $1
    GROUP BY hash HAVING CASE WHEN count(*) > 1 THEN hash <> ALL ($2::bigint[]) END
    ORDER BY count(*) DESC, hash LIMIT $3
) shared;

-- name: drop
-- By hash, so that the holders of a common key are gone through once, however many leave.
DELETE FROM merge_clues
WHERE ctid = ANY (ARRAY(
    SELECT c.ctid
    FROM (
        SELECT hash, array_agg(holder) AS holders
        FROM unnest($2::bigint[], $3::bigint[]) AS each (hash, holder) GROUP BY hash
    ) AS dropped
    CROSS JOIN LATERAL (
        SELECT ctid FROM merge_clues
        WHERE projection = $1 AND hash = dropped.hash AND holder = ANY (dropped.holders) OFFSET 0
    ) c
));

-- name: clear
DELETE FROM merge_clues WHERE projection = $1;
