package store

import (
	"database/sql"
	"encoding/json"
	"errors"
	"time"

	"lintel/internal/account"
)

const selectAccount = `SELECT id, handle, role, status, boards, location, charset, palette, language, password_hash,
	calls, runs, created_at, last_call_at, muted, messages_off, news_seen,
	iif(partner_id = 0, NULL, (SELECT json_array(tag, json(doors), max_callers) FROM partners WHERE partners.id = partner_id)) FROM accounts WHERE NOT removed `

func scanAccount(r row) (a account.Account, err error) {
	var role, boards string
	var created, lastCall int64
	var partner []byte
	err = r.Scan(&a.ID, &a.Handle, &role, &a.Status, &boards, &a.Location, &a.Charset, &a.Palette, &a.Language, &a.PasswordHash,
		&a.Calls, &a.Runs, &created, &lastCall, &a.Muted, &a.MessagesOff, &a.NewsSeen, &partner)
	if errors.Is(err, sql.ErrNoRows) {
		return a, account.ErrNotFound
	} else if err != nil {
		return a, err
	}
	a.Created, a.LastCall = fromMillis(created), fromMillis(lastCall)
	if a.Role, err = account.ParseRole(role); err == nil && partner != nil {
		var fields [3]json.RawMessage
		err = errors.Join(json.Unmarshal(partner, &fields),
			json.Unmarshal(fields[0], &a.Partner), json.Unmarshal(fields[1], &a.Terms.Doors), json.Unmarshal(fields[2], &a.Terms.MaxCallers))
	}
	return a, errors.Join(err, json.Unmarshal([]byte(boards), &a.Boards))
}

// CreateAccount stores a new account with its keys, and returns it with its number.
func (s *Store) CreateAccount(a account.Account, keys []account.Key) (account.Account, error) {
	err := s.transact(func(tx *sql.Tx) error {
		var taken bool
		if err := tx.QueryRow(handleTaken, account.HandleKey(a.Handle)).Scan(&taken); err != nil {
			return err
		} else if taken {
			return account.ErrHandleTaken
		}
		err := tx.QueryRow(`INSERT INTO accounts (handle, handle_key, role, status, boards, location, charset, password_hash, created_at)
			VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?) RETURNING id`,
			a.Handle, account.HandleKey(a.Handle), a.Role.String(), a.Status, listJSON(a.Boards), a.Location, a.Charset, a.PasswordHash,
			toMillis(time.Now())).Scan(&a.ID)
		if err != nil {
			return err
		}
		if err := insertKeys(tx, a.ID, keys); err != nil {
			return err
		}
		a, err = scanAccount(tx.QueryRow(selectAccount+`AND id = ?`, a.ID))
		return err
	})
	return a, err
}

const handleTaken = `SELECT count(*) FROM accounts WHERE handle_key = ?`

// HandleTaken reports whether an account, removed or not, has a handle too like this one.
func (s *Store) HandleTaken(handle string) (bool, error) {
	n, err := one(s, scanInt, handleTaken, account.HandleKey(handle))
	return n > 0, err
}

// Account finds an account by its number.
func (s *Store) Account(id int64) (account.Account, error) {
	return one(s, scanAccount, selectAccount+`AND id = ?`, id)
}

// AccountByHandle finds an account by its handle, in any case and with any separators.
func (s *Store) AccountByHandle(handle string) (account.Account, error) {
	a, err := one(s, scanAccount, selectAccount+`AND handle_key = ?`, account.HandleKey(handle))
	if err == nil && !account.SameHandle(handle, a.Handle) {
		return account.Account{}, account.ErrNotFound
	}
	return a, err
}

// AccountByKey finds the owner of the key with this fingerprint.
func (s *Store) AccountByKey(fingerprint string) (account.Account, error) {
	return one(s, scanAccount, selectAccount+`AND id = (SELECT account_id FROM keys WHERE fingerprint = ?)`, fingerprint)
}

// LastCallers lists the n active accounts that called last, newest first.
func (s *Store) LastCallers(n int) ([]account.Account, error) {
	return list(s, scanAccount, selectAccount+`AND last_call_at > 0 AND status = 'active' ORDER BY last_call_at DESC LIMIT ?`, n)
}

// HasSysop reports whether any account is a sysop.
func (s *Store) HasSysop() (bool, error) {
	n, err := one(s, scanInt, `SELECT count(*) FROM accounts WHERE role = 'sysop' AND NOT removed`)
	return n > 0, err
}

// UpdateAccount lets change edit the current account, and stores the result in
// the same transaction. The handle, number and counters stay as they are.
func (s *Store) UpdateAccount(id int64, change func(*account.Account) error) (a account.Account, err error) {
	err = s.transact(func(tx *sql.Tx) error {
		if a, err = scanAccount(tx.QueryRow(selectAccount+`AND id = ?`, id)); err != nil {
			return err
		}
		if err := change(&a); err != nil {
			return err
		}
		if a.Partner != "" && (a.Role != account.User || a.PasswordHash != "") {
			return account.ErrPartnersCaller
		}
		_, err := tx.Exec(`UPDATE accounts SET role = ?, status = ?, boards = ?, location = ?, charset = ?, palette = ?, language = ?, password_hash = ?,
			muted = ?, messages_off = ? WHERE id = ?`,
			a.Role.String(), a.Status, listJSON(a.Boards), a.Location, a.Charset, a.Palette, a.Language, a.PasswordHash, a.Muted, a.MessagesOff, id)
		return err
	})
	return a, err
}

// RemoveAccount forgets all of an account but its handle and number.
func (s *Store) RemoveAccount(id int64) error {
	return s.transact(func(tx *sql.Tx) error {
		if _, err := tx.Exec(`DELETE FROM keys WHERE account_id = ?`, id); err != nil {
			return err
		}
		_, err := tx.Exec(`UPDATE accounts SET removed = 1, password_hash = '', location = '', language = '', boards = '[]' WHERE id = ?`, id)
		return err
	})
}

// CountCall notes that an account has called.
func (s *Store) CountCall(id int64, at time.Time) error {
	_, err := s.exec(s.quick, `UPDATE accounts SET calls = calls + 1, last_call_at = ? WHERE id = ?`, toMillis(at), id)
	return err
}

// Revised lists the accounts that any process has changed or removed since
// the given revision, and returns the revision to ask about next.
func (s *Store) Revised(since int64) (ids []int64, next int64, err error) {
	next = since
	ids, err = list(s, func(r row) (id int64, err error) {
		err = r.Scan(&id, &next)
		return id, err
	}, `SELECT id, revision FROM accounts WHERE revision > ? ORDER BY revision`, since)
	return ids, next, err
}
