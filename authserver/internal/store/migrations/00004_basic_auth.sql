-- +goose Up
-- A password on its way to a host that wants HTTP Basic. Only the browser has the key.
ALTER TABLE tickets ADD COLUMN parcel TEXT NOT NULL DEFAULT '';
