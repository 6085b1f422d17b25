package store

import (
	"database/sql"
	"time"

	"lintel/internal/door/native"
)

// Scores is a door's score table, as one account uses it.
type Scores struct {
	store     *Store
	doorID    string
	accountID int64
}

// Scores returns the table of a door.
func (s *Store) Scores(doorID string, accountID int64) Scores { return Scores{s, doorID, accountID} }

// Add records a game that has just ended.
func (t Scores) Add(points int64, detail string) error {
	return t.Record([]Result{{Points: &points, Text: detail, At: time.Now()}}, time.Time{})
}

// Result is a score or an event in a game.
type Result struct {
	DoorID, Handle string
	AccountID      int64
	Points         *int64 // nil for an event
	Text           string
	At             time.Time
}

// How many results are kept in all, and of one account in one door, so that nobody fills the list alone.
const maxResults, maxResultsEach = 500, 3

// Record keeps the account's best score, and lists the results from since on among the latest.
func (t Scores) Record(results []Result, since time.Time) error {
	return t.store.transact(func(tx *sql.Tx) (err error) {
		exec := func(query string, args ...any) {
			if err == nil {
				_, err = tx.Exec(query, append([]any{t.doorID, t.accountID}, args...)...)
			}
		}
		for _, r := range results {
			if r.Points != nil {
				exec(`INSERT INTO scores (door_id, account_id, points, detail, at) VALUES (?, ?, ?, ?, ?)
					ON CONFLICT DO UPDATE SET points = excluded.points, detail = excluded.detail, at = excluded.at
					WHERE excluded.points > points`, *r.Points, r.Text, toMillis(r.At))
			}
			if !r.At.Before(since) {
				exec(`INSERT INTO results (door_id, account_id, points, text, at) VALUES (?, ?, ?, ?, ?)`, r.Points, r.Text, toMillis(r.At))
			}
		}
		exec(`DELETE FROM results WHERE id IN (SELECT id FROM results WHERE door_id = ?1 AND account_id = ?2 ORDER BY id DESC LIMIT -1 OFFSET ?3)
			OR id IN (SELECT id FROM results ORDER BY id DESC LIMIT -1 OFFSET ?4)`, maxResultsEach, maxResults)
		return err
	})
}

// Results lists the latest n, newest first.
func (s *Store) Results(n int) ([]Result, error) {
	return list(s, func(row row) (r Result, err error) {
		var at int64
		err = row.Scan(&r.DoorID, &r.AccountID, &r.Handle, &r.Points, &r.Text, &at)
		r.At = fromMillis(at)
		return r, err
	}, `SELECT door_id, account_id, handle, points, text, at FROM results JOIN accounts ON accounts.id = account_id ORDER BY results.id DESC LIMIT ?`, n)
}

// Top lists the n best accounts' games; of equals, the earlier comes first.
func (t Scores) Top(n int) ([]native.Score, error) {
	return list(t.store, func(r row) (s native.Score, err error) {
		var at int64
		err = r.Scan(&s.Handle, &s.Points, &s.Detail, &at)
		s.At = fromMillis(at)
		return s, err
	}, `SELECT handle, points, detail, at FROM scores JOIN accounts ON accounts.id = account_id
		WHERE door_id = ? AND NOT removed ORDER BY points DESC, at LIMIT ?`, t.doorID, n)
}
