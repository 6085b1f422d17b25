package store

import (
	"database/sql"

	"lintel/internal/account"
)

func insertKeys(tx *sql.Tx, id int64, keys []account.Key) error {
	var partnerID int64
	if err := tx.QueryRow(`SELECT partner_id FROM accounts WHERE id = ?`, id).Scan(&partnerID); err != nil {
		return err
	} else if partnerID != 0 {
		return account.ErrPartnersCaller
	}
	for _, k := range keys {
		// The empty update makes RETURNING name the owner of a key that is already there.
		var owner int64
		err := tx.QueryRow(`INSERT INTO keys (fingerprint, account_id, public_key, comment) VALUES (?, ?, ?, ?)
			ON CONFLICT DO UPDATE SET account_id = account_id RETURNING account_id`,
			k.Fingerprint, id, k.Public, k.Comment).Scan(&owner)
		if err != nil {
			return err
		}
		if owner != id {
			return account.ErrKeyTaken
		}
	}
	return nil
}

// AddKeys gives an account more keys, all or none. One that it has already is no error.
func (s *Store) AddKeys(id int64, keys []account.Key) error {
	return s.transact(func(tx *sql.Tx) error { return insertKeys(tx, id, keys) })
}

// Keys lists an account's keys, oldest first.
func (s *Store) Keys(id int64) ([]account.Key, error) {
	return list(s, func(r row) (k account.Key, err error) {
		err = r.Scan(&k.Fingerprint, &k.Public, &k.Comment)
		return k, err
	}, `SELECT fingerprint, public_key, comment FROM keys WHERE account_id = ? ORDER BY rowid`, id)
}

// RemoveKey takes a key from an account, and reports whether it had it.
func (s *Store) RemoveKey(id int64, fingerprint string) (bool, error) {
	result, err := s.exec(s.safe, `DELETE FROM keys WHERE account_id = ? AND fingerprint = ?`, id, fingerprint)
	if err != nil {
		return false, err
	}
	n, err := result.RowsAffected()
	return n > 0, err
}
