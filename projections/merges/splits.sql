-- name: stored
SELECT s.member, s.split, s.part, s.entity, s.position
FROM unnest($3::text[]) AS wanted (member)
CROSS JOIN LATERAL (
    SELECT DISTINCT ON (split) * FROM merge_splits
    WHERE projection = $1 AND member = wanted.member AND position <= $2
    ORDER BY split, position DESC
) s
WHERE s.part IS NOT NULL;

-- name: members_in
SELECT member, split FROM (
    SELECT DISTINCT ON (split, member) * FROM merge_splits
    WHERE split = ANY ($3::bigint[]) AND projection = $1 AND position <= $2
    ORDER BY split, member, position DESC
) s
WHERE part IS NOT NULL;

-- name: splits
SELECT DISTINCT split FROM merge_splits WHERE projection = $1;
