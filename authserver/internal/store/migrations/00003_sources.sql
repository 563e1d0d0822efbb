-- +goose Up
ALTER TABLE sign_ins ADD COLUMN grant_id TEXT NOT NULL DEFAULT '';

-- What a source elsewhere last said about a user, and the means to ask again.
CREATE TABLE grants (
    digest     TEXT PRIMARY KEY,
    source     TEXT NOT NULL,
    subject    TEXT NOT NULL,
    session    TEXT NOT NULL,
    body       TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX grants_by_subject ON grants (source, subject);
CREATE INDEX grants_by_session ON grants (source, session);

-- Who first signed in under each name that such a source gave.
CREATE TABLE names (
    name    TEXT PRIMARY KEY,
    source  TEXT NOT NULL,
    subject TEXT NOT NULL
);
