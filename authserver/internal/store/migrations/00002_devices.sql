-- A body is a JSON document, whose format belongs to this schema version.

-- +goose Up
ALTER TABLE sign_ins ADD COLUMN method TEXT NOT NULL DEFAULT 'password';
ALTER TABLE sign_ins ADD COLUMN device TEXT NOT NULL DEFAULT '';
ALTER TABLE sign_ins ADD COLUMN known_device TEXT NOT NULL DEFAULT '';
ALTER TABLE sign_ins ADD COLUMN second_factor_at BIGINT NOT NULL DEFAULT 0;
ALTER TABLE sign_ins ADD COLUMN manual_at BIGINT NOT NULL DEFAULT 0;
ALTER TABLE sign_ins ADD COLUMN recognised BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE sign_ins ADD COLUMN browser TEXT NOT NULL DEFAULT '';
ALTER TABLE sign_ins ADD COLUMN address TEXT NOT NULL DEFAULT '';

CREATE TABLE profiles (
    source  TEXT NOT NULL,
    subject TEXT NOT NULL,
    handle  TEXT NOT NULL UNIQUE,
    name    TEXT NOT NULL,
    body    TEXT NOT NULL,
    PRIMARY KEY (source, subject)
);
CREATE INDEX profiles_by_name ON profiles (name);

CREATE TABLE machines (
    digest     TEXT PRIMARY KEY,
    body       TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX machines_by_expiry ON machines (expires_at);

CREATE TABLE attempts (
    digest     TEXT PRIMARY KEY,
    body       TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);

-- What "sealgate admin" did, until a server has written it to its log.
CREATE TABLE audit_queue (
    id        TEXT PRIMARY KEY,
    body      TEXT NOT NULL,
    queued_at BIGINT NOT NULL
);
