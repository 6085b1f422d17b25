// Package door starts one program behind one small interface, stops it and
// cleans up after it.
package door

import (
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"lintel/internal/config/manifest"
	"lintel/internal/door/proc"
	"lintel/internal/door/sandbox"
	"lintel/internal/terminal/caller"
)

// Door is a running door of any kind.
type Door interface {
	// Write gives the door input. It blocks while the door is not reading, until Stop.
	io.Writer
	// CloseInput tells the door that no more input will come.
	CloseInput()
	// Output copies what the door prints to w, to the last byte, and returns after Stop.
	Output(w io.Writer)
	// DiscardOutput throws away what is waiting to be read, so that a door
	// whose caller has stalled is not stuck in a write when it should save.
	DiscardOutput()
	// Resize tells the door its terminal's new size.
	Resize(caller.Size)
	// Exited is closed when the door's program has ended.
	Exited() <-chan struct{}
	// Stop ends whatever is left of the door, giving it time to save.
	Stop()
	// Close frees a stopped door and says how it ended.
	Close() Exit
}

// Exit says how a door ended.
type Exit struct {
	Status  int // 128+N for signal N
	Crashed bool
	Cause   string // of a crash, where more is known than the status
	Unread  []byte // keys that the door was sent and never took
}

// Run is a started door together with the files that were made for it.
type Run struct {
	Door
	// Warning says what the run went without, or is empty.
	Warning string
	box     *sandbox.Box // nil for an unconfined door
	undo    []func() error
	witness Witness
	tap     io.Writer
	// memoryKills is the machine's count as the run began.
	memoryKills int
}

// Start prepares the door's folders and dropfiles and starts it. If it
// fails, nothing is left behind.
func Start(l *Launch) (*Run, error) {
	r := &Run{}
	err := r.start(l, sandbox.Confines(l.Sandbox))
	if setup, ok := errors.AsType[*sandbox.SetupError](err); ok && !l.Sandbox.FailClosed {
		if err = r.Clear(); err == nil {
			r = &Run{Warning: "the door runs unconfined, since fail_closed is false: " + setup.Error()}
			err = r.start(l, false)
		}
	}
	if err != nil {
		return nil, errors.Join(err, r.Clear())
	}
	return r, nil
}

func (r *Run) start(l *Launch, confined bool) (err error) {
	m := l.Manifest
	r.witness, r.tap = l.Witness, l.Tap
	if confined && m.Runtime.InServer() {
		return fmt.Errorf("a %s door runs inside Lintel and cannot be confined", m.Runtime)
	}
	if m.Runtime == manifest.RuntimeRemote {
		r.Door, err = startRemote(l)
		return err
	}
	for _, dir := range append(l.LastingDirs(), l.hostDirs()...) {
		if err := makePrivateDir(dir); err != nil {
			return err
		}
	}
	if m.Runtime == manifest.RuntimeNative {
		r.Door = startNative(l)
		return nil
	}
	if confined {
		if r.box, err = l.newBox(); err != nil {
			return err
		}
		r.undo = append(r.undo, r.box.Close)
		r.warn(r.box.Warning())
	}
	if err := r.writeFiles(l); err != nil {
		return err
	}
	if l.Prepared != nil {
		l.Prepared()
	}
	r.memoryKills = sandbox.MemoryKills()
	r.Door, err = startProcess(l, r.box)
	return err
}

// Output copies the door's output to w, and to the launch's tap.
func (r *Run) Output(w io.Writer) {
	if r.tap != nil {
		w = io.MultiWriter(r.tap, w)
	}
	r.Door.Output(w)
}

// Demand is how long the door's processes have run or waited for a processor, where that is known.
func (r *Run) Demand() time.Duration {
	if p, ok := r.Door.(*process); ok {
		return p.Demand()
	}
	return 0
}

// Stop stops the door, before the launch's witness.
func (r *Run) Stop() {
	if r.witness != nil {
		defer r.witness(r.Exited())()
	}
	r.Door.Stop()
}

// Close frees the door, and names memory as the cause where a want of it ended the run.
func (r *Run) Close() Exit {
	exit := r.Door.Close()
	cause := r.box.MemoryCause(proc.Exit{Status: exit.Status, Signaled: exit.Crashed}, sandbox.MemoryKills()-r.memoryKills)
	if cause != "" {
		if exit.Cause != "" {
			cause += "; " + exit.Cause
		}
		exit.Crashed, exit.Cause = true, cause
	}
	return exit
}

func (r *Run) warn(text string) {
	if r.Warning != "" && text != "" {
		r.Warning += "; "
	}
	r.Warning += text
}

// Clear removes the run's dropfiles. Call it after Close.
func (r *Run) Clear() error {
	var errs []error
	for i := len(r.undo) - 1; i >= 0; i-- {
		errs = append(errs, r.undo[i]())
	}
	r.undo = nil
	return errors.Join(errs...)
}

func closeAll(files ...*os.File) {
	for _, f := range files {
		if f != nil {
			f.Close()
		}
	}
}
