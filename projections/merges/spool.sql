-- These statements are SQLite's.

-- name: create
CREATE TABLE rulings (
    member TEXT, other TEXT, decision INTEGER, is_same INTEGER, by_matcher INTEGER, decided_at TEXT,
    primary_member TEXT
);
CREATE INDEX rulings_by_member ON rulings (member);
CREATE TABLE claims (part INTEGER, family TEXT, claim BLOB);
CREATE INDEX claims_by_part ON claims (part);
CREATE INDEX claims_by_family ON claims (family);
CREATE TABLE documents (
    offset INTEGER, id BLOB, is_given_up INTEGER, growth INTEGER, sequence INTEGER,
    standing INTEGER, emitted INTEGER, slot TEXT, details BLOB, body BLOB
);

-- name: add_rulings
INSERT INTO rulings VALUES (?, ?, ?, ?, ?, ?, ?);

-- name: rulings
SELECT * FROM rulings WHERE member IN (SELECT value FROM json_each(?));

-- name: add_claims
INSERT INTO claims VALUES (?, ?, ?);

-- name: other_claims
SELECT claim FROM claims
WHERE part <> ?1 AND family IN (SELECT family FROM claims WHERE part = ?1);

-- name: add_documents
INSERT INTO documents VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?);

-- name: documents
-- An id that one part gives up is not replaced if another part takes it.
SELECT growth, sequence, standing, emitted, slot, details, body FROM documents
WHERE NOT is_given_up OR slot NOT IN (SELECT slot FROM documents WHERE NOT is_given_up)
ORDER BY offset, id;
