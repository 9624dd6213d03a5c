-- name: origins
SELECT r.id, r.position, r.home, home_of_the_log() AS present_home,
       (SELECT digest FROM commits WHERE scope = $1 ORDER BY position LIMIT 1) AS first_digest
FROM last_restore r;
