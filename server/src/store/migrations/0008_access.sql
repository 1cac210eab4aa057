-- Whether a coordinator's scope is their own associations, and follows when they move.
ALTER TABLE role_assignments ADD COLUMN scope_follows BIGINT NOT NULL DEFAULT 0;
UPDATE role_assignments SET scope_follows = 1
WHERE role = 'coordinator' AND revoked_at IS NULL AND scope <> '[]' AND scope = (
    SELECT associations FROM memberships
    WHERE user_id = role_assignments.user_id AND organization_id = role_assignments.organization_id);

-- When the session's owner last signed in to it, or proved again who they are.
ALTER TABLE sessions ADD COLUMN proved_at TEXT NOT NULL DEFAULT '';
UPDATE sessions SET proved_at = created_at;

-- An attempt counts for its source, and for the account that it was made on.
ALTER TABLE attempts RENAME COLUMN expires_at TO at;
ALTER TABLE attempts ADD COLUMN account TEXT;
CREATE INDEX attempts_by_account ON attempts (account, at) WHERE account IS NOT NULL;

-- The network addresses that a person has signed in from, as keyed digests.
CREATE TABLE known_addresses (
    id TEXT PRIMARY KEY,
    user_id TEXT NOT NULL REFERENCES users,
    seen_at TEXT NOT NULL
);
CREATE INDEX known_addresses_by_user ON known_addresses (user_id);

-- A token belongs to one installation of the app.
ALTER TABLE push_tokens ADD COLUMN app_installation TEXT NOT NULL DEFAULT '';

-- Format 2 also kept an empty row for whoever had signed in by passkey or BankID. It says something only
-- of an admin who has lost that, and had to give a second factor.
DELETE FROM second_factors WHERE last_step = 0
  AND (EXISTS (SELECT 1 FROM passkeys WHERE user_id = second_factors.id)
       OR EXISTS (SELECT 1 FROM identities WHERE user_id = second_factors.id AND method = 'bankid')
       OR NOT EXISTS (
           SELECT 1 FROM role_assignments r, organizations o
           WHERE r.user_id = second_factors.id AND r.revoked_at IS NULL
             AND o.settings LIKE '%"requires_second_factor":true%'
             AND (r.role = 'global_admin' OR (r.role = 'org_admin' AND r.organization_id = o.id))));
