-- Times are Unix milliseconds. A secret is stored only as its digest.

-- +goose Up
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

-- One row. Its lock makes revocations commit in the order of their positions.
CREATE TABLE revocation_counter (position BIGINT NOT NULL);
INSERT INTO revocation_counter (position) VALUES (0);

CREATE TABLE throttles (
    digest     TEXT PRIMARY KEY,
    attempts   BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);
