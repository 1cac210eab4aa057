-- What the session's device last said of itself, as JSON: its version, and how much is unsent.
ALTER TABLE sessions ADD COLUMN report TEXT;

CREATE INDEX units_by_region ON units (region_id) WHERE region_id IS NOT NULL;

-- The pieces of a roster file, between its preview in the portal and its import.
CREATE TABLE uploads (
    id TEXT PRIMARY KEY,
    upload_id TEXT NOT NULL,
    user_id TEXT NOT NULL,
    sealed_piece TEXT NOT NULL,
    expires_at TEXT NOT NULL
);
CREATE INDEX uploads_by_id ON uploads (upload_id, id);
