-- name: stored
SELECT r.member, r.other, r.decision, r.is_same, r.by_matcher, r.decided_at, r.primary_member
FROM unnest($3::text[]) AS wanted (member)
CROSS JOIN LATERAL (
    SELECT DISTINCT ON (other) * FROM merge_rulings
    WHERE projection = $1 AND member = wanted.member AND position <= $2
    ORDER BY other, position DESC
) r
WHERE r.decision IS NOT NULL;

-- name: differing
-- Of some rulings, or the lack of them, those that are not as stored.
SELECT wanted.number
FROM unnest($2::text[], $3::text[], $4::bigint[]) WITH ORDINALITY
    AS wanted (member, other, decision, number)
WHERE wanted.decision IS DISTINCT FROM (
    SELECT decision FROM merge_rulings
    WHERE projection = $1 AND member = wanted.member AND other = wanted.other
    ORDER BY position DESC LIMIT 1
);
