-- What the portal sorts and searches by. The key is in hexadecimal, which every collation orders alike.
ALTER TABLE memberships ADD COLUMN sort_key TEXT NOT NULL DEFAULT '';
ALTER TABLE memberships ADD COLUMN search_text TEXT NOT NULL DEFAULT '';
CREATE INDEX memberships_by_name ON memberships (organization_id, sort_key);

ALTER TABLE sessions ADD COLUMN has_second_factor BIGINT NOT NULL DEFAULT 0;
CREATE INDEX browser_sessions ON sessions (last_seen_at) WHERE ended_at IS NULL AND key_thumbprint LIKE 'browser %';

-- A row for everyone who has ever used a second factor. The secret is empty unless that was a code.
CREATE TABLE second_factors (
    id TEXT PRIMARY KEY REFERENCES users,
    sealed_secret TEXT NOT NULL,
    last_step BIGINT NOT NULL,
    recovery_digests TEXT NOT NULL
);
