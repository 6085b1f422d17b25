package door

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"sync"
	"syscall"
	"time"

	"lintel/internal/config/manifest"
	"lintel/internal/door/proc"
	"lintel/internal/door/sandbox"
	"lintel/internal/terminal/caller"
)

// A line connects a process to the bridge: a PTY, two pipes or a socket.
type line interface {
	io.Writer
	copyTo(w io.Writer)
	discard()
	closeInput()
	resize(caller.Size)
	// finish unblocks reads and writes once the process has gone.
	finish()
	// close frees the line, and returns the input that was never read.
	close() []byte
}

// process is a door that is a program of its own.
type process struct {
	*proc.Process
	line
	box     *sandbox.Box
	grace   time.Duration // from dropped carrier to the first signal
	abrupt  func() bool   // may be nil
	log     stream        // what the door writes for the sysop; its file is nil if there is none
	logging sync.WaitGroup
}

func (l *Launch) command() *exec.Cmd {
	m := l.Manifest
	return &exec.Cmd{
		Path:        m.Command,
		Args:        append([]string{m.Command}, l.Args()...),
		Env:         l.Environ(),
		Dir:         l.Dir(),
		SysProcAttr: &syscall.SysProcAttr{},
	}
}

func startProcess(l *Launch, box *sandbox.Box) (Door, error) {
	m, cmd, p := l.Manifest, l.command(), &process{box: box, grace: proc.Grace, abrupt: l.Abrupt}
	var childEnds []*os.File
	var err error
	switch {
	case m.Runtime == manifest.RuntimeDOS:
		p.line, childEnds, err = openSerial(cmd, l)
		if l.HasCaller() && l.Setup == nil {
			p.grace = DOSGrace
		}
	case m.IO == manifest.Socket:
		p.line, childEnds, err = openSocket(cmd, l)
	case m.PTY:
		p.line, childEnds, err = openTerminal(cmd, l)
	default:
		p.line, childEnds, err = openPipes(cmd)
	}
	if err != nil {
		return nil, err
	}
	defer closeAll(childEnds...)
	if cmd.Stderr == nil {
		r, w, err := os.Pipe()
		if err != nil {
			p.close()
			return nil, err
		}
		defer w.Close()
		p.log, cmd.Stderr = newStream(r), w
		if cmd.Stdout == nil {
			cmd.Stdout = w
		}
	}
	if p.Process, err = box.Start(cmd); err != nil {
		p.close()
		closeAll(p.log.file)
		return nil, explainStart(cmd, err)
	}
	if log := l.Log; p.log.file != nil {
		p.logging.Go(func() { p.log.copyTo(log) })
	}
	return p, nil
}

// explainStart names the cause, since the kernel has one errno for several.
func explainStart(cmd *exec.Cmd, err error) error {
	if _, ok := errors.AsType[*sandbox.SetupError](err); ok {
		return err
	}
	if _, dirErr := os.Stat(cmd.Dir); dirErr != nil {
		return fmt.Errorf("working_dir: %w", dirErr)
	}
	_, missing := os.Stat(cmd.Path)
	switch {
	case missing != nil:
		return fmt.Errorf("command: %w", missing)
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%w: the command exists, but the interpreter or loader that it names does not; a script saved with CRLF line ends does this", err)
	case errors.Is(err, fs.ErrPermission):
		return fmt.Errorf("%w: check that the command is executable (chmod +x) and that working_dir can be entered", err)
	case errors.Is(err, syscall.ENOEXEC):
		return fmt.Errorf("%w: a script needs a first line such as #!/bin/sh", err)
	}
	return err
}

func (p *process) CloseInput()             { p.closeInput() }
func (p *process) Output(w io.Writer)      { p.copyTo(w) }
func (p *process) DiscardOutput()          { p.discard() }
func (p *process) Resize(size caller.Size) { p.resize(size) }

// A modem is a line whose door learns of a hang-up from the line itself, and
// would die of SIGHUP before it had saved.
type modem interface{ dropCarrier() }

// An emulated line knows better than the process how the door ended.
type emulated interface{ conclude(Exit) Exit }

func (p *process) Stop() {
	if m, ok := p.line.(modem); ok && (p.abrupt == nil || !p.abrupt()) {
		m.dropCarrier()
		select {
		case <-p.Exited():
		case <-time.After(p.grace):
		}
	}
	p.Process.Stop()
	p.finish()
}

func (p *process) Close() Exit {
	if p.log.file != nil {
		p.log.finish()
		p.logging.Wait()
		p.log.file.Close()
	}
	unread := p.close()
	select {
	case <-p.Exited():
		exit := p.box.Exit(p.Exit())
		end := Exit{Status: exit.Status, Crashed: exit.Signaled, Unread: unread}
		if s, ok := p.line.(emulated); ok {
			return s.conclude(end)
		}
		return end
	case <-time.After(proc.Grace):
		return Exit{Status: 128 + int(syscall.SIGKILL), Crashed: true, Cause: "the process outlived SIGKILL; it is stuck in the kernel"}
	}
}

// maxUnread separates keys typed ahead from an upload that the door abandoned.
const maxUnread = 256

// readUnread takes what a door left in its input.
func readUnread(fd int) []byte {
	buf := make([]byte, maxUnread+1)
	if syscall.SetNonblock(fd, true) != nil {
		return nil
	}
	if n, _ := syscall.Read(fd, buf); n > 0 && n <= maxUnread {
		return buf[:n]
	}
	return nil
}
