// Package sandbox starts a command so that it is confined, or refuses.
package sandbox

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"syscall"

	"lintel/internal/config/manifest"
	"lintel/internal/door/proc"
	"lintel/internal/files/home"
)

// Spec says what one run needs of the host. All paths are absolute.
type Spec struct {
	manifest.Sandbox
	Home       home.Home
	Lintel     string // the running binary, which no door may replace
	WorkingDir string
	Programs   []string        // what it runs: seen, and never changed
	RunDirs    []string        // made for this run
	Storage    []string        // its lasting folders
	DataDir    string          // the one of them that all its callers share
	Hosts      []manifest.Host // the doors whose working folders it may read
}

// SetupError means that the sandbox could not be set up and the door has not
// run. It is the only failure that fail_closed may waive.
type SetupError struct{ Err error }

func (e *SetupError) Error() string { return "sandbox: " + e.Err.Error() }
func (e *SetupError) Unwrap() error { return e.Err }

// Confines reports whether s, which may be nil, asks for a sandbox.
func Confines(s *manifest.Sandbox) bool { return s != nil && s.Mode != manifest.SandboxNone }

// RunsAsRootUnconfined reports whether this server would give m all of root's
// powers, always or whenever its sandbox fails. boardDefault may be nil.
func RunsAsRootUnconfined(m *manifest.Manifest, boardDefault *manifest.Sandbox) bool {
	s := m.Sandbox
	if s == nil {
		s = boardDefault
	}
	return os.Geteuid() == 0 && !m.Runtime.InServer() && (!Confines(s) || !s.FailClosed)
}

// Box is the confinement of one run. A nil Box confines nothing.
type Box struct {
	spec   Spec
	user   identity
	view   *view  // for an isolated run
	cgroup string // to remove, if one was made
	// memoryCgroup is set if that cgroup holds the cap on memory, and no rlimit does.
	memoryCgroup bool
}

// New checks that spec can be honoured. It changes nothing.
func New(spec Spec) (*Box, error) {
	user, err := identify(spec.Sandbox)
	if err != nil {
		return nil, &SetupError{err}
	}
	b := &Box{spec: spec, user: user}
	if spec.Mode == manifest.SandboxIsolated {
		if err := available(); err != nil {
			return nil, &SetupError{err}
		}
		b.view, err = newView(spec)
	} else {
		_, err = newLayout(spec).granted("working_dir", spec.WorkingDir)
	}
	if err != nil {
		return nil, err
	}
	return b, nil
}

// Warning says where the run gets less than its manifest suggests, or is empty.
func (b *Box) Warning() string {
	if b == nil || b.view == nil {
		return ""
	}
	return b.view.warning
}

// Start hands the run's folders and terminal to its user and starts cmd, as
// proc.Start does. It returns once the door's own program is running.
func (b *Box) Start(cmd *exec.Cmd) (*proc.Process, error) {
	if b == nil {
		return proc.Start(cmd)
	}
	if err := b.handOver(cmd); err != nil {
		return nil, fmt.Errorf("cannot give the door its folders: %w", err)
	}
	if b.user.foreign() {
		cmd.SysProcAttr.Credential = &syscall.Credential{Uid: uint32(b.user.uid), Gid: uint32(b.user.gid)}
	}
	if b.view != nil {
		return b.isolate(cmd)
	}
	if err := b.keepSecrets(); err != nil {
		return nil, &SetupError{err}
	}
	return proc.Start(cmd)
}

// Exit says how the door ended, given how the started process did.
func (b *Box) Exit(e proc.Exit) proc.Exit {
	// Bubblewrap reports signal N as a shell does, by exiting with 128+N.
	const lastSignal = 64
	if b != nil && b.view != nil && e.Status > 128 && e.Status <= 128+lastSignal {
		e.Signaled = true
	}
	return e
}

// OpenWorkingDir opens dir, the spec's working folder, and makes sure that no
// door has put a link in its place since New.
func (b *Box) OpenWorkingDir(dir string) (*os.Root, error) {
	root, err := os.OpenRoot(dir + "/") // the slash keeps a FIFO from being opened
	if err != nil || b == nil {
		return root, err
	}
	if err := b.isWorkingDir(root); err != nil {
		root.Close()
		return nil, err
	}
	return root, nil
}

func (b *Box) isWorkingDir(root *os.Root) error {
	path, err := newLayout(b.spec).granted("working_dir", b.spec.WorkingDir)
	if err != nil {
		return err
	}
	f, err := openWithoutLinks(path.real)
	if err != nil {
		return err
	}
	defer f.Close()
	want, err := f.Stat()
	got, rootErr := root.Stat(".")
	if err != nil || rootErr != nil || !os.SameFile(want, got) {
		return errors.Join(errors.New("it was replaced while the door was starting"), err, rootErr)
	}
	return nil
}
