package store

import (
	"database/sql"
	"errors"
	"time"

	"lintel/internal/account"
)

// maxBrowsers is how many an account may be logged in on. One more logs out the oldest.
const maxBrowsers = 20

// AddBrowser logs a browser in to an account, unless the account's password has changed since it was read.
func (s *Store) AddBrowser(tokenHash []byte, a account.Account) error {
	return s.transact(func(tx *sql.Tx) error {
		_, err := tx.Exec(`INSERT INTO browsers SELECT ?, id, ? FROM accounts WHERE id = ? AND password_hash = ? AND NOT removed`,
			tokenHash, toMillis(time.Now()), a.ID, a.PasswordHash)
		if err == nil {
			_, err = tx.Exec(`DELETE FROM browsers WHERE rowid IN
				(SELECT rowid FROM browsers WHERE account_id = ? ORDER BY created_at DESC, rowid DESC LIMIT -1 OFFSET ?)`, a.ID, maxBrowsers)
		}
		return err
	})
}

// BrowserAccount gives the number of the account that a browser is logged in to, or 0.
func (s *Store) BrowserAccount(tokenHash []byte) (int64, error) {
	id, err := one(s, scanInt, `SELECT account_id FROM browsers WHERE token_hash = ?`, tokenHash)
	if errors.Is(err, sql.ErrNoRows) {
		return 0, nil
	}
	return id, err
}

// RemoveBrowser logs a browser out.
func (s *Store) RemoveBrowser(tokenHash []byte) error {
	_, err := s.exec(s.safe, `DELETE FROM browsers WHERE token_hash = ?`, tokenHash)
	return err
}
