package builtin

import (
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"lintel/internal/door/dos"
	"lintel/internal/door/dos/trace"
)

// TestMain lets the test binary be the machine, as the lintel binary is.
func TestMain(m *testing.M) {
	if len(os.Args) == 2 && os.Args[1] == Command {
		os.Exit(Main())
	}
	os.Exit(m.Run())
}

type child struct {
	*exec.Cmd
	line *os.File
	log  strings.Builder
}

// start runs a program of this name and text on drive D.
func start(t *testing.T, name, program string) *child {
	game, dir := t.TempDir(), t.TempDir()
	must(t, os.WriteFile(filepath.Join(game, name), []byte(program), 0o600))
	must(t, Write(dir, dos.Machine{
		Drives: []dos.Drive{{Letter: 'D', Dir: game}}, Start: 'D',
		Program: dos.Program{Path: `D:\` + name, Tail: " one"}, Env: map[string]string{"NODE": "2"},
	}))
	self, err := os.Executable()
	must(t, err)
	ends, err := syscall.Socketpair(syscall.AF_UNIX, syscall.SOCK_STREAM, 0)
	must(t, err)
	syscall.CloseOnExec(ends[0])
	theirs := os.NewFile(uintptr(ends[1]), "line")
	defer theirs.Close()
	c := &child{Cmd: exec.CommandContext(t.Context(), self, Command), line: os.NewFile(uintptr(ends[0]), "caller")}
	t.Cleanup(func() { c.line.Close() })
	c.Dir, c.ExtraFiles, c.Stderr = dir, []*os.File{theirs}, &c.log
	must(t, c.Start())
	return c
}

func (c *child) result(t *testing.T, status int) Result {
	if err := c.Wait(); c.ProcessState.ExitCode() != status {
		t.Fatalf("it ended with %v, want status %d; its log is %q", err, status, c.log.String())
	}
	return ReadResult(c.Dir)
}

// ask sends "?" to the caller, and ends with the byte that comes back.
const ask = "\xb4\x04\xb2?\xcd\x21" + "\xb4\x03\xcd\x21" + "\xb4\x4c\xcd\x21"

func TestLineAndEnds(t *testing.T) {
	for name, c := range map[string]struct {
		answer func(*child) error
		level  int
		status int
		err    error
	}{
		"a key":     {func(c *child) error { _, err := c.line.WriteString("A"); return err }, 'A', 0, nil},
		"a hang-up": {func(c *child) error { return c.line.Close() }, 0x1a, 0, nil},
		"SIGHUP":    {func(c *child) error { return c.Process.Signal(syscall.SIGHUP) }, 0, 129, ErrStopped},
		"SIGTERM":   {func(c *child) error { return c.Process.Signal(syscall.SIGTERM) }, 0, 143, ErrStopped},
	} {
		t.Run(name, func(t *testing.T) {
			machine, got := start(t, "ASK.COM", ask), make([]byte, 1)
			_, err := io.ReadFull(machine.line, got)
			must(t, errors.Join(err, c.answer(machine)))
			r := machine.result(t, c.status)
			if got[0] != '?' || r.Errorlevel != c.level || !errors.Is(r.Err, c.err) ||
				!slices.Contains(r.Trace, trace.Event{Kind: trace.Ran, Name: `D:\ASK.COM`, Count: 1}) {
				t.Errorf("it sent %q, and gave %+v", got, r)
			}
		})
	}
}

func TestBatchFile(t *testing.T) {
	c := start(t, "GO.BAT", "@ECHO OFF\r\nCOMMAND /C ECHO %1 %NODE%\r\nMISSING\r\n")
	if r := c.result(t, 0); r.Err != nil || !strings.HasPrefix(r.Screen, "one 2\n") || !strings.Contains(c.log.String(), "ran MISSING") {
		t.Errorf("got %+v, and the log %q", r, c.log.String())
	}
}

func TestLackAndCrashAreNamed(t *testing.T) {
	c := start(t, "BAD.COM", "\xb4\x53\xcd\x21"+"\x31\xc9\xf7\xf1") // a call that is not provided; a division by zero
	if r := c.result(t, 0); r.Err == nil || !strings.Contains(r.Err.Error(), "divided by zero") || !strings.Contains(c.log.String(), "function 53h") {
		t.Errorf("got %+v, and the log %q", r, c.log.String())
	}
}

func TestUnfitResultCountsAsNone(t *testing.T) {
	good := filepath.Join(t.TempDir(), resultFile)
	must(t, os.WriteFile(good, []byte("{}"), 0o600))
	must(t, ReadResult(filepath.Dir(good)).Err)
	for name, put := range map[string]func(path string) error{
		"none":   func(string) error { return nil },
		"cut":    func(path string) error { return os.WriteFile(path, []byte(`{"Errorlevel":`), 0o600) },
		"huge":   func(path string) error { return os.WriteFile(path, []byte(strings.Repeat(" ", maxResult)+"{}"), 0o600) },
		"a pipe": func(path string) error { return syscall.Mkfifo(path, 0o600) },
		"a link": func(path string) error { return os.Symlink(good, path) },
	} {
		dir := t.TempDir()
		must(t, put(filepath.Join(dir, resultFile)))
		if err := ReadResult(dir).Err; !errors.Is(err, errNoResult) {
			t.Errorf("%s gave %v", name, err)
		}
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
