-- Every `sealed` value is JSON under the vault key, bound to its table and its clear columns.

-- Edits that the server has not confirmed, in the order that they were made.
CREATE TABLE outbox (
    position INTEGER PRIMARY KEY,
    id BLOB NOT NULL UNIQUE,
    is_refused INTEGER NOT NULL,
    sealed BLOB NOT NULL
);

-- The values that there is one of, such as the account and the cursor.
CREATE TABLE records (name TEXT PRIMARY KEY, sealed BLOB NOT NULL) WITHOUT ROWID;

-- The server's rows. A reload fills a new generation beside the one that is shown.
CREATE TABLE cache (
    generation INTEGER NOT NULL,
    kind INTEGER NOT NULL,
    id BLOB NOT NULL,
    sealed BLOB NOT NULL,
    PRIMARY KEY (generation, kind, id)
) WITHOUT ROWID;

-- The ciphertexts of assignments.
CREATE TABLE parts (
    assignment BLOB NOT NULL,
    number INTEGER NOT NULL,
    bytes BLOB NOT NULL,
    PRIMARY KEY (assignment, number)
);
