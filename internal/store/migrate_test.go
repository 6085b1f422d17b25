package store

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"lintel/internal/audit"
)

func get[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func run(t *testing.T, path, statements string) {
	t.Helper()
	db := connect(path, "rwc")
	defer db.Close()
	_, err := db.Exec(statements)
	must(t, err)
}

func queryText(t *testing.T, path, query string) (text string) {
	t.Helper()
	db := connect(path, "ro")
	defer db.Close()
	must(t, db.QueryRow(query).Scan(&text))
	return text
}

// asOf builds a database of an earlier format. After each step come the rows
// of testdata/formats/N.sql, which every new migration must bring.
func asOf(t *testing.T, format int) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "db")
	db := connect(path, "rwc", "journal_mode(wal)", "synchronous(off)")
	defer db.Close()
	names, steps := get(fs.ReadDir(migrationFiles, "migrations")), migrations()
	for n := 1; n <= format; n++ {
		if name := names[n-1].Name(); !strings.HasPrefix(name, fmt.Sprintf("%05d_", n)) {
			t.Fatalf("migration %d is numbered %s", n, name)
		}
		must(t, upgrade(db, n-1, steps[:n]))
		rows, err := os.ReadFile(fmt.Sprintf("testdata/formats/%d.sql", n))
		must(t, err)
		get(db.Exec(string(rows)))
	}
	return path
}

func checkRows(t *testing.T, s *Store, format int) {
	t.Helper()
	a := get(s.AccountByKey("SHA256:ada"))
	var runs []audit.Record
	must(t, s.Runs(audit.Filter{}, func(r audit.Record) error { runs = append(runs, r); return nil }))
	got := fmt.Sprintln(a.Handle, a.Role, a.Boards, a.Location, a.Charset, a.PasswordHash, a.Calls,
		runs[0].Env, runs[0].EndedAt.Sub(runs[0].StartedAt), get(s.Scores("lord", 1).Top(1))[0].Points)
	if got != "ada sysop [games] London cp437 a hash 7 map[A:b] 1m0s 42\n" {
		t.Error(got)
	}
	if (a.Palette == "exact") != (format >= 2) || (a.Language == "pt-BR") != (format >= 5) || get(s.LastMaintained("lord")).Equal(time.UnixMilli(5000)) != (format >= 3) {
		t.Errorf("the later formats' rows: %+v", a)
	}
	if partners := get(s.Partners()); format >= 6 && (fmt.Sprint(partners[0].From, partners[0].Terms) != "[192.0.2.0/24] {[lord] 3}" || get(s.BrowserAccount([]byte{1})) != a.ID) {
		t.Errorf("the partners: %+v", partners)
	}
	if wall := get(s.Posts(Wall, 0, 9)); format >= 7 && (wall[0].From+wall[0].Text != "adahello" || *get(s.Results(9))[0].Points != 42 || !a.Muted) {
		t.Errorf("the wall: %+v", wall)
	}
}

func TestEveryFormatOpensWholeAfterABackup(t *testing.T) {
	latest := len(migrations())
	for format := 1; format <= latest; format++ {
		t.Run(fmt.Sprint(format), func(t *testing.T) {
			path := asOf(t, format)
			s := open(t, path)
			checkRows(t, s, format)
			get(add(s, "bob"))
			backup := backupName(path, format)
			info, err := os.Stat(backup)
			if format == latest {
				if err == nil {
					t.Error("a backup with no migration")
				}
				return
			}
			if err != nil || info.Mode().Perm() != 0o600 || get(inspect(backup, latest)) != format {
				t.Fatalf("the backup: %v, %v", info, err)
			}
			must(t, s.Close())
			must(t, os.Rename(backup, path))
			s = open(t, path)
			checkRows(t, s, format)
			if get(s.HandleTaken("bob")) || queryText(t, path, "PRAGMA journal_mode") != "wal" {
				t.Error("the backup did not come back as it was made")
			}
		})
	}
}

