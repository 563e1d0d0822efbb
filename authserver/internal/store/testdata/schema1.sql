-- A SQLite database of schema version 1. Never edit it: every release must open it.
CREATE TABLE schema_versions (id INTEGER PRIMARY KEY AUTOINCREMENT, version_id INTEGER NOT NULL, is_applied INTEGER NOT NULL, tstamp TIMESTAMP DEFAULT (datetime('now')));
INSERT INTO schema_versions (version_id, is_applied) VALUES (0, 1), (1, 1);
CREATE TABLE sign_ins (
    id           TEXT PRIMARY KEY,
    token_digest TEXT NOT NULL UNIQUE,
    source       TEXT NOT NULL,
    subject      TEXT NOT NULL,
    name         TEXT NOT NULL,
    email        TEXT NOT NULL,
    group_names  TEXT NOT NULL,
    credential   TEXT NOT NULL,
    private      BOOLEAN NOT NULL,
    light        BOOLEAN NOT NULL,
    revision     BIGINT NOT NULL,
    realm_serial BIGINT NOT NULL,
    created_at   BIGINT NOT NULL,
    idle_until   BIGINT NOT NULL,
    expires_at   BIGINT NOT NULL,
    revoked      BOOLEAN NOT NULL
);
CREATE INDEX sign_ins_by_account ON sign_ins (source, subject);
CREATE INDEX sign_ins_by_expiry ON sign_ins (expires_at);
CREATE TABLE tickets (
    digest     TEXT PRIMARY KEY,
    sign_in_id TEXT NOT NULL,
    binding    TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX tickets_by_sign_in ON tickets (sign_in_id, expires_at);
CREATE TABLE revocations (
    sign_in_id   TEXT PRIMARY KEY,
    position     BIGINT NOT NULL UNIQUE,
    min_revision BIGINT NOT NULL,
    expires_at   BIGINT NOT NULL
);
CREATE TABLE revocation_counter (position BIGINT NOT NULL);
INSERT INTO revocation_counter (position) VALUES (41);
CREATE TABLE throttles (
    digest     TEXT PRIMARY KEY,
    attempts   BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);
INSERT INTO sign_ins VALUES ('01000000000000000000000000000000', 'token', 'local', 'subject', 'o''brien"; --', 'ö@example.com', 'ops,staff', 'credential', 1, 0, 0, 7, 1800000000000, 1800003600000, 1800043200000, 0);
INSERT INTO tickets VALUES ('ticket', '01000000000000000000000000000000', 'binding', 1800000000000);
INSERT INTO revocations VALUES ('02000000000000000000000000000000', 41, 2147483647, 1800000000000);
INSERT INTO throttles VALUES ('counter', 5, 1800000060000);
