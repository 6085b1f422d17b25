package harness

import (
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"

	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"
)

// Terminal is a program on a PTY, seen through a terminal emulator.
type Terminal struct {
	t      testing.TB
	cmd    *exec.Cmd
	master *os.File
	exited chan struct{}
	// Raw is every byte that the program has printed.
	Raw Buffer

	mu       sync.Mutex
	emulator *vt.Emulator
}

// Open starts cmd on a terminal of the given size. The test's end kills it.
func Open(t testing.TB, cmd *exec.Cmd, cols, rows int) *Terminal {
	t.Helper()
	master, err := pty.StartWithSize(cmd, &pty.Winsize{Cols: uint16(cols), Rows: uint16(rows)})
	Must(t, err)
	term := &Terminal{t: t, cmd: cmd, master: master, exited: make(chan struct{}), emulator: vt.NewEmulator(cols, rows)}
	go func() { // the emulator's replies
		_, _ = io.Copy(master, term.emulator)
		_, _ = io.Copy(io.Discard, term.emulator)
	}()
	go func() {
		defer close(term.exited)
		_, _ = io.Copy(io.MultiWriter(&term.Raw, display{term}), master)
		_ = cmd.Wait()
	}()
	t.Cleanup(func() {
		term.HangUp()
		master.Close()
		term.emulator.InputPipe().(io.Closer).Close()
	})
	return term
}

type display struct{ *Terminal }

func (d display) Write(p []byte) (n int, err error) {
	d.Inspect(func(e *vt.Emulator) { n, err = e.Write(p) })
	return n, err
}

// Inspect lends the emulator, for cells, colours and the cursor.
func (t *Terminal) Inspect(look func(*vt.Emulator)) {
	t.mu.Lock()
	defer t.mu.Unlock()
	look(t.emulator)
}

// Screen is the text that shows now.
func (t *Terminal) Screen() (text string) {
	t.Inspect(func(e *vt.Emulator) { text = e.String() })
	return text
}

// Type sends keys.
func (t *Terminal) Type(keys string) *Terminal {
	t.t.Helper()
	_, err := t.master.WriteString(keys)
	Must(t.t, err)
	return t
}

// TypeIfOpen sends keys to a program that may have ended.
func (t *Terminal) TypeIfOpen(keys string) *Terminal {
	_, _ = t.master.WriteString(keys)
	return t
}

// Expect waits until each text has shown on the screen.
func (t *Terminal) Expect(texts ...string) *Terminal {
	t.t.Helper()
	for _, text := range texts {
		if !await(func() bool { return closed(t.exited) || strings.Contains(t.Screen(), text) }) || closed(t.exited) && !strings.Contains(t.Screen(), text) {
			t.t.Fatalf("%q is not on the screen:\n%s", text, t.Screen())
		}
	}
	return t
}

// ExpectGone waits until text is no longer on the screen.
func (t *Terminal) ExpectGone(text string) *Terminal {
	t.t.Helper()
	if !await(func() bool { return !strings.Contains(t.Screen(), text) }) {
		t.t.Fatalf("%q is still on the screen:\n%s", text, t.Screen())
	}
	return t
}

// Resize changes the terminal's size.
func (t *Terminal) Resize(cols, rows int) *Terminal {
	t.t.Helper()
	t.Inspect(func(e *vt.Emulator) { e.Resize(cols, rows) })
	Must(t.t, pty.Setsize(t.master, &pty.Winsize{Cols: uint16(cols), Rows: uint16(rows)}))
	return t
}

// Wait waits for the program to end and returns its status.
func (t *Terminal) Wait() int {
	t.t.Helper()
	if !await(func() bool { return closed(t.exited) }) {
		t.t.Fatalf("%v did not end:\n%s", t.cmd.Args, t.Screen())
	}
	return t.cmd.ProcessState.ExitCode()
}

// HangUp kills the program, as a dropped line would.
func (t *Terminal) HangUp() {
	_ = t.cmd.Process.Kill() // it may have ended
	await(func() bool { return closed(t.exited) })
}
