package ftests

import (
	"database/sql"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/crypto/ssh"

	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

func metricsURL(b *harness.Board) string {
	return regexp.MustCompile(`http://127\.0\.0\.1:\d+`).FindString(b.Log.String())
}

func httpGet(t *testing.T, url string) (status int, body string) {
	t.Helper()
	r, err := (&http.Client{Timeout: harness.Patience, Transport: &http.Transport{DisableKeepAlives: true}}).Get(url)
	harness.Must(t, err)
	defer r.Body.Close()
	text, err := io.ReadAll(r.Body)
	harness.Must(t, err)
	return r.StatusCode, string(text)
}

func TestMetricsAndHealth(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Settings(`{"metrics_listen": "127.0.0.1:0"}`)
	b.Script("wait", "echo inside; read line")
	harness.WriteFile(t, b.Path("doors", "bad.json"), "{", 0o644)
	caller := b.User("Zebedee", "user")
	url := metricsURL(b.Serve())
	call := caller.Call("play", "wait").Expect("inside")
	_, body := httpGet(t, url+"/metrics")
	for _, line := range []string{`lintel_callers{kind="member"} 1`, `lintel_door_players{door="wait"} 1`, "lintel_invalid_manifests 1"} {
		if !strings.Contains(body, line+"\n") || strings.Contains(body, caller.Handle) {
			t.Fatalf("want %s, and no handle, in:\n%s", line, body)
		}
	}
	call.Type("\r").Wait()
	if _, err := caller.Dial(ssh.Password("not the password")); err == nil {
		t.Error("a wrong password logged in")
	}
	_, body = httpGet(t, url+"/metrics")
	for _, line := range []string{`lintel_runs_total{door="wait",outcome="exited"} 1`, "lintel_logins_total 1", "lintel_wrong_passwords_total 1"} {
		if !strings.Contains(body, line+"\n") {
			t.Errorf("want %s in:\n%s", line, body)
		}
	}

	health := func(status int, text string) {
		t.Helper()
		harness.Eventually(t, "the health to be: "+text, func() bool {
			got, body := httpGet(t, url+"/healthz")
			return got == status && body == text+"\n"
		})
	}
	health(http.StatusOK, "ok")
	b.Settings(`{"metrics_listen": "127.0.0.1:0", "limits": {"min_free_disk_mb": 1000000000}}`)
	b.Signal(syscall.SIGHUP)
	health(http.StatusServiceUnavailable, "the disk is full")
	db, err := sql.Open("sqlite", b.Path("data", "lintel.db")+"?_pragma=busy_timeout(10000)")
	harness.Must(t, err)
	defer db.Close()
	_, err = db.Exec("ALTER TABLE accounts RENAME TO lost")
	harness.Must(t, err)
	health(http.StatusServiceUnavailable, "the database cannot be read")
}

// jsonMessages fails unless every line of log is a JSON record.
func jsonMessages(t *testing.T, log string) (messages string) {
	t.Helper()
	for line := range strings.Lines(log) {
		var record struct{ Time, Level, Msg string }
		if err := json.Unmarshal([]byte(line), &record); err != nil || record.Time == "" || record.Level == "" {
			t.Errorf("not a record: %q", line)
		}
		messages += record.Msg + ";"
	}
	return messages
}

func TestJSONLog(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Settings(`{"log_format": "json", "log_level": "warn"}`)
	harness.WriteFile(t, b.Path("doors", "bad\nforged.json"), "{", 0o644)
	ada := b.User("ada", "user")
	b.Serve().AwaitLog("Host key")
	if second := harness.Run(t, b.Command("serve", "--listen", "127.0.0.1:0"), ""); second.Status != 1 || jsonMessages(t, second.Stderr) != "cannot serve;" {
		t.Errorf("a second server: %+v", second)
	}
	b.Settings(`{"log_format": "json"}`)
	b.Signal(syscall.SIGHUP)
	b.AwaitLog("reloaded")
	expect(t, ada.SSH("doors"), 0)
	b.Stop(syscall.SIGTERM)
	// The harness mixes in standard output, which has the greeting.
	log := regexp.MustCompile(`(?s)Lintel is listening.*\n\n`).ReplaceAllString(b.Log.String(), "")
	if got, want := jsonMessages(t, log), "door hidden: its manifest is invalid;reloaded the settings;logged in;stopping;"; got != want {
		t.Errorf("logged %q, want %q", got, want)
	}
}

func TestManPagesAndCompletions(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Lintel("man", b.Work)
	for page, want := range map[string]string{"lintel.1": "lintel-backup(1)", "lintel-user-add.1": "--key-file", "lintel-backup.1": "--force"} {
		if !strings.Contains(readFile(t, filepath.Join(b.Work, page)), want) {
			t.Errorf("%s lacks %s", page, want)
		}
	}
	if _, err := os.Stat(filepath.Join(b.Work, "lintel-play.1")); err == nil {
		t.Error("a command that the shell lacks has a page")
	}
	for _, shell := range []string{"zsh", "fish", "bash"} {
		harness.WriteFile(t, filepath.Join(b.Work, shell), b.Lintel("completion", shell), 0o644)
	}
	expect(t, harness.Run(t, exec.Command(prereq.Program(t, "bash"), "-n", filepath.Join(b.Work, "bash")), ""), 0)
	if out := b.Lintel("__complete", "door", "che"); !strings.HasPrefix(out, "check\t") {
		t.Errorf("door che is completed as %q", out)
	}
}
