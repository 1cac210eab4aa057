-- One row, made with the database: see installation.rs.
CREATE TABLE installation (
    id TEXT PRIMARY KEY,
    sealed_secret TEXT NOT NULL,
    has_format_1_tokens BIGINT NOT NULL
);

-- What the endings file also holds. A line that is only there shows that this is a restored database.
CREATE TABLE endings (
    id TEXT PRIMARY KEY,
    at TEXT NOT NULL,
    ending TEXT NOT NULL,
    assignment_id TEXT
);
CREATE INDEX endings_by_assignment ON endings (assignment_id) WHERE assignment_id IS NOT NULL;

-- When each value that a person's commands can set was last set.
CREATE TABLE edit_times (
    user_id TEXT NOT NULL REFERENCES users,
    target TEXT NOT NULL,
    at TEXT NOT NULL,
    PRIMARY KEY (user_id, target)
);

ALTER TABLE commands ADD COLUMN made_at TEXT NOT NULL DEFAULT '';
UPDATE commands SET made_at = applied_at;
CREATE INDEX commands_by_time ON commands (applied_at);

-- Format 1's rows count as the oldest. Its cursors lead to a reload in any case.
ALTER TABLE changes ADD COLUMN at TEXT NOT NULL DEFAULT '';

-- When the newest of the person's commands that have been pruned was made.
ALTER TABLE users ADD COLUMN commands_pruned_through TEXT;
ALTER TABLE users ADD COLUMN key_approvals TEXT NOT NULL DEFAULT '[]';

ALTER TABLE assignments ADD COLUMN ended_at TEXT;
ALTER TABLE assignments ADD COLUMN title TEXT;
ALTER TABLE assignments ADD COLUMN shared_wraps TEXT NOT NULL DEFAULT '[]';
CREATE INDEX assignments_by_age ON assignments (organization_id, sent_at) WHERE ending IS NULL;
CREATE INDEX assignments_by_ending ON assignments (ended_at) WHERE ended_at IS NOT NULL;

-- The last change to each thing that a device can listen for: see topics.rs.
CREATE TABLE topics (id TEXT PRIMARY KEY, seq BIGINT NOT NULL);
ALTER TABLE organizations DROP COLUMN seq;
