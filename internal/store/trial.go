package store

import (
	"database/sql"
	"errors"
	"io/fs"
	"os"
	"time"

	"lintel/internal/account"
)

// TestHandle is the test caller's name, which nobody can register.
const TestHandle = "guest"

// TestCaller gives the test caller's number. A removed account holds it, so
// that no real account ever has it and no list shows it.
func (s *Store) TestCaller() (id int64, err error) {
	key := account.HandleKey(TestHandle)
	err = s.transact(func(tx *sql.Tx) error {
		if err := tx.QueryRow(`SELECT id FROM accounts WHERE handle_key = ?`, key).Scan(&id); !errors.Is(err, sql.ErrNoRows) {
			return err
		}
		return tx.QueryRow(`INSERT INTO accounts (handle, handle_key, role, status, created_at, removed)
			VALUES (?, ?, 'user', 'active', ?, 1) RETURNING id`, TestHandle, key, toMillis(time.Now())).Scan(&id)
	})
	return id, err
}

// Summary is what can be told of a database without writing to it.
type Summary struct {
	Exists     bool
	HasSysop   bool
	TestCaller int64 // the number that the test caller has, or would get now
}

// Inspect surveys the database at path, which need not exist. If thorough, it
// also checks every page and index.
func Inspect(path string, thorough bool) (Summary, error) {
	s := Summary{TestCaller: 1}
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return s, nil
	}
	format, err := inspect(path, len(migrations()))
	if err != nil || format == 0 {
		return s, err
	}
	s.Exists = true
	db := connect(path, "ro", waitIfBusy)
	defer db.Close()
	if thorough {
		var verdict string
		if err := db.QueryRow(`PRAGMA integrity_check(1)`).Scan(&verdict); err != nil || verdict != "ok" {
			return s, errDamaged
		}
	}
	err = db.QueryRow(`SELECT EXISTS (SELECT 1 FROM accounts WHERE role = 'sysop' AND NOT removed),
		coalesce((SELECT id FROM accounts WHERE handle_key = ?), (SELECT max(id) + 1 FROM accounts), 1)`,
		account.HandleKey(TestHandle)).Scan(&s.HasSysop, &s.TestCaller)
	return s, err
}
