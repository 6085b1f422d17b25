package probe

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"lintel/internal/account"
	"lintel/internal/board/launch"
	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/door/bridge"
	"lintel/internal/door/dos"
	"lintel/internal/door/dos/trace"
	"lintel/internal/door/dropfile"
	"lintel/internal/files/home"
	"lintel/internal/terminal/caller"
)

// longestRun ends a run that whoever began it has forgotten.
const longestRun = 30 * time.Minute

// Caller is who calls. A zero field takes the value in the stage's plan.
type Caller struct {
	Handle  string
	ID      int64
	Node    int
	Witness door.Witness
}

// Call is one run on a stage. End it with HangUp or Kill.
type Call struct {
	*Terminal
	Handle string
	Began  time.Time

	given  []manifest.Format
	files  *fileWatch
	work   *workWatch
	log    *tail
	cancel context.CancelFunc
	abrupt atomic.Bool
	ended  chan struct{}
	result Result
}

// Result is how a run ended.
type Result struct {
	bridge.Ending
	Warning string
	Trace   []trace.Event // of a program on the built-in DOS
}

// StartError means that the door itself could not start.
type StartError struct{ Err error }

func (e *StartError) Error() string { return e.Err.Error() }
func (e *StartError) Unwrap() error { return e.Err }

// Call starts the door for a caller with a modern terminal of 80 by 24.
func (s *Stage) Call(ctx context.Context, who Caller) (*Call, error) {
	plan := s.plan
	c := &plan.Call
	c.Handle, c.UserID, c.Node = cmp.Or(who.Handle, c.Handle), cmp.Or(who.ID, c.UserID), cmp.Or(who.Node, c.Node)
	plan.Witness = who.Witness
	return start(ctx, &plan, caller.Size{Cols: 80, Rows: 24})
}

// SetUp starts a DOS game's set-up program, with the DOS screen and keyboard on the terminal.
func (s *Stage) SetUp(ctx context.Context, program string, args ...string) (*Call, error) {
	plan, m := s.plan, *s.plan.Manifest
	m.OutputEncoding = manifest.UTF8
	plan.Manifest, plan.Setup = &m, &door.Setup{Program: program, Args: args}
	return start(ctx, &plan, caller.Size{Cols: dos.Cols, Rows: dos.Rows})
}

// Job starts a command as maintenance or a cleanup would be run.
func (s *Stage) Job(ctx context.Context, job manifest.Job) (*Call, error) {
	plan := s.plan
	plan.Manifest, plan.Call.UserID = s.plan.Manifest.ForJob(job), 0
	return start(ctx, &plan, launch.JobSize)
}

func start(ctx context.Context, plan *door.Launch, size caller.Size) (*Call, error) {
	c := &Call{Terminal: newTerminal(size), Handle: plan.Call.Handle, Began: time.Now(), files: &fileWatch{}, log: &tail{}, ended: make(chan struct{})}
	line := caller.New(c.keys, c.display(), caller.Info{Term: "xterm-256color", Size: size, TTY: true})
	screen := launch.ScreenFor(line, account.Account{}, plan.Manifest)
	plan.Term, plan.Charset, plan.Modes, plan.Cell = line.Term(), line.Charset(), nil, caller.Pixels{}
	plan.Call.Cols, plan.Call.Rows, plan.Call.ANSI = size.Cols, size.Rows, true
	plan.SessionID, plan.Log, plan.Tap = strings.ToLower(rand.Text()), c.log, c.tap()
	plan.Abrupt, plan.Traced = c.abrupt.Load, func(events []trace.Event) { c.result.Trace = events }
	plan.Prepared = func() {
		c.files.start(append([]string{plan.NodeDir(), plan.Manifest.WorkingDir}, plan.LastingDirs()...))
	}
	for _, d := range plan.Manifest.Dropfiles {
		c.given = append(c.given, d.Format)
	}
	leave := func() {
		line.HangUp()
		c.keys.Close()
		c.files.stop()
	}
	run, err := door.Start(plan)
	if err != nil {
		leave()
		return nil, &StartError{err}
	}
	if c.work = (&workWatch{demand: run.Demand}); door.RunsOn(plan.Manifest, manifest.EngineDOSBox) {
		c.work.demand = func() time.Duration { return 0 } // DOSBox is never idle
	}
	ctx, c.cancel = context.WithCancel(ctx)
	go func() {
		defer close(c.ended)
		defer leave()
		c.result.Ending = bridge.Run(ctx, line, run, bridge.Options{Charset: door.Charset(plan.Manifest), Timeout: longestRun, Screen: screen})
		c.result.Warning = run.Warning
		_ = run.Clear() // what is left goes with the stage
	}()
	return c, nil
}

// Ended reports whether the run is over.
func (c *Call) Ended() bool {
	select {
	case <-c.ended:
		return true
	default:
		return false
	}
}

// HangUp drops the line as a caller would, and waits for the door's end.
// The screen stays as the caller last saw it.
func (c *Call) HangUp() Result {
	c.freeze()
	c.cancel()
	<-c.ended
	return c.result
}

// Kill is HangUp without the time that a DOS or socket door gets to notice.
func (c *Call) Kill() Result {
	c.abrupt.Store(true)
	return c.HangUp()
}

// ErrTimeout means that what was waited for did not come.
var ErrTimeout = errors.New("it took too long")

// ErrEnded means that the run ended before what was waited for came.
var ErrEnded = errors.New("the program ended")

// Wait waits until seen reports true. A run ends when its context does.
func (c *Call) Wait(limit time.Duration, seen func() bool) error {
	tick := time.NewTicker(20 * time.Millisecond)
	defer tick.Stop()
	for deadline := time.Now().Add(limit); ; <-tick.C {
		switch ended := c.Ended(); {
		case seen():
			return nil
		case ended:
			return ErrEnded
		case time.Now().After(deadline):
			return ErrTimeout
		}
	}
}

// Settle waits until, for as long as quiet, nothing has been typed or shown,
// and the door has neither computed nor used another of its files.
func (c *Call) Settle(quiet, limit time.Duration) error {
	return c.Wait(limit, func() bool { return !c.Ended() && c.Quiet() >= quiet })
}

// Quiet is how long that has been so.
func (c *Call) Quiet() time.Duration {
	return min(time.Since(c.Began), time.Since(c.lastActive()), time.Since(c.files.lastNews()), time.Since(c.work.lastBusy()))
}

// Log gives the end of what the door has said to the sysop. After its end
// that includes the DOS screen.
func (c *Call) Log() []byte { return c.log.bytes() }

// DropfilesRead lists those that the door has read. known is false where the system cannot tell.
func (c *Call) DropfilesRead() (formats []manifest.Format, known bool) {
	paths, known := c.files.paths(read)
	for _, path := range paths {
		if format, is := dropfile.FormatIn(filepath.Base(path)); is && slices.Contains(c.given, format) && !slices.Contains(formats, format) {
			formats = append(formats, format)
		}
	}
	return formats, known
}

// Wrote reports whether a file that the door has written holds text, in any letter case.
// A copy of a dropfile does not count.
func (c *Call) Wrote(text string) bool {
	const mostSearched = 4 << 20
	paths, _ := c.files.paths(written)
	return slices.ContainsFunc(paths, func(path string) bool {
		if _, is := dropfile.FormatIn(filepath.Base(path)); is {
			return false
		}
		data, _ := home.ReadStart(path, mostSearched) // it may have gone again
		return bytes.Contains(bytes.ToLower(data), bytes.ToLower([]byte(text)))
	})
}
