ALTER TABLE units ADD COLUMN is_closed BIGINT NOT NULL DEFAULT 0;

-- Each unit as it has been since a time, so that a report of a past period names it as it was then.
CREATE TABLE unit_history (
    id TEXT PRIMARY KEY,
    unit_id TEXT NOT NULL,
    organization_id TEXT NOT NULL,
    kind TEXT NOT NULL,
    name TEXT NOT NULL,
    region_id TEXT,
    is_closed BIGINT NOT NULL,
    since TEXT NOT NULL
);
CREATE INDEX unit_history_by_organization ON unit_history (organization_id, since);
INSERT INTO unit_history
SELECT id, id, organization_id, kind, name, region_id, 0, '1970-01-01T00:00:00.000Z' FROM units;

-- The units that a member belongs to or leads.
CREATE TABLE member_units (
    unit_id TEXT NOT NULL,
    membership_id TEXT NOT NULL,
    PRIMARY KEY (unit_id, membership_id)
);
CREATE INDEX member_units_by_membership ON member_units (membership_id);

-- A period now also ends when either of these changes. The earlier ones get today's values.
ALTER TABLE membership_periods ADD COLUMN associations TEXT NOT NULL DEFAULT '[]';
ALTER TABLE membership_periods ADD COLUMN is_active_mentor BIGINT NOT NULL DEFAULT 0;
UPDATE membership_periods SET associations = (SELECT associations FROM memberships WHERE id = membership_id);
UPDATE membership_periods SET is_active_mentor = 1 WHERE 'peer_mentor' = (
    SELECT r.role FROM memberships m
    JOIN role_assignments r ON r.user_id = m.user_id AND r.organization_id = m.organization_id
    WHERE m.id = membership_id ORDER BY r.granted_at DESC, r.id DESC LIMIT 1);
-- A pause or a hold that is going on gets a period of its own, under the membership's id.
INSERT INTO membership_periods
SELECT m.id, m.id, COALESCE(m.paused_at, m.updated_at), NULL, m.associations, 0
FROM memberships m JOIN users u ON u.id = m.user_id
WHERE m.status = 'paused' OR (m.status = 'active' AND (m.is_suspended = 1 OR u.is_barred = 1));
UPDATE membership_periods
SET ended_at = (SELECT pause.started_at FROM membership_periods pause WHERE pause.id = membership_periods.membership_id)
WHERE ended_at IS NULL AND id <> membership_id;

-- Whether an invitation is loaded, and has never been sent.
ALTER TABLE memberships ADD COLUMN is_waiting BIGINT NOT NULL DEFAULT 0;
-- What has followed its latest mail: 'reminder' to the invitee, or 'digest' to the admins.
ALTER TABLE memberships ADD COLUMN follow_up TEXT NOT NULL DEFAULT '';
UPDATE memberships SET follow_up = 'digest' WHERE status = 'expired';
CREATE INDEX invitations_to_remind_of ON memberships (invited_at) WHERE status = 'invited' AND follow_up = '';
CREATE INDEX invitations_for_a_digest ON memberships (organization_id)
    WHERE status = 'expired' AND follow_up <> 'digest';

-- Keyed hashes of members' former addresses, and of the addresses and numbers of those who are erased.
CREATE TABLE roster_hashes (
    id TEXT PRIMARY KEY,
    organization_id TEXT NOT NULL,
    -- The membership. After an erasure it is a random id, which only keeps one person's hashes together.
    owner TEXT NOT NULL,
    is_erased BIGINT NOT NULL
);
CREATE INDEX roster_hashes_by_organization ON roster_hashes (organization_id);
CREATE INDEX roster_hashes_by_owner ON roster_hashes (owner);

-- An import or a bulk change, from its preview to its result. Its steps are in `import_batches`.
CREATE TABLE plans (
    id TEXT PRIMARY KEY,
    organization_id TEXT NOT NULL,
    actor_id TEXT,
    is_import BIGINT NOT NULL,
    state TEXT NOT NULL,
    -- When it was previewed, and then when it was confirmed.
    at TEXT NOT NULL,
    -- The actor's scope at the preview.
    scope TEXT NOT NULL,
    new_units TEXT NOT NULL,
    tally TEXT NOT NULL,
    batches BIGINT NOT NULL,
    failures BIGINT NOT NULL,
    failing_since TEXT
);
CREATE INDEX plans_by_state ON plans (state, at);
INSERT INTO plans
SELECT import_id, '00000000-0000-0000-0000-000000000000', NULL, 1, 'running', '1970-01-01T00:00:00.000Z',
       '[]', '[]', '{}', COUNT(*), 0, NULL
FROM import_batches GROUP BY import_id;

-- The steps of a plan that something overtook.
CREATE TABLE passed_over (
    id TEXT PRIMARY KEY,
    plan_id TEXT NOT NULL,
    line BIGINT,
    user_id TEXT,
    tally TEXT NOT NULL,
    cause TEXT NOT NULL
);
CREATE INDEX passed_over_by_plan ON passed_over (plan_id, id);
