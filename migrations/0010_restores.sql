-- What tells a consumer of a feed that the log may have been set back.

-- It changes with a restore from a dump or from a base backup, and with a failover.
CREATE FUNCTION home_of_the_log() RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    RETURN concat_ws('/', 'commits'::regclass::oid, (pg_control_system()).system_identifier,
                     (pg_control_checkpoint()).timeline_id);
EXCEPTION WHEN insufficient_privilege OR feature_not_supported OR undefined_function THEN
    RETURN 'commits'::regclass::oid::text;
END $$;

-- Its one row says where the log was last known to be, and how far `load log` last brought it.
CREATE TABLE last_restore (
    home     text NOT NULL,
    id       uuid,
    position bigint
);
INSERT INTO last_restore VALUES (home_of_the_log());
