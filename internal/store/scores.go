package store

import (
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

// Add keeps a game if it is the account's best.
func (t Scores) Add(points int64, detail string) error {
	_, err := t.store.exec(t.store.safe, `INSERT INTO scores (door_id, account_id, points, detail, at) VALUES (?, ?, ?, ?, ?)
		ON CONFLICT DO UPDATE SET points = excluded.points, detail = excluded.detail, at = excluded.at
		WHERE excluded.points > points`, t.doorID, t.accountID, points, detail, toMillis(time.Now()))
	return err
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
