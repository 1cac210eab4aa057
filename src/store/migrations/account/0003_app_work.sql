-- The app's own requests, in the order that they were made.
CREATE TABLE requests (
    position INTEGER PRIMARY KEY,
    id BLOB NOT NULL UNIQUE,
    -- 0 until it has its answer; then 1 if that was a refusal, and else 2.
    stage INTEGER NOT NULL,
    -- Of its body and its answer's, towards the limit.
    bytes INTEGER NOT NULL,
    sealed BLOB NOT NULL
);

-- Their bodies in sealed parts, from number 0. Number -1 is the answer's body.
CREATE TABLE request_parts (
    request BLOB NOT NULL,
    number INTEGER NOT NULL,
    sealed BLOB NOT NULL,
    PRIMARY KEY (request, number)
);

-- What was fetched while locked, as the server sealed it. The first row has only the store's own cursor.
CREATE TABLE fetched (
    position INTEGER PRIMARY KEY,
    is_empty INTEGER NOT NULL,
    sealed_cursor BLOB NOT NULL,
    sealed_page BLOB
);

-- Members' pictures. `wanted` and `held` are digests of their paths.
CREATE TABLE avatars (
    membership BLOB PRIMARY KEY,
    wanted BLOB NOT NULL,
    held BLOB,
    used_at INTEGER NOT NULL,
    sealed BLOB
);

-- The sealed trees that keep members in order: see tree.rs.
CREATE TABLE blocks (id INTEGER PRIMARY KEY, sealed BLOB NOT NULL);
