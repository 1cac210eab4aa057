-- An invitation is a row of `users` with no address of its own: see `Account::invited_address`.
ALTER TABLE users ADD COLUMN invited_address TEXT;
-- The account that accepted it, where that was an existing one.
ALTER TABLE users ADD COLUMN merged_into TEXT REFERENCES users;
CREATE INDEX users_by_invited_address ON users (invited_address) WHERE invited_address IS NOT NULL;
CREATE INDEX users_by_merge ON users (merged_into) WHERE merged_into IS NOT NULL;

ALTER TABLE memberships ADD COLUMN is_suspended BIGINT NOT NULL DEFAULT 0;
ALTER TABLE memberships ADD COLUMN paused_by TEXT;
ALTER TABLE memberships ADD COLUMN pause_id TEXT;
-- What the organisation knew when the membership ended.
ALTER TABLE memberships ADD COLUMN frozen_email TEXT;
ALTER TABLE memberships ADD COLUMN frozen_first_name TEXT;
ALTER TABLE memberships ADD COLUMN frozen_last_name TEXT;
ALTER TABLE memberships ADD COLUMN frozen_phone TEXT;
CREATE INDEX memberships_by_frozen_email ON memberships (frozen_email) WHERE frozen_email IS NOT NULL;
CREATE INDEX roles_by_user ON role_assignments (user_id, organization_id);

-- An entry's number in its own organisation's log. Gaps in `id` would tell of the others'.
ALTER TABLE audit_log ADD COLUMN place BIGINT NOT NULL DEFAULT 0;
UPDATE audit_log SET place = id;
DROP INDEX audit_by_organization;
CREATE UNIQUE INDEX audit_by_place ON audit_log (organization_id, place);
CREATE INDEX audit_by_subject ON audit_log (subject_id);

ALTER TABLE links ADD COLUMN used_at TEXT;
ALTER TABLE assignments ADD COLUMN ending TEXT;

-- The devices that a way in was added from, and last used from.
ALTER TABLE passkeys ADD COLUMN added_from TEXT;
ALTER TABLE passkeys ADD COLUMN used_from TEXT;
ALTER TABLE identities ADD COLUMN added_from TEXT;
ALTER TABLE identities ADD COLUMN used_from TEXT;

-- Whom a notification names, so that an erasure finds it.
ALTER TABLE notifications ADD COLUMN reader_id TEXT;
ALTER TABLE notifications ADD COLUMN subject_id TEXT;
ALTER TABLE notifications ADD COLUMN organization_id TEXT;

-- Format 1 hung an invitation on whichever account had its address. Each such one gets a row of its
-- own, whose id is the membership's. Only the first invitation of someone who never accepted stays.
CREATE TEMPORARY TABLE misplaced AS
SELECT m.id AS invitation, m.user_id AS account, m.organization_id, m.status, m.invited_by, m.invited_at,
       (SELECT COUNT(*) FROM membership_periods p WHERE p.membership_id = m.id) AS periods
FROM memberships m JOIN users u ON u.id = m.user_id
WHERE m.status NOT IN ('active', 'paused')
  AND (u.invitation_accepted_at IS NOT NULL OR m.id <> (SELECT MIN(id) FROM memberships WHERE user_id = u.id));
DELETE FROM misplaced WHERE status = 'deactivated' AND periods > 0;
INSERT INTO misplaced
SELECT r.id, r.user_id, r.organization_id, 'invited', r.granted_by, r.granted_at, 0
FROM role_assignments r JOIN users u ON u.id = r.user_id
WHERE r.role = 'global_admin' AND r.revoked_at IS NULL AND u.status = 'invited'
  AND EXISTS (SELECT 1 FROM role_assignments earlier WHERE earlier.user_id = u.id AND earlier.id <> r.id);
CREATE INDEX misplaced_by_account ON misplaced (account, organization_id);

INSERT INTO users (id, invited_address, first_name, last_name, locale, status, invited_by, is_barred, metadata, created_at, updated_at)
SELECT x.invitation, u.email, u.first_name, u.last_name, u.locale, 'invited', x.invited_by, 0, '{}', x.invited_at, x.invited_at
FROM misplaced x JOIN users u ON u.id = x.account;

