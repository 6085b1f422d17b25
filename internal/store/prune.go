package store

import (
	"context"
	"os"
	"time"
)

// Bounds say which audit records may go. A running run always stays.
type Bounds struct {
	Before time.Time // those that ended before this; zero for no bound
	Newest int       // all but this many; 0 for no bound
	// Time spent since Today counts against daily allowances, so its
	// records stay, but for the doors with these ids, which have none.
	Today     time.Time
	Unmetered []string
}

// pruneBatch is how many records one write may remove; a launch waits for at most one.
const pruneBatch = 250

// PruneRuns removes the records beyond the bounds. Numbers rise with time and
// by one, so it walks from the oldest and never counts or reads the whole table.
func (s *Store) PruneRuns(ctx context.Context, b Bounds) error {
	var surplus int64 // the highest number that is one too many
	if b.Newest > 0 {
		highest, err := one(s, scanInt, `SELECT coalesce(max(id), 0) FROM runs`)
		if err != nil {
			return err
		}
		surplus = highest - int64(b.Newest)
	}
	const spent = `id > ?1 AND id <= ?2 AND outcome != 'running' AND (id <= ?3 OR ended_at < ?4)
		AND (ended_at <= max(?5, started_at) OR door_id IN (SELECT value FROM json_each(?6)))`
	for after := int64(0); ctx.Err() == nil; {
		upTo, err := one(s, scanInt, `SELECT coalesce(max(id), 0) FROM (SELECT id FROM runs WHERE id > ? ORDER BY id LIMIT ?)`, after, pruneBatch)
		if err != nil || upTo == 0 {
			return err
		}
		args := []any{after, upTo, surplus, toMillis(b.Before), toMillis(b.Today), listJSON(b.Unmetered)}
		n, err := one(s, scanInt, `SELECT count(*) FROM runs WHERE `+spent, args...)
		if err != nil || n == 0 && upTo >= surplus {
			return err
		}
		if after = upTo; n > 0 {
			if _, err := s.exec(s.quick, `DELETE FROM runs WHERE `+spent, args...); err != nil {
				return err
			}
			time.Sleep(time.Millisecond) // another process's writer has no place in our queue
		}
	}
	return nil
}

// RunWrites grows whenever this process stores the start or end of a run.
func (s *Store) RunWrites() int64 { return s.runWrites.Load() }

// journalLimit is what SQLite cuts the write-ahead log back to when it starts it anew.
const journalLimit = 8 << 20

// TrimJournal empties a write-ahead log that is over its limit. SQLite does so
// by itself only at a moment with no reader, which a busy board may never have.
func (s *Store) TrimJournal() error {
	if info, err := os.Stat(s.path + "-wal"); err != nil || info.Size() <= journalLimit {
		return nil
	}
	db := connect(s.path, "rw", "busy_timeout(100)")
	defer db.Close()
	s.writing.Lock()
	defer s.writing.Unlock()
	_, err := db.Exec(`PRAGMA wal_checkpoint(truncate)`)
	return err
}
