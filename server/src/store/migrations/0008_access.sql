-- Whether a coordinator's scope is their own associations, and follows when they move.
ALTER TABLE role_assignments ADD COLUMN scope_follows BIGINT NOT NULL DEFAULT 0;
UPDATE role_assignments SET scope_follows = 1
WHERE role = 'coordinator' AND revoked_at IS NULL AND scope <> '[]' AND scope = (
    SELECT associations FROM memberships
    WHERE user_id = role_assignments.user_id AND organization_id = role_assignments.organization_id);
