package ftests

import (
	"database/sql"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	_ "modernc.org/sqlite"

	"lintel/internal/audit"
	"lintel/internal/testing/harness"
)

func maintenance(schedule, script string) string {
	return fmt.Sprintf(`"maintenance": {"schedule": %q, "command": "/bin/sh", "args": ["-c", %q, "sh", "{data_dir}"]}`, schedule, script)
}

// rewrite edits the database, to stand for time that has passed.
func rewrite(t *testing.T, b *harness.Board, query string, args ...any) {
	t.Helper()
	db, err := sql.Open("sqlite", b.Path("data", "lintel.db")+"?_pragma=busy_timeout(10000)")
	harness.Must(t, err)
	defer db.Close()
	_, err = db.Exec(query, args...)
	harness.Must(t, err)
}

func linesIn(path string) int {
	text, _ := os.ReadFile(path)
	return strings.Count(string(text), "\n")
}

func TestMaintenanceByHandWaitsForCallersAndKeepsThemOut(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("game", `touch inside; echo playing; read x; rm inside`,
		maintenance("@yearly", `ls inside; echo "sweeping $1"; until test -e swept; do sleep 0.05; done; exit 4`))
	ada, bob := b.User("ada", "user"), b.User("bob", "user")
	b.Serve()

	call := ada.Call("game").Expect("playing")
	sysop := harness.Open(t, b.Command("door", "maintain", "game"), 200, 24).Expect("Waiting until nobody is in Door game")
	call.Type("\r").Wait()
	sysop.Expect("No such file", "sweeping "+b.Path("data", "doors", "game", "data"))
	expect(t, bob.SSH("game"), 126, "closed for maintenance")
	waiting := bob.Call("play", "--wait", "game").Expect("number 1 in line")
	harness.WriteFile(t, filepath.Join(b.Work, "swept"), "", 0o644)
	if status := sysop.Wait(); status != 4 {
		t.Errorf("status %d, want the command's 4", status)
	}
	waiting.Expect("playing")
	contains(t, b.Lintel("audit"), "(maintenance)")
}

func TestScheduledMaintenanceNeverMeetsACaller(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("game", `mkdir busy || echo >>met; echo playing; read x; rmdir busy`,
		maintenance("@every 1s", `mkdir busy || echo >>met; echo >>runs; rmdir busy`))
	ada := b.User("ada", "user")
	b.Serve()
	runs := filepath.Join(b.Work, "runs")
	harness.Eventually(t, "two scheduled runs", func() bool { return linesIn(runs) >= 2 })
	call := ada.Call("play", "--wait", "game").Expect("playing")
	before, waits := linesIn(runs), strings.Count(b.Log.String(), "waits for the door")
	harness.Eventually(t, "a run to fall due", func() bool { return waits > 0 || strings.Contains(b.Log.String(), "waits for the door") })
	call.Type("\r")
	harness.Eventually(t, "the run that was put off", func() bool { return linesIn(runs) > before })
	if exists(filepath.Join(b.Work, "met")) {
		t.Error("maintenance ran while a caller was in the door")
	}
}

func TestMissedMaintenanceIsMadeUpOnce(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("game", "true", maintenance("@every 24h", "echo >>runs"))
	b.Script("witness", "true", maintenance("@every 1s", "echo >>ticks"))
	// A tick of the witness shows that the scheduler has had its say on the game.
	serveForATick := func() {
		ticks := filepath.Join(b.Work, "ticks")
		before := linesIn(ticks)
		b.Serve()
		harness.Eventually(t, "two ticks", func() bool { return linesIn(ticks) >= before+2 })
		b.Stop(syscall.SIGTERM)
	}
	for i, want := range []int{0, 1, 1} {
		serveForATick()
		if got := linesIn(filepath.Join(b.Work, "runs")); got != want {
			t.Fatalf("after start %d there were %d runs, want %d", i+1, got, want)
		}
		if i == 0 {
			rewrite(t, b, `UPDATE maintenance SET last_at = last_at - 5*86400000 WHERE door_id = 'game'`)
		}
	}
}

func TestDailyMinutes(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("game", `echo "left $(sed -n 19p DOOR.SYS | tr -d '\r')/$1"; test -e stay && sleep 500; true`,
		classic, `"daily_minutes": 2, "timeout_ms": 3600000, "args": ["{minutes_left}"]`)
	ada, bob := b.User("ada", "user"), b.User("bob", "user")
	// The server's day is centred on now, so that the test cannot straddle its midnight.
	b.Env = []string{fmt.Sprintf("TZ=Etc/GMT%+d", time.Now().UTC().Hour()-12)}
	b.Serve()
	spend := func(d time.Duration) {
		rewrite(t, b, `UPDATE runs SET started_at = ended_at - iif(id = 1, ?, 0)`, d.Milliseconds())
	}

	expect(t, ada.SSH("game"), 0, "left 2/2")
	spend(70 * time.Second)
	expect(t, ada.SSH("game"), 0, "left 1/1")
	expect(t, ada.SSH("doors", "--json"), 0, `"minutes_left_today": 1`)
	ada.Call().Type("\r").Expect("1 of 2 minutes left today")

	spend(118 * time.Second)
	harness.WriteFile(t, filepath.Join(b.Work, "stay"), "", 0o644)
	expect(t, ada.SSH("game"), 124)
	if r := b.Audit()[2]; r.Outcome != audit.Timeout {
		t.Errorf("the last run ended as %s", r.Outcome)
	}
	harness.Must(t, os.Remove(filepath.Join(b.Work, "stay")))
	expect(t, ada.SSH("game"), 126, "used up for today")
	expect(t, bob.SSH("game"), 0, "left 2/2")
	rewrite(t, b, `UPDATE runs SET started_at = started_at - 86400000, ended_at = ended_at - 86400000`)
	expect(t, ada.SSH("game"), 0, "left 2/2")
}

func TestCallersWaitForAFullDoorInTurn(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("game", `echo "playing as $LINTEL_USERNAME"; read x`, `"max_nodes": 1`)
	ada, bob, cy, di := b.User("ada", "user"), b.User("bob", "user"), b.User("cy", "user"), b.User("di", "user")
	b.Serve()
	queue := func(u *harness.User, place string) *harness.Terminal {
		return u.Call().Type("\r\r").Expect("is full").Type("y").Expect("number " + place + " in line")
	}
	playing := ada.Call("game").Expect("playing as ada")
	first, second, third := queue(bob, "1"), queue(cy, "2"), queue(di, "3")
	second.Type("q").ExpectGone("in line")
	third.Expect("number 2 in line")
	playing.Type("\r").Wait()
	first.Expect("playing as bob")
	third.Expect("number 1 in line")
	first.HangUp()
	third.Expect("playing as di")
}
