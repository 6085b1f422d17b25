INSERT INTO partners (tag, secret_hash, keys, ranges, doors, max_callers, created_at) VALUES ('XYZ', '', '[]', '["192.0.2.0/24"]', '["lord"]', 3, 1000);
INSERT INTO browsers VALUES (x'01', 1, 1000);
