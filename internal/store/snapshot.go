package store

import (
	"context"
	"fmt"
)

// Snapshot writes the database at path, as of one moment, to a new file. It
// holds up no writer, and upgrades nothing: an older server may be running.
func Snapshot(ctx context.Context, path, to string) error {
	if _, err := inspect(path, len(migrations())); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	db := connect(path, "ro", waitIfBusy)
	defer db.Close()
	if _, err := db.ExecContext(ctx, `VACUUM INTO ?`, to); err != nil {
		return fmt.Errorf("cannot copy the database: %w", err)
	}
	return nil
}

// Verify reads all of a snapshot, and says why this release could not use it.
func Verify(ctx context.Context, path string) error {
	if format, err := inspect(path, len(migrations())); err != nil {
		return err
	} else if format == 0 {
		return errForeign
	}
	db := connect(path, "ro", waitIfBusy)
	defer db.Close()
	var verdict string
	if err := db.QueryRowContext(ctx, `PRAGMA integrity_check(1)`).Scan(&verdict); err != nil || verdict == "ok" {
		return err
	}
	return fmt.Errorf("%w (%q)", errDamaged, verdict)
}

// Ping reads from the accounts, to show that the database answers.
func (s *Store) Ping(ctx context.Context) error {
	var some bool
	return s.read.db.QueryRowContext(ctx, `SELECT EXISTS (SELECT 1 FROM accounts)`).Scan(&some)
}
