// Package harness drives the built lintel binary with real SSH clients, for tests.
package harness

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"
)

// Patience bounds every wait. It is a guard against hanging, not a measure of speed.
const Patience = 45 * time.Second

// Binary is the lintel under test, built as it is shipped.
var Binary string

// Raced is the same, but with the race detector if the tests have it. That makes each
// start three times as dear, so it is for servers and for a board's Raced commands.
var Raced string

// shared is the folder that holds them.
var shared string

// Main builds lintel and runs the tests.
func Main(m *testing.M) int {
	// These tests mostly wait on doors and timers, so more run at once than there are cores, unless -parallel says otherwise.
	_ = flag.Set("test.parallel", strconv.Itoa(max(8, runtime.GOMAXPROCS(0)))) // the flag exists
	var err error
	if shared, err = os.MkdirTemp("", "lintel-harness-"); err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	defer os.RemoveAll(shared)
	Binary = filepath.Join(shared, "lintel")
	// Doors that run as another user run the binary too.
	err = errors.Join(os.Chmod(shared, 0o755), build(Binary, "CGO_ENABLED=0"))
	if Raced = Binary; err == nil && Race() {
		Raced = filepath.Join(shared, "raced", "lintel")
		err = build(Raced, "CGO_ENABLED=1", "-race")
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "cannot build lintel:", err)
		return 1
	}
	return m.Run()
}

func build(path, env string, flags ...string) error {
	cmd := exec.Command("go", slices.Concat([]string{"build", "-ldflags=-w", "-o", path}, flags, []string{"lintel/cmd/lintel"})...)
	cmd.Env = append(os.Environ(), env)
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%w\n%s", err, out)
	}
	return nil
}

// Race reports whether the race detector is on.
func Race() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

// TempDir is a folder that any user can reach and whose path is short and free of links.
func TempDir(t testing.TB) string {
	t.Helper()
	dir, err := os.MkdirTemp("", "lintel-")
	Must(t, err)
	t.Cleanup(func() { os.RemoveAll(dir) })
	Must(t, os.Chmod(dir, 0o755))
	dir, err = filepath.EvalSymlinks(dir)
	Must(t, err)
	return dir
}

// Must ends the test if err is not nil.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// WriteFile writes a file and the folders above it, and returns its path.
func WriteFile(t testing.TB, path, content string, mode os.FileMode) string {
	t.Helper()
	Must(t, os.MkdirAll(filepath.Dir(path), 0o755))
	Must(t, os.WriteFile(path, []byte(content), mode))
	return path
}

// Eventually waits until ok holds, and ends the test if it never does.
func Eventually(t testing.TB, what string, ok func() bool) {
	t.Helper()
	if !await(ok) {
		t.Fatalf("gave up waiting for %s", what)
	}
}

func await(ok func() bool) bool {
	pause := 2 * time.Millisecond
	for deadline := time.Now().Add(Patience); !ok(); pause = min(2*pause, 100*time.Millisecond) {
		if time.Now().After(deadline) {
			return false
		}
		time.Sleep(pause)
	}
	return true
}

// Result is how a command ended.
type Result struct {
	Stdout, Stderr string
	Status         int
}

// Run runs cmd to its end with stdin as its input.
func Run(t testing.TB, cmd *exec.Cmd, stdin string) Result {
	t.Helper()
	var stdout, stderr bytes.Buffer
	cmd.Stdin, cmd.Stdout, cmd.Stderr = bytes.NewBufferString(stdin), &stdout, &stderr
	cmd.WaitDelay = time.Second
	Must(t, cmd.Start())
	ctx, cancel := context.WithTimeout(context.Background(), 2*Patience)
	defer cancel()
	stop := context.AfterFunc(ctx, func() { _ = cmd.Process.Kill() })
	_ = cmd.Wait() // the status says it all
	if !stop() {
		t.Fatalf("%v did not end\nstdout: %.2000s\nstderr: %s", cmd.Args, &stdout, &stderr)
	}
	return Result{stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

// Buffer gathers a process's output while a test reads it.
type Buffer struct {
	mu  sync.Mutex
	buf bytes.Buffer
}

func (b *Buffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.buf.Write(p)
}

func (b *Buffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.buf.String()
}
