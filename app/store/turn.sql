-- name: lock
-- Writers take turns, which is what makes the order of positions the order of commits. The
-- library locks the table for this, but that also locks out autovacuum, which the log needs.
SELECT pg_advisory_xact_lock(120312376225639);

-- name: tip
SELECT coalesce(c.position, 0), c.digest, greatest(c.recorded_at, clock_timestamp())
FROM (SELECT) AS always
LEFT JOIN (SELECT * FROM commits ORDER BY position DESC LIMIT 1) c ON true;

-- name: digest_at
SELECT digest FROM commits WHERE position = %s;

-- name: answer
SELECT request, answer FROM answers WHERE key = %s;

-- name: keep_answer
WITH expired AS (
    DELETE FROM answers WHERE key IN (
        SELECT key FROM answers WHERE created_at < now() - interval '7 days' ORDER BY created_at LIMIT 2
    )
)
INSERT INTO answers (key, request, answer) VALUES (%s, %s, %s);

-- name: note_load
INSERT INTO load_notes VALUES (%s, %s, %s) ON CONFLICT (position) DO UPDATE SET note = excluded.note;

-- name: heads
SELECT wanted.stream, e.originator_version, e.topic, e.state
FROM unnest(%b::text[]) AS wanted (stream)
CROSS JOIN LATERAL (
    SELECT * FROM events WHERE originator_id = wanted.stream
    ORDER BY originator_version DESC LIMIT 1
) e;

-- name: streams
SELECT wanted.stream, e.originator_version, e.topic, e.state, e.notification_id
FROM unnest(%b::text[]) AS wanted (stream)
CROSS JOIN LATERAL (
    SELECT * FROM events WHERE originator_id = wanted.stream ORDER BY originator_version
) e;

-- name: first_stream_after
SELECT min(originator_id) FROM events WHERE originator_id > %s;

-- name: event_at
SELECT topic, state FROM events WHERE notification_id = %s;

-- name: commit_holding
SELECT e.*
FROM (SELECT * FROM commits WHERE position >= %(position)s ORDER BY position LIMIT 1) c
CROSS JOIN LATERAL (
    SELECT notification_id, topic, state FROM events
    WHERE notification_id BETWEEN c.first_position AND c.position ORDER BY notification_id
) e
WHERE c.first_position <= %(position)s;

-- name: copy_events
COPY events (notification_id, commit_position, originator_id, originator_version, topic, state)
FROM STDIN (FORMAT BINARY);

-- name: copy_commits
COPY commits (position, first_position, scope, recorded_at, actor, topics, size, digest)
FROM STDIN (FORMAT BINARY);

-- name: note_restore
UPDATE last_restore SET (home, id, position) = (home_of_the_log(), gen_random_uuid(), %s);
