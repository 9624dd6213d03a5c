-- name: live
SELECT id, position, follows FROM projections WHERE name = $1 AND role = 'live';

-- name: scratch_id
-- No other session has it. The process id that the driver knows is made up behind a pooler.
SELECT -pg_backend_pid();

-- name: columns
-- Only a receipt reads `new_ties`, and release 0.1.0 stored none.
SELECT attname FROM pg_attribute
WHERE attrelid = $1::text::regclass AND attnum > 0 AND NOT attisdropped
  AND attname NOT IN ('projection', 'new_ties')
ORDER BY attnum;

-- name: differences
WITH stored AS NOT MATERIALIZED (SELECT {columns} FROM {table} WHERE projection = $1),
     recomputed AS NOT MATERIALIZED (SELECT {columns} FROM {table} WHERE projection = $2)
SELECT * FROM (
    SELECT true AS is_stored, * FROM (TABLE stored EXCEPT ALL TABLE recomputed) extra
    UNION ALL
    SELECT false, * FROM (TABLE recomputed EXCEPT ALL TABLE stored) missing
) differences
ORDER BY {identity};
