package store

import (
	"database/sql"
	"errors"
	"fmt"
	"os"
	"slices"

	sqlite3 "modernc.org/sqlite/lib"
)

var (
	errForeign = errors.New("this is not a Lintel database, and was left as it is; move it away, or name another --home")
	errDamaged = errors.New("the database is damaged, and was left as it is; put a backup in its place")
	errNewer   = errors.New("the database is from a newer release of Lintel, and was left as it is")
)

// Up to this size every page is checked at each opening.
const smallDatabase = 512 << 10

// inspect gives the format of the database at path, 0 for an empty one, or says
// why it must be left alone. It only reads: any other connection would on closing
// fold a crashed writer's journal into the file.
func inspect(path string, latest int) (int, error) {
	info, err := os.Stat(path)
	if err != nil || info.Size() == 0 {
		return 0, err
	} else if info.Size() == 1 { // which SQLite takes for empty
		return 0, errForeign
	}
	look := func(mode string) (int, error) {
		db := connect(path, mode, waitIfBusy)
		defer db.Close()
		return examine(db, latest, info.Size())
	}
	format, err := look("ro")
	if code(err) == sqlite3.SQLITE_READONLY_ROLLBACK { // a crash while the file was being made
		format, err = look("rw")
	}
	switch code(err) & 0xff {
	case sqlite3.SQLITE_NOTADB:
		err = errForeign
	case sqlite3.SQLITE_CORRUPT:
		err = fmt.Errorf("%w (%w)", errDamaged, err)
	}
	return format, err
}

func examine(db *sql.DB, latest int, size int64) (format int, err error) {
	tables, err := tablesOf(db)
	if err != nil || len(tables) == 0 {
		return 0, err
	}
	if !slices.Contains(tables, formatTable) {
		return 0, errForeign
	}
	if err := db.QueryRow(`SELECT coalesce(max(version_id), 0) FROM ` + formatTable).Scan(&format); err != nil {
		return 0, err
	}
	switch {
	case format == 0 && len(tables) == 1:
		return 0, nil
	case format <= 0 || !slices.Contains(tables, "accounts") || !slices.Contains(tables, "runs"):
		return 0, errForeign
	case format > latest:
		return 0, fmt.Errorf("%w: it has format %d, and this release knows up to %d; run the newer release, or put back the backup that it made", errNewer, format, latest)
	case format < latest || size <= smallDatabase:
		var verdict string
		if err = db.QueryRow(`PRAGMA quick_check(1)`).Scan(&verdict); err == nil && verdict != "ok" {
			err = fmt.Errorf("%w (%q)", errDamaged, verdict)
		}
		return format, err
	}
	for _, table := range tables {
		if _, err := db.Exec(fmt.Sprintf(`SELECT (SELECT min(rowid) FROM %[1]q), (SELECT max(rowid) FROM %[1]q)`, table)); code(err)&0xff == sqlite3.SQLITE_CORRUPT {
			return 0, err
		}
	}
	return format, nil
}

func tablesOf(db *sql.DB) (tables []string, err error) {
	rows, err := db.Query(`SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT GLOB 'sqlite_*'`)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	for rows.Next() {
		var name string
		if err := rows.Scan(&name); err != nil {
			return nil, err
		}
		tables = append(tables, name)
	}
	return tables, rows.Err()
}
