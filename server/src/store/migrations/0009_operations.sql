-- How far the endings' second copy reached when it last showed that this database had been restored.
ALTER TABLE installation ADD COLUMN witnessed_until TEXT;

ALTER TABLE notifications ADD COLUMN queued_at TEXT NOT NULL DEFAULT '';
UPDATE notifications SET queued_at = due_at;
-- Why its last attempt failed.
ALTER TABLE notifications ADD COLUMN last_error TEXT;
-- What it alerts its reader to, while the next channel is to be tried if this one fails.
ALTER TABLE notifications ADD COLUMN alert TEXT;
CREATE INDEX alerts_by_reader ON notifications (reader_id) WHERE alert IS NOT NULL;
