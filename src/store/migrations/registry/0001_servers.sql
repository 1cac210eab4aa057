-- For each server, its accounts on this device as JSON: see registry.rs.
CREATE TABLE servers (url TEXT PRIMARY KEY, directory TEXT NOT NULL) WITHOUT ROWID;
