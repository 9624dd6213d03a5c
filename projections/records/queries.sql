-- name: records
SELECT v.*
FROM unnest($3::text[]) AS wanted (key)
CROSS JOIN LATERAL (
    SELECT * FROM record_versions
    WHERE projection = $1 AND key = wanted.key AND position <= $2
    ORDER BY position DESC LIMIT 1
) v;

-- name: page
SELECT * FROM (
    SELECT DISTINCT ON (key) * FROM record_versions
    WHERE projection = $1 AND position <= $2 AND key > $3
    ORDER BY key, position DESC
) v
WHERE NOT is_gone
ORDER BY key LIMIT $4;

-- name: releases
SELECT wanted.key, e.*
FROM unnest($3::text[]) AS wanted (key)
CROSS JOIN LATERAL (
    SELECT event FROM record_releases
    WHERE projection = $1 AND key = wanted.key AND position <= $2 ORDER BY event
) r
CROSS JOIN LATERAL (SELECT * FROM recorded_events WHERE position = r.event LIMIT 1) e;

-- name: changes
SELECT * FROM record_versions
WHERE projection = $1 AND position <= $2 AND sequence > $3
ORDER BY sequence LIMIT $4;

-- name: histories
SELECT v.*
FROM unnest($3::text[]) AS wanted (key)
CROSS JOIN LATERAL (
    SELECT * FROM record_versions
    WHERE projection = $1 AND key = wanted.key AND position <= $2 AND sequence > $4
    ORDER BY position LIMIT $5
) v;

-- name: versions_before
SELECT wanted.key, wanted.position, v.compiled
FROM unnest($2::text[], $3::bigint[]) AS wanted (key, position)
CROSS JOIN LATERAL (
    SELECT compiled FROM record_versions
    WHERE projection = $1 AND key = wanted.key AND position < wanted.position
    ORDER BY position DESC LIMIT 1
) v;

-- name: new_warnings
-- The versions in a stretch of the feed that have warnings, each beside the version before.
SELECT v.ocid, v.warnings, v.reused_ids, v.new_ties,
       before.warnings AS warnings_before, before.reused_ids AS reused_ids_before
FROM record_versions v
LEFT JOIN LATERAL (
    SELECT * FROM record_versions
    WHERE projection = $1 AND key = v.key AND position < v.position
    ORDER BY position DESC LIMIT 1
) before ON true
WHERE v.projection = $1 AND v.sequence >= $2 AND v.sequence < $3
  AND (v.warnings IS NOT NULL OR v.reused_ids IS NOT NULL OR v.new_ties IS NOT NULL)
ORDER BY v.sequence LIMIT $4;

-- name: causes
-- The releases that a commit brought or withdrew. With none, the commit was a new definition.
SELECT wanted.key, wanted.position, coalesce(r.events, ARRAY[wanted.position]) AS events
FROM unnest($2::text[], $3::bigint[]) AS wanted (key, position)
CROSS JOIN LATERAL (
    SELECT array_agg(event ORDER BY event) AS events FROM record_releases
    WHERE projection = $1 AND key = wanted.key AND position = wanted.position
) r;
