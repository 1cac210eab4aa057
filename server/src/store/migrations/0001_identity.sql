-- Ids and times are text, flags are 0 or 1, and lists are JSON: see value.rs.

CREATE TABLE organizations (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    labels TEXT NOT NULL,
    modules TEXT NOT NULL,
    settings TEXT NOT NULL,
    is_test BIGINT NOT NULL,
    created_at TEXT NOT NULL,
    updated_at TEXT NOT NULL,
    -- The last change to anything in it.
    seq BIGINT NOT NULL DEFAULT 0
);

CREATE TABLE units (
    id TEXT PRIMARY KEY,
    organization_id TEXT NOT NULL REFERENCES organizations,
    kind TEXT NOT NULL,
    name TEXT NOT NULL,
    region_id TEXT REFERENCES units,
    seq BIGINT NOT NULL
);
CREATE INDEX units_by_change ON units (organization_id, seq);

CREATE TABLE users (
    id TEXT PRIMARY KEY,
    email TEXT UNIQUE,
    first_name TEXT NOT NULL,
    last_name TEXT NOT NULL,
    phone TEXT,
    locale TEXT NOT NULL,
    avatar_url TEXT,
    status TEXT NOT NULL CHECK (status IN ('invited', 'active', 'paused', 'suspended', 'deactivated')),
    auth_provider TEXT,
    email_verified_at TEXT,
    invited_by TEXT REFERENCES users,
    invitation_accepted_at TEXT,
    pause_started_at TEXT,
    deactivated_at TEXT,
    deactivated_by TEXT REFERENCES users,
    deactivation_reason TEXT,
    is_barred BIGINT NOT NULL,
    last_login_at TEXT,
    metadata TEXT NOT NULL,
    created_at TEXT NOT NULL,
    updated_at TEXT NOT NULL,
    CHECK ((status = 'deactivated') = (deactivated_at IS NOT NULL))
);

CREATE TABLE passwords (
    id TEXT PRIMARY KEY REFERENCES users,
    hash TEXT NOT NULL CHECK (hash LIKE '$2b$%')
);

CREATE TABLE memberships (
    id TEXT PRIMARY KEY,
    user_id TEXT NOT NULL REFERENCES users,
    organization_id TEXT NOT NULL REFERENCES organizations,
    status TEXT NOT NULL CHECK (status IN ('invited', 'active', 'paused', 'deactivated', 'expired')),
    is_primary BIGINT NOT NULL,
    associations TEXT NOT NULL,
    invited_by TEXT REFERENCES users,
    invited_at TEXT NOT NULL,
    accepted_at TEXT,
    paused_at TEXT,
    paused_until TEXT,
    pause_reason TEXT,
    certificate_expires_at TEXT,
    nda_version BIGINT,
    nda_signed_at TEXT,
    deactivated_at TEXT,
    deactivation_reason TEXT,
    metadata TEXT NOT NULL,
    created_at TEXT NOT NULL,
    updated_at TEXT NOT NULL,
    -- When time alone will next change it.
    due_at TEXT,
    -- The last change to what other people's devices hold of it.
    seq BIGINT NOT NULL DEFAULT 0,
    -- The last change that may have taken it out of someone's view.
    moved_seq BIGINT NOT NULL DEFAULT 0,
    UNIQUE (user_id, organization_id),
    CHECK ((status = 'paused') = (paused_at IS NOT NULL)),
    CHECK ((status = 'deactivated') = (deactivated_at IS NOT NULL))
);
CREATE INDEX memberships_by_change ON memberships (organization_id, seq, id);
CREATE INDEX memberships_by_organization ON memberships (organization_id, id);
CREATE INDEX memberships_by_due ON memberships (due_at) WHERE due_at IS NOT NULL;

-- Each stretch for which a membership was live, for reports.
CREATE TABLE membership_periods (
    id TEXT PRIMARY KEY,
    membership_id TEXT NOT NULL REFERENCES memberships,
    started_at TEXT NOT NULL,
    ended_at TEXT
);
CREATE INDEX periods_by_membership ON membership_periods (membership_id);

-- A global admin's organization_id is the nil UUID, so that column has no foreign key.
CREATE TABLE role_assignments (
    id TEXT PRIMARY KEY,
    user_id TEXT NOT NULL REFERENCES users,
    organization_id TEXT NOT NULL,
    role TEXT NOT NULL,
    scope TEXT NOT NULL,
    granted_by TEXT REFERENCES users,
    granted_at TEXT NOT NULL,
    revoked_at TEXT CHECK (revoked_at >= granted_at),
    revoked_by TEXT REFERENCES users,
    metadata TEXT NOT NULL,
    updated_at TEXT NOT NULL
);
CREATE UNIQUE INDEX one_active_role ON role_assignments (user_id, organization_id)
    WHERE revoked_at IS NULL;
CREATE INDEX active_roles ON role_assignments (organization_id, role) WHERE revoked_at IS NULL;

CREATE TABLE support_grants (
    id TEXT PRIMARY KEY,
    organization_id TEXT NOT NULL REFERENCES organizations,
    user_id TEXT NOT NULL REFERENCES users,
    granted_by TEXT NOT NULL REFERENCES users,
    granted_at TEXT NOT NULL,
    ends_at TEXT NOT NULL
);
CREATE INDEX grants_by_user ON support_grants (user_id, organization_id);

