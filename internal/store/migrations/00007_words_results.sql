-- +goose Up
-- What people have written. kind is wall, message, news, note or request.
-- from_id is 0 for the shell, and for a request the account that it is about. to_id and seen are for messages.
CREATE TABLE posts (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    kind    TEXT    NOT NULL,
    from_id INTEGER NOT NULL,
    to_id   INTEGER NOT NULL,
    text    TEXT    NOT NULL,
    at      INTEGER NOT NULL,
    seen    INTEGER NOT NULL DEFAULT 0
) STRICT;
CREATE INDEX posts_by_reader ON posts (kind, to_id, id);
CREATE INDEX posts_by_writer ON posts (from_id, kind, at);

-- What has happened in the games. An event has no points.
CREATE TABLE results (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    door_id    TEXT    NOT NULL,
    account_id INTEGER NOT NULL REFERENCES accounts (id),
    points     INTEGER,
    text       TEXT    NOT NULL,
    at         INTEGER NOT NULL
) STRICT;

CREATE TABLE ignores (
    account_id INTEGER NOT NULL REFERENCES accounts (id),
    ignored_id INTEGER NOT NULL REFERENCES accounts (id),
    PRIMARY KEY (account_id, ignored_id)
) STRICT;

-- The codes that set a new password, by their SHA-256.
CREATE TABLE resets (
    account_id INTEGER PRIMARY KEY REFERENCES accounts (id),
    code_hash  BLOB    NOT NULL,
    expires_at INTEGER NOT NULL
) STRICT;

ALTER TABLE accounts ADD COLUMN muted INTEGER NOT NULL DEFAULT 0;
ALTER TABLE accounts ADD COLUMN messages_off INTEGER NOT NULL DEFAULT 0;
ALTER TABLE accounts ADD COLUMN news_seen INTEGER NOT NULL DEFAULT 0;
CREATE INDEX accounts_pending ON accounts (id) WHERE status = 'pending' AND NOT removed;

-- The one row's number rises with each change to what the lobby shows, so a server sees what a command has done.
CREATE TABLE lobby_revision (n INTEGER NOT NULL) STRICT;
INSERT INTO lobby_revision VALUES (1);

-- +goose StatementBegin
CREATE TRIGGER posts_added AFTER INSERT ON posts WHEN NEW.kind != 'message' BEGIN UPDATE lobby_revision SET n = n + 1; END;
CREATE TRIGGER posts_deleted AFTER DELETE ON posts WHEN OLD.kind != 'message' BEGIN UPDATE lobby_revision SET n = n + 1; END;
CREATE TRIGGER results_added AFTER INSERT ON results BEGIN UPDATE lobby_revision SET n = n + 1; END;
CREATE TRIGGER results_deleted AFTER DELETE ON results BEGIN UPDATE lobby_revision SET n = n + 1; END;
CREATE TRIGGER pending_added AFTER INSERT ON accounts WHEN NEW.status = 'pending' BEGIN UPDATE lobby_revision SET n = n + 1; END;
CREATE TRIGGER standing_changed AFTER UPDATE OF status, removed ON accounts WHEN NEW.status != OLD.status OR NEW.removed != OLD.removed
BEGIN
    UPDATE lobby_revision SET n = n + 1;
END;

CREATE TRIGGER password_changed AFTER UPDATE OF password_hash ON accounts WHEN NEW.password_hash != OLD.password_hash
BEGIN
    DELETE FROM resets WHERE account_id = NEW.id;
    DELETE FROM posts WHERE from_id = NEW.id AND kind = 'request';
END;

CREATE TRIGGER account_forgotten AFTER UPDATE OF removed ON accounts WHEN NEW.removed
BEGIN
    DELETE FROM resets WHERE account_id = NEW.id;
    DELETE FROM ignores WHERE NEW.id IN (account_id, ignored_id);
    DELETE FROM results WHERE account_id = NEW.id;
    DELETE FROM posts WHERE from_id = NEW.id AND kind != 'news';
    DELETE FROM posts WHERE kind = 'message' AND to_id = NEW.id;
END;
-- +goose StatementEnd
