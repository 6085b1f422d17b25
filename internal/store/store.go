// Package store keeps accounts, runs and scores in SQLite.
package store

import (
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"modernc.org/sqlite"
)

// Store is the database. Several processes may have it open at once.
type Store struct {
	path string
	read *pool
	// Commits through safe reach the disk before they return. Those through
	// quick outlive the process at once and a power cut soon after.
	safe, quick *pool
	// SQLite makes a second writer sleep and retry; queueing here is faster.
	writing sync.Mutex

	waiting   waiting
	draining  sync.Mutex // held while waiting is emptied
	runWrites atomic.Int64
}

// Open opens the database at path, creating or migrating it as needed.
func Open(path string) (*Store, error) {
	// SQLite would make the file world-readable, and copies its mode to the journal.
	// An existing file is not opened: closing it would drop this process's locks on it.
	if f, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600); err == nil {
		f.Close()
	} else if !errors.Is(err, fs.ErrExist) {
		return nil, fmt.Errorf("cannot create the database: %w", err)
	}
	if err := migrate(path, migrations()); DiskFull(err) {
		return nil, fmt.Errorf("%s: the disk is full; free some space and try again (%w)", path, err)
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return &Store{
		path:    path,
		waiting: waiting{room: maxWaiting},
		read:    newPool(path, 4, "query_only(1)"),
		safe:    newPool(path, 1, "synchronous(full)"),
		quick:   newPool(path, 1, "synchronous(normal)"),
	}, nil
}

// Close releases the database, after a last try at the records that wait.
func (s *Store) Close() error {
	s.StoreWaiting()
	return errors.Join(s.read.db.Close(), s.quick.db.Close(), s.safe.db.Close())
}

// pool is a set of like connections and the statements prepared on them.
type pool struct {
	db       *sql.DB
	mu       sync.Mutex
	prepared map[string]*sql.Stmt
}

// Reading needs the journal's index file. Kept between runs, it holds the
// room that lets the board start on a full disk.
func init() {
	sqlite.RegisterConnectionHook(func(conn sqlite.ExecQuerierContext, _ string) error {
		_, err := conn.(sqlite.FileControl).FileControlPersistWAL("main", 1)
		return err
	})
}

const waitIfBusy = "busy_timeout(10000)"

func connect(path, mode string, pragmas ...string) *sql.DB {
	// With a limit, the last connection to close also leaves the journal empty.
	pragmas = append(pragmas, fmt.Sprintf("journal_size_limit(%d)", journalLimit))
	query := url.Values{"mode": {mode}, "_pragma": pragmas, "_txlock": {"immediate"}}
	// Open fails only for an unknown driver.
	db, _ := sql.Open("sqlite", (&url.URL{Scheme: "file", Path: path, RawQuery: query.Encode()}).String())
	return db
}

func newPool(path string, size int, pragma string) *pool {
	db := connect(path, "rw", waitIfBusy, "foreign_keys(1)", pragma)
	db.SetMaxOpenConns(size)
	db.SetMaxIdleConns(size)
	return &pool{db: db, prepared: map[string]*sql.Stmt{}}
}

func (p *pool) statement(query string) (*sql.Stmt, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if stmt := p.prepared[query]; stmt != nil {
		return stmt, nil
	}
	stmt, err := p.db.Prepare(query)
	if err == nil {
		p.prepared[query] = stmt
	}
	return stmt, err
}

func (s *Store) exec(p *pool, query string, args ...any) (sql.Result, error) {
	s.writing.Lock()
	defer s.writing.Unlock()
	stmt, err := p.statement(query)
	if err != nil {
		return nil, err
	}
	return stmt.Exec(args...)
}

// transact runs f in one durable transaction.
func (s *Store) transact(f func(*sql.Tx) error) error {
	s.writing.Lock()
	defer s.writing.Unlock()
	tx, err := s.safe.db.Begin()
	if err != nil {
		return err
	}
	if err := f(tx); err != nil {
		_ = tx.Rollback() // f's error is the one that matters
		return err
	}
	return tx.Commit()
}

// row is what *sql.Row and *sql.Rows share.
type row interface{ Scan(dest ...any) error }

// each hands every row of a query to visit, without holding them all.
func each[T any](s *Store, scan func(row) (T, error), visit func(T) error, query string, args ...any) error {
	stmt, err := s.read.statement(query)
	if err != nil {
		return err
	}
	rows, err := stmt.Query(args...)
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		v, err := scan(rows)
		if err == nil {
			err = visit(v)
		}
		if err != nil {
			return err
		}
	}
	return rows.Err()
}

// list never returns a nil slice, so that JSON shows no rows as [].
func list[T any](s *Store, scan func(row) (T, error), query string, args ...any) ([]T, error) {
	all := []T{}
	err := each(s, scan, func(v T) error { all = append(all, v); return nil }, query, args...)
	return all, err
}

func one[T any](s *Store, scan func(row) (T, error), query string, args ...any) (v T, err error) {
	stmt, err := s.read.statement(query)
	if err != nil {
		return v, err
	}
	return scan(stmt.QueryRow(args...))
}

func scanInt(r row) (n int64, err error) {
	err = r.Scan(&n)
	return n, err
}

func toMillis(t time.Time) int64 {
	if t.IsZero() {
		return 0
	}
	return t.UnixMilli()
}

func fromMillis(ms int64) time.Time {
	if ms == 0 {
		return time.Time{}
	}
	return time.UnixMilli(ms).UTC()
}
