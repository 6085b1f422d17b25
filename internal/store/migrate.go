package store

import (
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

//go:embed migrations/*.sql
var migrationFiles embed.FS

// migrations are the steps between formats: the nth makes format n.
func migrations() (steps []string) {
	names, _ := fs.Glob(migrationFiles, "migrations/*.sql") // the pattern is valid
	for _, name := range names {
		text, _ := migrationFiles.ReadFile(name) // it was just listed
		steps = append(steps, string(text))
	}
	return steps
}

// formatTable lists the steps taken. Its name and columns are those of the
// goose tool, and must stay, since released databases have them.
const formatTable = "goose_db_version"

func migrate(path string, steps []string) error {
	// Two commands may meet a new or old database at the same moment.
	lock, err := os.OpenFile(path+".lock", os.O_CREATE|os.O_RDWR, 0o600)
	if err != nil {
		return err
	}
	defer lock.Close()
	if err := syscall.Flock(int(lock.Fd()), syscall.LOCK_EX); err != nil {
		return err
	}
	defer syscall.Flock(int(lock.Fd()), syscall.LOCK_UN) //nolint:errcheck // closing unlocks too, unless a child shares it

	format, err := inspect(path, len(steps))
	if err != nil {
		return err
	}
	db := connect(path, "rw", waitIfBusy, "foreign_keys(1)", "synchronous(full)")
	defer db.Close()
	if format > 0 && format < len(steps) {
		if err := backUp(db, backupName(path, format)); err != nil {
			return fmt.Errorf("the database was not upgraded, since its backup could not be made: %w", err)
		}
	}
	// A backup that was put back is not in this mode. For one that is, nothing is written.
	if _, err := db.Exec("PRAGMA journal_mode = wal"); err != nil || format == len(steps) {
		return err
	}
	if err := upgrade(db, format, steps); err != nil {
		return fmt.Errorf("cannot bring the database up to date, so it was left as it was: %w", err)
	}
	return nil
}

// upgrade takes all its steps in one transaction, or a failure would strand the
// database at a format that neither the old release nor the new one can use.
func upgrade(db *sql.DB, format int, steps []string) error {
	tx, err := db.Begin()
	if err != nil {
		return err
	}
	defer tx.Rollback() //nolint:errcheck // it fails after a commit
	_, err = tx.Exec(`CREATE TABLE IF NOT EXISTS ` + formatTable + ` (id INTEGER PRIMARY KEY AUTOINCREMENT,
		version_id INTEGER NOT NULL, is_applied INTEGER NOT NULL, tstamp TIMESTAMP DEFAULT (datetime('now')))`)
	if err != nil {
		return err
	}
	for ; format < len(steps); format++ {
		if _, err := tx.Exec(steps[format]); err != nil {
			return fmt.Errorf("format %d: %w", format+1, err)
		}
		if _, err := tx.Exec(`INSERT INTO `+formatTable+` (version_id, is_applied) VALUES (?, 1)`, format+1); err != nil {
			return err
		}
	}
	return tx.Commit()
}

func backupName(path string, format int) string { return fmt.Sprintf("%s.v%d.backup", path, format) }

// backUp gives a copy its name only once all of it is on the disk.
func backUp(db *sql.DB, name string) error {
	partial := name + ".partial"
	_ = os.Remove(partial) // a crash may have left one
	f, err := os.OpenFile(partial, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
	if err != nil {
		return err
	}
	defer os.Remove(partial)
	_, err = db.Exec(`VACUUM INTO ?`, partial)
	if err := errors.Join(err, f.Sync(), f.Close()); err != nil {
		return err
	}
	if err := os.Rename(partial, name); err != nil {
		return err
	}
	dir, err := os.Open(filepath.Dir(name))
	if err != nil {
		return err
	}
	defer dir.Close()
	return dir.Sync()
}
