-- What the session's device last said of itself, as JSON: its version, and how much is unsent.
ALTER TABLE sessions ADD COLUMN report TEXT;
