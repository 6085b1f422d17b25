package store

import (
	"database/sql"

	"lintel/internal/account"
	"lintel/internal/audit"
)

// maxActions bounds the staff log, at far more than a board's staff do in years.
const maxActions = 100_000

// AddAction stores what a staff member did.
func (s *Store) AddAction(a audit.Action) error {
	return s.transact(func(tx *sql.Tx) error {
		_, err := tx.Exec(`INSERT INTO actions (at, actor, action, target, detail) VALUES (?, ?, ?, ?, ?)`,
			toMillis(a.At), a.Actor, a.Action, a.Target, a.Detail)
		if err == nil {
			_, err = tx.Exec(`DELETE FROM actions WHERE id <= last_insert_rowid() - ?`, maxActions)
		}
		return err
	})
}

// Actions lists the staff actions that f picks, oldest first. Its Handle is the actor or the target, its Slug the target.
func (s *Store) Actions(f audit.Filter) ([]audit.Action, error) {
	return list(s, func(r row) (a audit.Action, err error) {
		var at int64
		err = r.Scan(&a.ID, &at, &a.Actor, &a.Action, &a.Target, &a.Detail)
		a.At = fromMillis(at)
		return a, err
	}, `SELECT * FROM (SELECT id, at, actor, action, target, detail FROM actions
		WHERE (?1 = '' OR ?1 COLLATE NOCASE IN (actor, target)) AND (?2 = '' OR target = ?2 COLLATE NOCASE) AND at >= ?3
		AND instr(lower(concat_ws(' ', actor, action, target, detail)), lower(?5)) > 0
		ORDER BY id DESC LIMIT iif(?4 > 0, ?4, -1)) ORDER BY id`, f.Handle, f.Slug, toMillis(f.Since), f.Last, f.Text)
}

// SetReview replaces a staff member's word on a door.
func (s *Store) SetReview(doorID string, r audit.Review) error {
	_, err := s.exec(s.safe, `INSERT OR REPLACE INTO reviews (door_id, handle, verdict, note, at) VALUES (?, ?, ?, ?, ?)`,
		doorID, r.Handle, r.Verdict, r.Note, toMillis(r.At))
	return err
}

// Reviews lists the words on a door, newest first, without their Slug.
func (s *Store) Reviews(doorID string) ([]audit.Review, error) {
	return list(s, func(r row) (v audit.Review, err error) {
		var at int64
		err = r.Scan(&v.Handle, &v.Verdict, &v.Note, &at)
		v.At = fromMillis(at)
		return v, err
	}, `SELECT handle, verdict, note, at FROM reviews WHERE door_id = ? ORDER BY at DESC`, doorID)
}

// ForgetDoor deletes a door's scores and results, its verdicts and the time of its last maintenance. Its runs stay.
func (s *Store) ForgetDoor(doorID string) error {
	return s.transact(func(tx *sql.Tx) error {
		for _, table := range []string{"scores", "results", "reviews", "maintenance"} {
			if _, err := tx.Exec(`DELETE FROM `+table+` WHERE door_id = ?`, doorID); err != nil {
				return err
			}
		}
		return nil
	})
}

// AccountFilter picks accounts. Its zero value picks all.
type AccountFilter struct {
	Text   string // part of the handle
	Status account.Status
	Limit  int
}

// Accounts lists the accounts that f picks, oldest first.
func (s *Store) Accounts(f AccountFilter) ([]account.Account, error) {
	return list(s, scanAccount, selectAccount+`AND instr(lower(handle), lower(?1)) > 0 AND (?2 = '' OR status = ?2)
		ORDER BY id LIMIT iif(?3 > 0, ?3, -1)`, f.Text, f.Status, f.Limit)
}
