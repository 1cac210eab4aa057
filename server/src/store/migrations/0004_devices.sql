-- Where a session's device takes pushes. The row goes when the session ends.
CREATE TABLE push_tokens (
    id TEXT PRIMARY KEY REFERENCES sessions ON DELETE CASCADE,
    service TEXT NOT NULL,
    token TEXT NOT NULL
);
CREATE INDEX push_tokens_by_token ON push_tokens (token);

-- What a session's device may fetch with while it is locked.
CREATE TABLE locked_access (
    id TEXT PRIMARY KEY REFERENCES sessions ON DELETE CASCADE,
    key_thumbprint TEXT NOT NULL,
    sealed_page_key TEXT NOT NULL
);

-- The people whose picture is in the object store.
CREATE TABLE avatars (id TEXT PRIMARY KEY REFERENCES users);

-- Each channel is served by itself, so that one which is silent holds up no other.
ALTER TABLE notifications ADD COLUMN channel TEXT NOT NULL DEFAULT 'mail';
DROP INDEX notifications_by_due;
CREATE INDEX notifications_by_due ON notifications (channel, is_bulk, due_at);
