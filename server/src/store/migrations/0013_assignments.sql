ALTER TABLE assignments ADD COLUMN answer TEXT;
ALTER TABLE assignments ADD COLUMN takers TEXT NOT NULL DEFAULT '[]';
CREATE INDEX assignments_by_change ON assignments (organization_id, seq, id);
CREATE INDEX assignments_taken_over ON assignments (organization_id) WHERE takers <> '[]' AND ending IS NULL;

-- What was done to an assignment that a restore has lost. It is done again once its sender has sent it again.
-- A turning down is kept too, so that an older request which is sent again does not undo it.
CREATE TABLE kept_steps (
    id TEXT PRIMARY KEY,
    assignment_id TEXT NOT NULL,
    user_id TEXT NOT NULL,
    step TEXT NOT NULL,
    at TEXT NOT NULL
);
CREATE INDEX kept_steps_by_assignment ON kept_steps (assignment_id);

-- A version's text never changes.
CREATE TABLE agreements (
    organization_id TEXT NOT NULL,
    version BIGINT NOT NULL,
    text TEXT NOT NULL,
    PRIMARY KEY (organization_id, version)
);

-- The expiry that the member has been warned of.
ALTER TABLE memberships ADD COLUMN certificate_warned_of TEXT NOT NULL DEFAULT '';
CREATE INDEX certificates_to_warn_of ON memberships (certificate_expires_at)
    WHERE certificate_expires_at <> certificate_warned_of;
-- The agreement's version, and the time of their last signature, when they were last asked to sign.
ALTER TABLE memberships ADD COLUMN asked_to_sign TEXT NOT NULL DEFAULT '';

-- Keys now say since when they are listed. The earlier ones count from their device's first sign-in.
UPDATE devices SET public_keys = '{"listed_at":"' || created_at || '",' || SUBSTR(public_keys, 2)
WHERE public_keys IS NOT NULL;

-- A phone that may show no notification is only woken, and its person is told another way.
ALTER TABLE push_tokens ADD COLUMN is_muted BIGINT NOT NULL DEFAULT 0;

CREATE INDEX endings_by_time ON endings (at);
