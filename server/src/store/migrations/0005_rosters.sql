ALTER TABLE memberships ADD COLUMN member_number TEXT;
-- When anything that a roster shows of it last changed.
ALTER TABLE memberships ADD COLUMN changed_at TEXT NOT NULL DEFAULT '';
UPDATE memberships SET changed_at = COALESCE((
    SELECT updated_at FROM users
    WHERE id = memberships.user_id AND updated_at > memberships.updated_at AND memberships.frozen_first_name IS NULL), updated_at);
-- What became of the mail with its latest invitation.
ALTER TABLE memberships ADD COLUMN invitation_mail TEXT NOT NULL DEFAULT 'queued';
UPDATE memberships SET invitation_mail = 'sent';

-- Format 1 did not record what a person had edited, so one who has edited anything owns it all.
INSERT INTO edit_times
SELECT user_id, target, MAX(applied_at) FROM commands
CROSS JOIN (SELECT 'first_name' AS target UNION SELECT 'last_name' UNION SELECT 'phone') AS targets
GROUP BY user_id, target;

-- What is left to apply of the imports that have been accepted.
CREATE TABLE import_batches (
    id TEXT PRIMARY KEY,
    import_id TEXT NOT NULL,
    sealed_batch TEXT NOT NULL
);
CREATE INDEX batches_by_import ON import_batches (import_id, id);

-- Those of one lane are delivered in the order of their places.
ALTER TABLE notifications ADD COLUMN lane TEXT;
ALTER TABLE notifications ADD COLUMN place BIGINT;
CREATE INDEX notifications_by_lane ON notifications (lane, place) WHERE lane IS NOT NULL;