CREATE TABLE devices (
    id TEXT PRIMARY KEY,
    user_id TEXT NOT NULL REFERENCES users,
    name TEXT NOT NULL,
    sealed_recovery_half TEXT NOT NULL,
    created_at TEXT NOT NULL,
    -- The end-to-end keys, once proved and until withdrawn.
    public_keys TEXT,
    -- Keys that await their proof.
    offer TEXT
);
CREATE INDEX devices_by_user ON devices (user_id);

CREATE TABLE sessions (
    id TEXT PRIMARY KEY,
    user_id TEXT NOT NULL REFERENCES users,
    device_id TEXT NOT NULL REFERENCES devices,
    surface TEXT NOT NULL,
    key_thumbprint TEXT NOT NULL,
    refresh_digest TEXT NOT NULL UNIQUE,
    revocation_digest TEXT NOT NULL UNIQUE,
    created_at TEXT NOT NULL,
    last_seen_at TEXT NOT NULL,
    ended_at TEXT,
    end_reason TEXT
);
CREATE INDEX sessions_by_user ON sessions (user_id);
CREATE INDEX sessions_by_device ON sessions (device_id);

CREATE TABLE links (
    digest TEXT PRIMARY KEY,
    purpose TEXT NOT NULL,
    user_id TEXT NOT NULL REFERENCES users,
    organization_id TEXT NOT NULL,
    email TEXT NOT NULL,
    expires_at TEXT NOT NULL
);
CREATE INDEX links_by_user ON links (user_id);

CREATE TABLE attempts (
    source TEXT NOT NULL,
    expires_at TEXT NOT NULL
);
CREATE INDEX attempts_by_source ON attempts (source, expires_at);

CREATE TABLE commands (
    user_id TEXT NOT NULL REFERENCES users,
    id TEXT NOT NULL,
    refusal TEXT,
    applied_at TEXT NOT NULL,
    PRIMARY KEY (user_id, id)
);

-- One row for each transaction that devices must hear of, numbered in commit order.
CREATE TABLE changes (
    seq BIGINT PRIMARY KEY,
    stamp TEXT NOT NULL,
    topics TEXT NOT NULL
);

CREATE TABLE audit_log (
    id BIGINT PRIMARY KEY,
    organization_id TEXT NOT NULL,
    at TEXT NOT NULL,
    actor_id TEXT,
    subject_id TEXT,
    action TEXT NOT NULL,
    before_values TEXT,
    after_values TEXT,
    reason TEXT
);
CREATE INDEX audit_by_organization ON audit_log (organization_id, id);

CREATE TABLE notifications (
    id TEXT PRIMARY KEY,
    sealed_delivery TEXT NOT NULL,
    is_bulk BIGINT NOT NULL,
    attempts BIGINT NOT NULL,
    due_at TEXT NOT NULL
);
CREATE INDEX notifications_by_due ON notifications (is_bulk, due_at);

CREATE TABLE assignments (
    id TEXT PRIMARY KEY,
    organization_id TEXT NOT NULL REFERENCES organizations,
    sender_id TEXT NOT NULL REFERENCES users,
    recipient_id TEXT NOT NULL REFERENCES users,
    progress TEXT NOT NULL,
    sent_at TEXT NOT NULL,
    parts BIGINT NOT NULL,
    envelope TEXT NOT NULL,
    signer TEXT NOT NULL,
    seq BIGINT NOT NULL DEFAULT 0
);
CREATE INDEX assignments_by_sender ON assignments (sender_id, seq);
CREATE INDEX assignments_by_recipient ON assignments (recipient_id, seq);

-- Ciphertexts. They arrive before their assignment, so they have no foreign key to it.
CREATE TABLE parts (
    sender_id TEXT NOT NULL REFERENCES users,
    assignment_id TEXT NOT NULL,
    number BIGINT NOT NULL,
    -- When it is deleted, unless its assignment has arrived.
    expires_at TEXT,
    bytes BYTEA NOT NULL,
    PRIMARY KEY (sender_id, assignment_id, number)
);
CREATE INDEX parts_by_expiry ON parts (expires_at) WHERE expires_at IS NOT NULL;

-- Who a person is to BankID, Vipps or Supabase. A subject means something only to its authority.
CREATE TABLE identities (
    authority TEXT NOT NULL,
    subject TEXT NOT NULL,
    user_id TEXT NOT NULL REFERENCES users,
    method TEXT NOT NULL,
    linked_at TEXT NOT NULL,
    PRIMARY KEY (authority, subject),
    UNIQUE (user_id, authority)
);

CREATE TABLE national_ids (
    id TEXT PRIMARY KEY REFERENCES users,
    sealed_number TEXT NOT NULL,
    method TEXT NOT NULL,
    consented_at TEXT NOT NULL
);

CREATE TABLE passkeys (
    id TEXT PRIMARY KEY,
    user_id TEXT NOT NULL REFERENCES users,
    credential_id TEXT NOT NULL UNIQUE,
    credential TEXT NOT NULL,
    name TEXT NOT NULL,
    created_at TEXT NOT NULL,
    last_used_at TEXT
);
CREATE INDEX passkeys_by_user ON passkeys (user_id);

-- Visits to providers and passkey challenges, between their beginning and their end.
CREATE TABLE ceremonies (
    id TEXT PRIMARY KEY,
    sealed_state TEXT NOT NULL,
    is_used BIGINT NOT NULL,
    expires_at TEXT NOT NULL
);
