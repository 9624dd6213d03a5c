-- name: page
SELECT c.*, t.taken_at, e.topic, e.state AS event
FROM (
    SELECT c.*
    FROM unnest($1::integer[]) AS matcher (projection), unnest($2::text[]) AS wanted (state)
    CROSS JOIN LATERAL (
        SELECT * FROM candidates
        WHERE projection = matcher.projection AND state = wanted.state AND created > $5
          AND confidence >= $3 AND confidence < $4
        ORDER BY created LIMIT $6
    ) c
    ORDER BY c.created LIMIT $6
) c
CROSS JOIN LATERAL (SELECT * FROM events WHERE notification_id = c.proposal LIMIT 1) e
LEFT JOIN LATERAL (SELECT taken_at FROM candidate_takes WHERE pair = c.pair LIMIT 1) t ON true
ORDER BY c.created;

-- name: likeliest
SELECT c.*, t.taken_at, e.topic, e.state AS event
FROM (
    SELECT * FROM candidates
    WHERE projection = ANY ($1) AND state = ANY ($2) AND confidence >= $3 AND confidence < $4
      AND (-confidence, created) > (-$5::float8, $6)
    ORDER BY confidence DESC, created LIMIT $7
) c
CROSS JOIN LATERAL (SELECT * FROM events WHERE notification_id = c.proposal LIMIT 1) e
LEFT JOIN LATERAL (SELECT taken_at FROM candidate_takes WHERE pair = c.pair LIMIT 1) t ON true
ORDER BY c.confidence DESC, c.created;

-- name: count
SELECT count(*) FROM candidates
WHERE projection = ANY ($1) AND state = ANY ($2) AND confidence >= $3 AND confidence < $4;

-- name: changes
SELECT c.*, t.taken_at, e.topic, e.state AS event
FROM candidate_changes c
CROSS JOIN LATERAL (SELECT * FROM events WHERE notification_id = c.proposal LIMIT 1) e
LEFT JOIN LATERAL (SELECT taken_at FROM candidate_takes WHERE pair = c.pair LIMIT 1) t ON true
WHERE c.projection = $1 AND c.position <= $2 AND c.sequence > $3
ORDER BY c.sequence LIMIT $4;

-- name: open_among
SELECT c.pair, c.confidence
FROM unnest($2::text[]) AS wanted (pair)
CROSS JOIN LATERAL (
    SELECT * FROM candidates WHERE projection = $1 AND pair = wanted.pair ORDER BY pair LIMIT 1
) c
WHERE c.state = 'OPEN';

-- name: of_pairs
SELECT c.*, NULL AS taken_at, e.topic, e.state AS event
FROM unnest($2::text[]) AS wanted (pair)
CROSS JOIN LATERAL (
    SELECT * FROM candidates WHERE projection = $1 AND pair = wanted.pair ORDER BY pair LIMIT 1
) c
CROSS JOIN LATERAL (SELECT * FROM events WHERE notification_id = c.proposal LIMIT 1) e;

-- name: spread
SELECT least(floor(confidence * $2::integer)::integer, $2 - 1), state, count(*)
FROM candidates WHERE projection = $1 GROUP BY 1, 2;

-- name: most_useful
-- Open ones, and the matcher's own approvals, that nobody has taken.
SELECT c.*, NULL AS taken_at, e.topic, e.state AS event
FROM projections matcher
CROSS JOIN LATERAL (
    SELECT c.*, q.usefulness FROM match_questions q
    CROSS JOIN LATERAL (
        SELECT * FROM candidates WHERE projection = matcher.id AND pair = q.pair ORDER BY pair LIMIT 1
    ) c
    WHERE q.matcher = substr(matcher.name, length('matcher:') + 1) AND q.pair <> ALL ($2::text[])
      AND (c.state = 'OPEN' OR (SELECT actor FROM recorded_events WHERE position = c.decision) = matcher.name)
      AND (SELECT true FROM candidate_takes WHERE pair = q.pair) IS NULL
    ORDER BY q.usefulness DESC, q.pair LIMIT $3
) c
CROSS JOIN LATERAL (SELECT * FROM events WHERE notification_id = c.proposal LIMIT 1) e
WHERE matcher.id = ANY ($1::integer[])
ORDER BY c.usefulness DESC, c.pair LIMIT $3;

-- name: never_taken
SELECT c.*, NULL AS taken_at, e.topic, e.state AS event
FROM unnest($1::integer[]) AS matcher (projection)
CROSS JOIN LATERAL (
    SELECT * FROM candidates c
    WHERE projection = matcher.projection AND state = 'OPEN' AND pair <> ALL ($2::text[])
      AND (SELECT true FROM candidate_takes WHERE pair = c.pair) IS NULL
    ORDER BY confidence DESC, created LIMIT $3
) c
CROSS JOIN LATERAL (SELECT * FROM events WHERE notification_id = c.proposal LIMIT 1) e
ORDER BY c.confidence DESC, c.created LIMIT $3;

-- name: taken_longest_ago
SELECT c.*, e.topic, e.state AS event
FROM (
    SELECT c.*, t.taken_at FROM candidates c
    CROSS JOIN LATERAL (SELECT taken_at FROM candidate_takes WHERE pair = c.pair LIMIT 1) t
    WHERE c.projection = ANY ($1) AND c.state = 'OPEN' AND c.pair <> ALL ($2::text[])
    ORDER BY t.taken_at, c.confidence DESC, c.created LIMIT $3
) c
CROSS JOIN LATERAL (SELECT * FROM events WHERE notification_id = c.proposal LIMIT 1) e
ORDER BY c.taken_at, c.confidence DESC, c.created;

-- name: take_turn
SELECT pg_advisory_xact_lock(hashtext('mergelog queue'), 0);

-- name: stamp
INSERT INTO candidate_takes SELECT unnest($1::text[]), statement_timestamp()
ON CONFLICT (pair) DO UPDATE SET taken_at = excluded.taken_at
RETURNING taken_at;

-- name: latest_changes
-- For each pair, the sequence of its last change by a position, as eight bytes.
SELECT coalesce(string_agg(int8send(sequence), '' ORDER BY created), '') FROM (
    SELECT DISTINCT ON (pair) sequence, created FROM candidate_changes
    WHERE projection = $1 AND position <= $2 ORDER BY pair, sequence DESC
) c;

-- name: with_sequences
SELECT c.*, NULL AS taken_at, e.topic, e.state AS event
FROM candidate_changes c
CROSS JOIN LATERAL (SELECT * FROM events WHERE notification_id = c.proposal LIMIT 1) e
WHERE c.projection = $1 AND c.sequence = ANY ($2::bigint[])
ORDER BY c.created;
