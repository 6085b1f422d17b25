package harness

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"

	"lintel/internal/audit"
)

// Board is a home, and the server on it once Serve has been called.
type Board struct {
	T    testing.TB
	Dir  string // scratch space; the home is inside
	Home string
	Work string // the working_dir of the doors that Script makes
	Port string
	Log  *Buffer  // the latest server's stdout and stderr
	Env  []string // added to each lintel command's
	// Prepare, if set, adjusts each lintel command before it starts.
	Prepare func(*exec.Cmd)
	// Raced has the race detector watch each command, and not only the server.
	Raced bool

	server *exec.Cmd
	exited chan struct{}
}

// NewBoard makes a home with an empty doors folder.
func NewBoard(t testing.TB) *Board {
	t.Helper()
	b := NewStarterBoard(t)
	Must(t, os.Mkdir(filepath.Join(b.Home, "doors"), 0o755))
	return b
}

// NewStarterBoard makes a home with no doors folder, which so gets the starter doors.
func NewStarterBoard(t testing.TB) *Board {
	t.Helper()
	dir := TempDir(t)
	b := &Board{T: t, Dir: dir, Home: filepath.Join(dir, "home"), Work: filepath.Join(dir, "work")}
	Must(t, os.Mkdir(b.Home, 0o755))
	Must(t, os.Mkdir(b.Work, 0o755))
	return b
}

// Path names a file in the home.
func (b *Board) Path(parts ...string) string {
	return filepath.Join(append([]string{b.Home}, parts...)...)
}

// Command is lintel with these arguments, on this home.
func (b *Board) Command(args ...string) *exec.Cmd {
	binary := Binary
	if b.Raced || len(args) > 0 && args[0] == "serve" {
		binary = Raced
	}
	cmd := exec.Command(binary, args...)
	cmd.Dir = b.Dir
	cmd.Env = append(os.Environ(), "LINTEL_HOME="+b.Home, "FOGLET_DOOR_MANIFEST_DIR=", "GORACE=atexit_sleep_ms=0")
	cmd.Env = append(cmd.Env, b.Env...)
	if b.Prepare != nil {
		b.Prepare(cmd)
	}
	return cmd
}

// Lintel runs a command that must succeed, and returns its output.
func (b *Board) Lintel(args ...string) string {
	b.T.Helper()
	r := Run(b.T, b.Command(args...), "")
	if r.Status != 0 {
		b.T.Fatalf("lintel %v: status %d\n%s%s", args, r.Status, r.Stdout, r.Stderr)
	}
	return r.Stdout
}

// Settings writes lintel.json.
func (b *Board) Settings(text string) { WriteFile(b.T, b.Path("lintel.json"), text, 0o644) }

// Door writes a manifest for members. Each of fields is a JSON object's
// inside, such as `"pty": false`, and adds to the defaults or replaces them.
func (b *Board) Door(slug string, fields ...string) {
	b.T.Helper()
	m := map[string]json.RawMessage{}
	defaults := fmt.Sprintf(`"id": %[1]q, "slug": %[1]q, "display_name": "Door %[1]s", "description": "About %[1]s.",
		"runtime": "external_pty", "working_dir": %q, "timeout_ms": 100000, "visibility": "members", "auth_scope": "site"`, slug, b.Work)
	for _, text := range append([]string{defaults}, fields...) {
		Must(b.T, json.Unmarshal([]byte("{"+text+"}"), &m))
	}
	text, err := json.MarshalIndent(m, "", "  ")
	Must(b.T, err)
	staged := WriteFile(b.T, b.Path("doors", ".staged"), string(text), 0o644)
	Must(b.T, os.Rename(staged, b.Path("doors", slug+".json")))
}

// Script writes a door that runs a shell script. args follow it as $1 and so on.
func (b *Board) Script(slug, script string, fields ...string) {
	b.T.Helper()
	path := WriteFile(b.T, filepath.Join(b.Work, slug+".sh"), script+"\n", 0o644)
	var given struct{ Args []string }
	Must(b.T, json.Unmarshal([]byte("{"+strings.Join(fields, ",")+"}"), &given))
	// The shell reads the script, since a file just written can be too busy to execute.
	args, err := json.Marshal(append([]string{path}, given.Args...))
	Must(b.T, err)
	b.Door(slug, append(fields, `"command": "/bin/sh", "args": `+string(args))...)
}

