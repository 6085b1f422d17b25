INSERT INTO posts (kind, from_id, to_id, text, at) VALUES ('wall', 1, 0, 'hello', 1000);
INSERT INTO results (door_id, account_id, points, text, at) VALUES ('lord', 1, 42, 'won', 1000);
UPDATE accounts SET muted = 1;
