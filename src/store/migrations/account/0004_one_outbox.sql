ALTER TABLE records RENAME TO singletons;
ALTER TABLE fetched RENAME TO locked_pages;
ALTER TABLE outbox RENAME TO former_edits;

-- Edits and the app's own requests, in the order that they were made. It is read whole, and has no index.
CREATE TABLE outbox (
    position INTEGER PRIMARY KEY,
    id BLOB NOT NULL,
    is_request INTEGER NOT NULL,
    -- 0 is pending, 1 failed, 2 answered and 3 confirmed.
    stage INTEGER NOT NULL,
    -- The position that `sealed` is bound to, if it was sealed before this migration.
    former_position INTEGER,
    -- Set when the locked phone has handed it over: 0 if it was applied, and 1 if it was refused.
    handed_over INTEGER,
    sealed_for_server BLOB,
    sealed BLOB NOT NULL
);

-- Ids rise with time. Going by the highest so far keeps the order within each of the two tables.
INSERT INTO outbox (id, is_request, stage, former_position, sealed)
SELECT id, is_request, stage, position, sealed FROM (
    SELECT MAX(id) OVER (ORDER BY position) AS made, id, 0 AS is_request, is_refused AS stage, position, sealed
    FROM former_edits
    UNION ALL
    SELECT MAX(id) OVER (ORDER BY position), id, 1, stage, position, sealed FROM requests
) ORDER BY made, position;

DROP TABLE former_edits;
DROP TABLE requests;

-- The latest requests that were answered well and have left the outbox, as a new one may name them.
CREATE TABLE answered_requests (position INTEGER PRIMARY KEY, id BLOB NOT NULL);

-- The app's records. A sealed tree in `record_blocks` finds them by name.
CREATE TABLE app_records (id INTEGER PRIMARY KEY, is_draft INTEGER NOT NULL, sealed BLOB NOT NULL);
CREATE INDEX drafts ON app_records (id) WHERE is_draft = 1;
CREATE TABLE record_blocks (id INTEGER PRIMARY KEY, sealed BLOB NOT NULL);

-- The last good answer to each `fetch`, oldest first. `name` is a keyed digest of its organisation and URL.
CREATE TABLE fetched_answers (
    position INTEGER PRIMARY KEY,
    name BLOB NOT NULL UNIQUE,
    bytes INTEGER NOT NULL,
    sealed_head BLOB NOT NULL,
    sealed_body BLOB NOT NULL
);
CREATE INDEX fetched_answers_by_size ON fetched_answers (bytes);

-- Members now live in the tree alone. It is made anew from their rows, which takes the key: see listings.rs.
DELETE FROM blocks;
DELETE FROM singletons WHERE name = 'listings';
