-- name: by_commit
SELECT e.notification_id AS position, e.commit_position, c.recorded_at, c.actor, e.topic, e.state
FROM (
    SELECT * FROM commits
    WHERE position > $1 AND ($6::text[] IS NULL OR topics && $6) AND {actor} AND {scope}
      AND ($7::bigint[] IS NULL OR position = ANY ($7))
      AND position <= coalesce((SELECT min(position) FROM commits WHERE position >= $2), $2)
    -- One more than is needed, since the wanted events of the first may lie outside the range.
    ORDER BY position {order} LIMIT $3::bigint + 1
) c
CROSS JOIN LATERAL (
    SELECT * FROM events
    WHERE notification_id BETWEEN greatest(c.first_position, $1 + 1) AND least(c.position, $2)
      AND ($6::text[] IS NULL OR topic = ANY ($6))
    ORDER BY notification_id {order} LIMIT $3
) e
ORDER BY c.position {order}, e.notification_id {order} LIMIT $3;

-- name: by_stream
SELECT e.*
FROM unnest($5::text[]) AS wanted (stream)
CROSS JOIN LATERAL (
    SELECT * FROM recorded_events
    WHERE stream = wanted.stream AND position > $1 AND position <= $2
      AND ($6::text[] IS NULL OR topic = ANY ($6)) AND {actor}
      AND ($7::bigint[] IS NULL OR commit_position = ANY ($7))
    ORDER BY stream_version {order} LIMIT $3
) e
ORDER BY position {order} LIMIT $3;

-- name: commits
SELECT first_position, position, scope, recorded_at, actor, topics, size FROM commits
WHERE position > $1 AND position <= $2 AND {actor} AND {scope}
ORDER BY position DESC LIMIT $3;
