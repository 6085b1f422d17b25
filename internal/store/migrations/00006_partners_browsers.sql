-- +goose Up
-- The boards that send their callers here. keys, ranges and doors are JSON lists.
-- A removed partner keeps its row, so that a new one with its tag gets none of its accounts.
CREATE TABLE partners (
    id          INTEGER PRIMARY KEY AUTOINCREMENT,
    tag         TEXT    NOT NULL COLLATE NOCASE,
    secret_hash TEXT    NOT NULL,
    keys        TEXT    NOT NULL,
    ranges      TEXT    NOT NULL,
    doors       TEXT    NOT NULL,
    max_callers INTEGER NOT NULL,
    created_at  INTEGER NOT NULL,
    removed     INTEGER NOT NULL DEFAULT 0
) STRICT;
CREATE UNIQUE INDEX partners_by_tag ON partners (tag) WHERE NOT removed;

-- A partner's caller is known by the name that the partner sends. A local account has 0 and ''.
ALTER TABLE accounts ADD COLUMN partner_id INTEGER NOT NULL DEFAULT 0;
ALTER TABLE accounts ADD COLUMN partner_name TEXT NOT NULL DEFAULT '';
CREATE UNIQUE INDEX accounts_of_partners ON accounts (partner_id, partner_name) WHERE partner_id != 0 AND NOT removed;

-- The browsers that are logged in, by the SHA-256 of their cookies.
CREATE TABLE browsers (
    token_hash BLOB    PRIMARY KEY,
    account_id INTEGER NOT NULL REFERENCES accounts (id),
    created_at INTEGER NOT NULL
) STRICT;
CREATE INDEX browsers_by_account ON browsers (account_id, created_at);

-- +goose StatementBegin
CREATE TRIGGER browsers_logged_out AFTER UPDATE OF password_hash, removed ON accounts
WHEN NEW.password_hash != OLD.password_hash OR NEW.removed
BEGIN
    DELETE FROM browsers WHERE account_id = NEW.id;
END;
-- +goose StatementEnd
