package ftests

import (
	"bytes"
	"database/sql"
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	_ "modernc.org/sqlite"

	"lintel/internal/testing/harness"
)

func databaseOf(b *harness.Board) *sql.DB {
	db, err := sql.Open("sqlite", b.Path("data", "lintel.db")+"?_pragma=busy_timeout(10000)")
	harness.Must(b.T, err)
	b.T.Cleanup(func() { db.Close() })
	return db
}

func TestDurabilityRefusesANewerDatabase(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("hello", "echo hello")
	b.User("Ada", "sysop")
	db := databaseOf(b)
	_, err := db.Exec(`INSERT INTO goose_db_version (version_id, is_applied) VALUES (999, 1)`)
	harness.Must(t, err)
	harness.Must(t, db.Close())
	before, err := os.ReadFile(b.Path("data", "lintel.db"))
	harness.Must(t, err)
	for _, args := range [][]string{{"serve", "--listen", "127.0.0.1:0"}, {"user", "list"}, {"user", "set", "Ada", "--role", "mod"}, {"audit"}, {"user", "show", "Ada"}} {
		r := harness.Run(t, b.Command(args...), "")
		contains(t, r.Stderr, "from a newer release")
		if after, _ := os.ReadFile(b.Path("data", "lintel.db")); r.Status == 0 || !bytes.Equal(before, after) {
			t.Errorf("%v: status %d, or the database changed", args, r.Status)
		}
	}
}

func TestDurabilityRetention(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Settings(`{"retention": {"audit_records": 5, "log_total_mb": 1, "log_run_kb": 300}}`)
	b.Script("noisy", "head -c 900000 /dev/zero >&2", `"pty": false`)
	b.Script("long", "echo mine >&2; echo playing; read line", `"pty": false`)
	stale := harness.WriteFile(t, b.Path("data", "logs", "gone", "a.log"), "old", 0o600)
	harness.Must(t, os.Chtimes(stale, time.Time{}, time.Now().AddDate(0, 0, -31)))
	logs := func(slug string) (total int64) {
		paths, _ := filepath.Glob(b.Path("data", "logs", slug, "*"))
		for _, path := range paths {
			if info, err := os.Stat(path); err == nil {
				if total += info.Size(); info.Size() > 300<<10 {
					t.Fatalf("%s has %d bytes", path, info.Size())
				}
			}
		}
		return total
	}
	ada := b.User("Ada", "user")
	b.Serve()
	harness.Eventually(t, "the old log to go", func() bool { return logs("gone") == 0 })

	playing := ada.Call("play", "long").Expect("playing")
	client, err := ada.Dial()
	harness.Must(t, err)
	for range 12 {
		harness.Exec(t, client, "play noisy")
	}
	harness.Eventually(t, "the bounds to hold", func() bool { return len(b.Audit()) == 5 && logs("noisy") <= 1<<20 })
	if logs("long") == 0 || logs("noisy") < 700<<10 {
		t.Errorf("too much went: %d and %d bytes are left", logs("long"), logs("noisy"))
	}
	contains(t, b.Lintel("audit", "--outcome", "running"), "long")
	playing.HangUp()

	b.Settings(`{"retention": {"audit_records": 1}}`)
	b.Signal(syscall.SIGHUP)
	harness.Eventually(t, "the new bound to hold", func() bool { return len(b.Audit()) == 1 })
}