func TestAFailedUpgradeChangesNothing(t *testing.T) {
	path := asOf(t, 1)
	before := get(os.ReadFile(path))
	err := migrate(path, append(migrations(), "DELETE FROM keys; SELECT * FROM missing"))
	if err == nil || !strings.Contains(err.Error(), "left as it was") {
		t.Errorf("a bad step: %v", err)
	}
	must(t, os.Remove(backupName(path, 1)))
	must(t, os.MkdirAll(filepath.Join(backupName(path, 1), "in the way"), 0o700))
	if _, err := Open(path); err == nil || !strings.Contains(err.Error(), "backup could not be made") {
		t.Errorf("no room for the backup: %v", err)
	}
	if !bytes.Equal(before, get(os.ReadFile(path))) || get(inspect(path, 1)) != 1 {
		t.Error("the database changed")
	}
}

func TestWhatIsNotOursToOpenIsLeftAlone(t *testing.T) {
	const newer = `INSERT INTO goose_db_version (version_id, is_applied) VALUES (999, 1)`
	replace := func(t *testing.T, path string, text []byte) { must(t, os.WriteFile(path, text, 0o600)) }
	spoil := func(t *testing.T, path string) {
		var page int
		get(fmt.Sscan(queryText(t, path, `SELECT rootpage FROM sqlite_schema WHERE name = 'keys'`), &page))
		text := get(os.ReadFile(path))
		clear(text[(page-1)*4096:][:4096])
		replace(t, path, text)
	}
	for name, c := range map[string]struct {
		make func(t *testing.T, path string)
		want error
	}{
		"newer": {func(t *testing.T, path string) { run(t, path, newer) }, errNewer},
		"newer, and killed": {func(t *testing.T, path string) {
			db := connect(path, "rw")
			get(db.Exec(newer))
			file, journal := get(os.ReadFile(path)), get(os.ReadFile(path+"-wal"))
			db.Close()
			replace(t, path, file)
			replace(t, path+"-wal", journal)
		}, errNewer},
		"text":     {func(t *testing.T, path string) { replace(t, path, bytes.Repeat([]byte("notes\n"), 999)) }, errForeign},
		"one byte": {func(t *testing.T, path string) { replace(t, path, []byte("x")) }, errForeign},
		"another program's": {func(t *testing.T, path string) {
			replace(t, path, nil)
			run(t, path, "CREATE TABLE recipes (name)")
		}, errForeign},
		"cut short":   {func(t *testing.T, path string) { must(t, os.Truncate(path, 5*4096)) }, errDamaged},
		"a lost page": {spoil, errDamaged},
		"large, with a lost page": {func(t *testing.T, path string) {
			run(t, path, "UPDATE runs SET detail = hex(zeroblob(2000000))")
			spoil(t, path)
		}, errDamaged},
	} {
		t.Run(name, func(t *testing.T) {
			path := asOf(t, len(migrations()))
			c.make(t, path)
			both := func() string {
				journal, _ := os.ReadFile(path + "-wal")
				return string(get(os.ReadFile(path))) + string(journal)
			}
			before := both()
			if _, err := Open(path); !errors.Is(err, c.want) {
				t.Errorf("got %v", err)
			}
			if both() != before {
				t.Error("the bytes changed")
			}
		})
	}
}

func TestOpeningACurrentDatabaseWritesNothing(t *testing.T) {
	path := asOf(t, len(migrations()))
	long := time.Unix(1e9, 0)
	must(t, os.Chtimes(path, long, long))
	s := open(t, path)
	get(s.Accounts(AccountFilter{}))
	journal := get(os.Stat(path + "-wal")).Size()
	must(t, s.Close())
	if journal != 0 || !get(os.Stat(path)).ModTime().Equal(long) {
		t.Errorf("written to; the journal had %d bytes", journal)
	}
}
