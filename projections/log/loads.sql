-- name: page
-- First commits, each with its count of items. An entity and its links are one item.
SELECT first_position, position, scope, recorded_at, actor, topics, size, (
    SELECT count(DISTINCT regexp_replace(originator_id, '^links/', 'entity/')) FROM events
    WHERE notification_id BETWEEN c.first_position AND c.position
)
FROM commits c
WHERE position < $1 AND {scope} AND coalesce(
    (SELECT load = c.position FROM load_notes WHERE position = c.position),
    topics && $3 AND NOT (scope = 'decisions' AND starts_with(actor, 'matcher:'))
)
ORDER BY position DESC LIMIT $2;

-- name: notes
SELECT load, position, note FROM load_notes WHERE load = ANY ($1::bigint[]);

-- name: noted
SELECT position, load FROM load_notes WHERE position = ANY ($1::bigint[]);

-- name: header
SELECT first_position, position, scope, recorded_at, actor, topics, size
FROM commits WHERE position = $1;

-- name: retired
SELECT scope FROM unnest($1::text[]) AS wanted (scope)
WHERE (SELECT topics && $2 FROM commits WHERE scope = wanted.scope ORDER BY scope, position DESC LIMIT 1);