-- A former member's record stays theirs, and ends again. The invitation is a copy, under its role's id.
INSERT INTO memberships (id, user_id, organization_id, status, is_primary, associations, invited_by, invited_at,
                         certificate_expires_at, metadata, created_at, updated_at, due_at, seq)
SELECT r.id, x.invitation, m.organization_id, m.status, 1, m.associations, m.invited_by, m.invited_at,
       m.certificate_expires_at, '{}', m.invited_at, m.updated_at, m.due_at, m.seq
FROM misplaced x JOIN memberships m ON m.id = x.invitation
JOIN role_assignments r ON r.user_id = x.account AND r.organization_id = x.organization_id AND r.revoked_at IS NULL
WHERE x.periods > 0;
UPDATE memberships SET status = 'deactivated', due_at = NULL,
    deactivated_at = (SELECT MAX(ended_at) FROM membership_periods WHERE membership_id = memberships.id)
WHERE id IN (SELECT invitation FROM misplaced WHERE periods > 0);
UPDATE memberships SET user_id = id, is_primary = 1 WHERE id IN (SELECT invitation FROM misplaced WHERE periods = 0);

UPDATE role_assignments SET user_id = COALESCE((
    SELECT invitation FROM misplaced x
    WHERE x.account = role_assignments.user_id AND x.organization_id = role_assignments.organization_id
      AND (x.periods = 0 OR role_assignments.revoked_at IS NULL)), user_id)
WHERE user_id IN (SELECT account FROM misplaced);
UPDATE links SET user_id = COALESCE((
    SELECT invitation FROM misplaced x WHERE x.account = links.user_id AND x.organization_id = links.organization_id), user_id)
WHERE purpose = 'invitation';
DROP TABLE misplaced;

UPDATE users SET invited_address = email, email = NULL
WHERE email IS NOT NULL AND invitation_accepted_at IS NULL AND status IN ('invited', 'deactivated');

-- An invitation keeps no account open.
UPDATE users SET status = 'deactivated', deactivated_at = updated_at, pause_started_at = NULL
WHERE status <> 'deactivated' AND (invitation_accepted_at IS NOT NULL OR status = 'invited')
  AND NOT EXISTS (SELECT 1 FROM role_assignments WHERE user_id = users.id AND revoked_at IS NULL);
UPDATE sessions SET ended_at = last_seen_at, end_reason = 'deactivated'
WHERE ended_at IS NULL AND user_id IN (SELECT id FROM users WHERE status = 'deactivated');

-- Format 1 showed no former member's phone.
UPDATE memberships SET (frozen_email, frozen_first_name, frozen_last_name) =
    (SELECT email, first_name, last_name FROM users WHERE id = memberships.user_id)
WHERE status = 'deactivated' AND user_id IN (SELECT id FROM users WHERE invited_address IS NULL);

-- An org admin's suspension becomes a hold on the membership of the organisation that logged it.
UPDATE memberships SET is_suspended = 1
WHERE status IN ('active', 'paused')
  AND user_id IN (SELECT id FROM users WHERE status = 'suspended' AND is_barred = 0)
  AND organization_id = (
    SELECT organization_id FROM audit_log
    WHERE subject_id = memberships.user_id AND action = 'user.changed' AND after_values LIKE '%"suspended"%'
    ORDER BY id DESC LIMIT 1);
UPDATE users SET status = CASE
    WHEN EXISTS (SELECT 1 FROM memberships WHERE user_id = users.id AND status = 'active') THEN 'active' ELSE 'paused' END
WHERE status = 'suspended' AND is_barred = 0
  AND EXISTS (SELECT 1 FROM memberships WHERE user_id = users.id AND status IN ('active', 'paused') AND is_suspended = 0);

-- A pause's author is the actor of its entry in the log. Time has none.
UPDATE memberships SET paused_by = COALESCE((
    SELECT CASE WHEN actor_id = subject_id THEN 'person' WHEN actor_id IS NULL THEN 'certificate' ELSE 'admin' END
    FROM audit_log
    WHERE subject_id = memberships.user_id AND organization_id = memberships.organization_id
      AND action = 'membership.changed' AND after_values LIKE '%"paused"%'
    ORDER BY id DESC LIMIT 1), 'admin')
WHERE status = 'paused';
