-- Edits that the server has confirmed, in case a restore makes it forget them.
CREATE TABLE journal (
    position INTEGER PRIMARY KEY,
    id BLOB NOT NULL UNIQUE,
    applied_at INTEGER NOT NULL,
    -- Whether it is to be sent again.
    is_due INTEGER NOT NULL,
    sealed BLOB NOT NULL
);
CREATE INDEX journal_by_time ON journal (is_due, applied_at);

-- Assignments' titles once opened, as a key in hardware is too slow to ask for each row of a list.
CREATE TABLE titles (assignment BLOB PRIMARY KEY, sealed BLOB NOT NULL) WITHOUT ROWID;