var (
	listening = regexp.MustCompile(`ssh -p (\d+) `)
	// An RSA key takes a second to make, so the first server's are passed on.
	hostKeys sync.Mutex
)

// EndOnHangUp keeps doors' games from waiting for a caller who has hung up.
func (b *Board) EndOnHangUp(slugs ...string) *Board {
	b.T.Helper()
	for _, slug := range slugs {
		b.Lintel("door", "set", slug, "resume_seconds=0")
	}
	return b
}

// Serve starts the server on a free loopback port. The test's end stops it.
func (b *Board) Serve(args ...string) *Board {
	b.T.Helper()
	cache := filepath.Join(shared, "hostkeys")
	if _, err := os.Stat(b.Path("hostkeys")); err != nil && b.Prepare == nil {
		hostKeys.Lock()
		if os.CopyFS(b.Path("hostkeys"), os.DirFS(cache)) == nil {
			hostKeys.Unlock()
			keys, _ := filepath.Glob(b.Path("hostkeys", "*"))
			for _, key := range keys {
				Must(b.T, os.Chmod(key, 0o600))
			}
			Must(b.T, os.Chmod(b.Path("hostkeys"), 0o700))
		} else {
			defer hostKeys.Unlock()
			defer os.CopyFS(cache, os.DirFS(b.Path("hostkeys"))) //nolint:errcheck // the next server makes its own
		}
	}
	cmd := b.Command(append([]string{"serve", "--listen", "127.0.0.1:0"}, args...)...)
	log, exited := &Buffer{}, make(chan struct{})
	cmd.Stdout, cmd.Stderr = log, log
	Must(b.T, cmd.Start())
	b.server, b.Log, b.exited = cmd, log, exited
	go func() {
		_ = cmd.Wait()
		close(exited)
	}()
	b.T.Cleanup(func() {
		_ = cmd.Process.Signal(syscall.SIGTERM)
		// Further signals skip the warning to players.
		if !await(func() bool { return cmd.Process.Signal(syscall.SIGTERM) != nil || closed(exited) }) {
			_ = cmd.Process.Kill()
			b.T.Error("the server did not stop")
		}
		<-exited
		if strings.Contains(log.String(), "DATA RACE") || b.T.Failed() {
			b.T.Errorf("server log:\n%.20000s", log)
		}
	})
	Eventually(b.T, "the server to listen", func() bool { return listening.MatchString(log.String()) || closed(exited) })
	port := listening.FindStringSubmatch(log.String())
	if port == nil {
		b.T.Fatal("the server did not start")
	}
	b.Port = port[1]
	return b
}

func closed(ch <-chan struct{}) bool {
	select {
	case <-ch:
		return true
	default:
		return false
	}
}

// PID is the server's process.
func (b *Board) PID() int { return b.server.Process.Pid }

// Signal signals the server.
func (b *Board) Signal(sig syscall.Signal) { Must(b.T, b.server.Process.Signal(sig)) }

// Stop signals the server, waits for it to end and returns its status.
func (b *Board) Stop(sig syscall.Signal) int {
	b.T.Helper()
	b.Signal(sig)
	return b.Wait()
}

// Wait waits for the server to end and returns its status.
func (b *Board) Wait() int {
	b.T.Helper()
	Eventually(b.T, "the server to end", func() bool { return closed(b.exited) })
	return b.server.ProcessState.ExitCode()
}

// AwaitLog waits for text in the server's log.
func (b *Board) AwaitLog(text string) {
	b.T.Helper()
	Eventually(b.T, text+" in the log", func() bool { return strings.Contains(b.Log.String(), text) })
}

// Audit is what `lintel audit --json` prints.
func (b *Board) Audit() (records []audit.Record) {
	b.T.Helper()
	Must(b.T, json.Unmarshal([]byte(b.Lintel("audit", "--json")), &records))
	return records
}

// AwaitAudit waits until n runs have ended, and returns their records.
func (b *Board) AwaitAudit(n int) (records []audit.Record) {
	b.T.Helper()
	Eventually(b.T, fmt.Sprint(n, " audit records"), func() bool {
		records = b.Audit()
		return len(records) >= n
	})
	return records
}
