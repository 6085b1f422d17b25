package store

import (
	"database/sql"
	"time"
)

// SetReset replaces an account's code for a new password, and settles its requests for one.
func (s *Store) SetReset(accountID int64, codeHash []byte, expires time.Time) error {
	return s.transact(func(tx *sql.Tx) error {
		_, err := tx.Exec(`INSERT OR REPLACE INTO resets VALUES (?, ?, ?)`, accountID, codeHash, toMillis(expires))
		if err == nil {
			_, err = tx.Exec(`DELETE FROM posts WHERE from_id = ? AND kind = 'request'`, accountID)
		}
		return err
	})
}

// UseReset sets a password if the account has this code and it has not expired, which spends the code.
func (s *Store) UseReset(accountID int64, codeHash []byte, passwordHash string) (bool, error) {
	result, err := s.exec(s.safe, `UPDATE accounts SET password_hash = ?3
		WHERE id = (SELECT account_id FROM resets WHERE account_id = ?1 AND code_hash = ?2 AND expires_at > ?4)`,
		accountID, codeHash, passwordHash, toMillis(time.Now()))
	if err != nil {
		return false, err
	}
	n, err := result.RowsAffected()
	return n > 0, err
}
