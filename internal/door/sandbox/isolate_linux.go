package sandbox

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"lintel/internal/door/proc"
)

// A launch is a chain of small programs, each of which becomes the next:
//
//	sh      joins a version 1 cgroup, if the run has one
//	bwrap   builds the sandbox; what it says goes to the server, not the caller
//	setsid  makes the door lead its terminal's session, as it does unconfined
//	sh      sets the caps that no cgroup holds, and reports whether the door's program could be run
//
// Descriptor 3 is the door's socket, if it has one. The scripts name these others.
const (
	stderrFD = 4 // the door's
	reportFD = 5
	tasksFD  = 6 // of a version 1 cgroup to join

	joinScript = `echo 0 >&6 || exit; exec "$@" 6>&-`
	// The shell keeps the descriptors that a group redirects, closed on exec:
	// the report ends when the door starts, and the trap can write if it does not.
	innerScript = `unset PWD OLDPWD SHLVL; trap 'printf " $?" >&5' EXIT; printf ready >&5; { exec "$@"; } 2>&4 4>&- 5>&-`

	setupLimit = 20 * time.Second
)

// inheritedFiles is the descriptors from 3 up that bubblewrap inherits.
type inheritedFiles struct {
	files []*os.File
	ours  []*os.File // to close once it has them
	err   error
}

// add passes on a file that was opened for the purpose, and gives its number.
func (h *inheritedFiles) add(f *os.File, err error) string {
	h.files, h.ours, h.err = append(h.files, f), append(h.ours, f), errors.Join(h.err, err)
	return strconv.Itoa(2 + len(h.files))
}

func (h *inheritedFiles) put(fd int, f *os.File) { h.files[fd-3], h.ours = f, append(h.ours, f) }

func (h *inheritedFiles) data(content string) string {
	fd, err := unix.MemfdCreate("sandbox", unix.MFD_CLOEXEC)
	if err != nil {
		return h.add(nil, os.NewSyscallError("memfd_create", err))
	}
	f := os.NewFile(uintptr(fd), "sandbox")
	_, err = f.WriteAt([]byte(content), 0)
	return h.add(f, err)
}

// bind mounts what is at source now, whatever a door puts there meanwhile.
func (h *inheritedFiles) bind(option, source, path string) []string {
	return []string{option + "-fd", h.add(openWithoutLinks(source)), path}
}

func (h *inheritedFiles) close() {
	for _, f := range h.ours {
		f.Close() // harmless on nil
	}
	h.ours = nil
}

func openWithoutLinks(path string) (*os.File, error) {
	fd, err := unix.Openat2(unix.AT_FDCWD, path, &unix.OpenHow{Flags: unix.O_PATH | unix.O_CLOEXEC, Resolve: unix.RESOLVE_NO_SYMLINKS})
	if err != nil {
		return nil, &fs.PathError{Op: "open", Path: path, Err: err}
	}
	return os.NewFile(uintptr(fd), path), nil
}

func (b *Box) isolate(door *exec.Cmd) (*proc.Process, error) {
	h := &inheritedFiles{files: make([]*os.File, tasksFD-2)}
	defer h.close()
	copy(h.files, door.ExtraFiles)
	h.files[stderrFD-3] = asFile(door.Stderr)
	cmd, err := b.command(door, h)
	if err != nil {
		return nil, &SetupError{err}
	}
	if h.err != nil {
		return nil, fmt.Errorf("sandbox: %w", h.err)
	}
	report, reportEnd, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer report.Close()
	h.put(reportFD, reportEnd)
	said, saidEnd, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer said.Close()
	h.ours = append(h.ours, saidEnd)
	cmd.Stderr, cmd.ExtraFiles = saidEnd, h.files

	// Root owns the host's device files and could chmod them, but not through a read-only mount.
	p, err := proc.StartWrapper(cmd, b.user.uid == 0)
	if h.close(); err != nil {
		return nil, &SetupError{fmt.Errorf("cannot start bubblewrap: %w; a root server without CAP_SYS_ADMIN and CAP_SYS_CHROOT must give the door a user", err)}
	}
	outcome, err := readUntil(report, setupLimit)
	if outcome == "ready" && err == nil {
		return p, nil
	}
	defer p.Stop()
	switch outcome {
	case "ready 127":
		return nil, fmt.Errorf("in the sandbox, which shows only the system's files and those granted: %s: %w", door.Path, syscall.ENOENT)
	case "":
		cause, _ := readUntil(said, time.Second)
		return nil, &SetupError{explain(strings.TrimSpace(cause))}
	}
	return nil, fmt.Errorf("in the sandbox: %s: %w", door.Path, syscall.EACCES)
}

// command wraps the door's command, and adds to h what that needs.
func (b *Box) command(door *exec.Cmd, h *inheritedFiles) (*exec.Cmd, error) {
	bwrap, err := findBwrap()
	if err != nil {
		return nil, err
	}
	attr := &syscall.SysProcAttr{Credential: door.SysProcAttr.Credential}
	prelude, err := b.applyCaps(attr, h)
	if err != nil {
		return nil, err
	}
	args := append([]string{bwrap}, b.options(door, h.bind)...)
	if h.files[tasksFD-3] != nil {
		args = append([]string{"/bin/sh", "-c", joinScript, "sh"}, args...)
	}
	if !b.view.at("/etc/passwd").showsHost() {
		passwd, group := b.accountFiles()
		args = append(args, "--file", h.data(passwd), "/etc/passwd", "--file", h.data(group), "/etc/group")
	}
	if !b.view.at("/etc/hosts").showsHost() && b.view.links["/etc/hosts"] == "" {
		args = append(args, "--file", h.data(ownHosts()), "/etc/hosts")
	}
	vars := door.Env
	if !slices.ContainsFunc(vars, func(pair string) bool { return strings.HasPrefix(pair, "LC_ALL=") }) {
		// Or setsid would load the door's locale, a dozen files.
		vars, prelude = append(slices.Clip(vars), "LC_ALL=C"), prelude+"unset LC_ALL; "
	}
	env := strings.Join(envOptions(vars), "\x00") + "\x00"
	if strings.Count(env, "\x00") != 1+3*len(vars) {
		return nil, errors.New("env: a value holds a NUL character; remove it")
	}
	// The door's variables stay out of the process list, and away from all that runs unconfined.
	args = slices.Concat(args, b.remountOptions(), []string{
		"--args", h.data(env), "--seccomp", h.data(filters()[b.spec.Network]),
		"--", tool("setsid"),
	})
	if door.SysProcAttr.Setctty {
		args = append(args, "--ctty")
	}
	args = slices.Concat(args, []string{"/bin/sh", "-c", prelude + innerScript, "sh"}, door.Args)
	return &exec.Cmd{Path: args[0], Args: args, Env: []string{}, Dir: "/", Stdin: door.Stdin, Stdout: door.Stdout, SysProcAttr: attr}, nil
}

func readUntil(pipe *os.File, limit time.Duration) (string, error) {
	_ = pipe.SetReadDeadline(time.Now().Add(limit)) // pipes always take one
	text, err := io.ReadAll(io.LimitReader(pipe, 2048))
	return string(text), err
}
