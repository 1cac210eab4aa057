-- What a posted form led to, so that posting it again gives the same. It is empty while the first is at work.
CREATE TABLE form_results (
    id TEXT PRIMARY KEY,
    sealed_result TEXT NOT NULL,
    expires_at TEXT NOT NULL
);

-- How the latest change of a person's address stands, until it is done.
CREATE TABLE address_changes (
    id TEXT PRIMARY KEY REFERENCES users,
    -- Whose admin began it, or the nil id.
    organization_id TEXT NOT NULL,
    email TEXT NOT NULL,
    state TEXT NOT NULL,
    at TEXT NOT NULL
);

CREATE INDEX held_users ON users (id) WHERE is_barred = 1;
