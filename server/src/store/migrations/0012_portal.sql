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

-- The overview's lists, and a search among former members, read only those who can be on them.
CREATE INDEX invitations_by_name ON memberships (organization_id, sort_key) WHERE status IN ('invited', 'expired');
CREATE INDEX former_members_by_name ON memberships (organization_id, sort_key) WHERE status = 'deactivated';
CREATE INDEX certificates_by_expiry ON memberships (organization_id, certificate_expires_at)
    WHERE certificate_expires_at IS NOT NULL;
CREATE INDEX coordinators_of_everyone ON role_assignments (organization_id)
    WHERE role = 'coordinator' AND revoked_at IS NULL AND scope = '[]';

-- The ways in which a unit's name is typed.
ALTER TABLE units ADD COLUMN search_text TEXT NOT NULL DEFAULT '';
CREATE INDEX regions ON units (organization_id) WHERE kind = 'region';
