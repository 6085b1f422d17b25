package board

import (
	"context"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"time"

	"lintel/internal/account"
	"lintel/internal/board/gate"
	"lintel/internal/board/launch"
	"lintel/internal/config/manifest"
	"lintel/internal/terminal/caller"
	"lintel/internal/terminal/term"
)

const (
	exportTimeout = time.Minute
	stderrLines   = 100
	// verbatim at both ends of a bridge passes every byte, where UTF-8 would be repaired.
	verbatim = term.CP437
)

// command finds a package's cli entry point, or gives nil.
func (b *Board) command(name string) *manifest.Manifest {
	for _, m := range b.base.Catalog.Doors() {
		if m.Origin != nil && m.Origin.Entry == manifest.EntryCLI && strings.EqualFold(m.Origin.Package, name) {
			return m
		}
	}
	return nil
}

// Run runs a package's cli entry point between in and out, with args after its own. Its error is a *gate.Refusal.
func (c *Call) Run(ctx context.Context, name string, args []string, in io.Reader, out io.Writer) (launch.Result, error) {
	a, m := c.Account(), c.board.command(name)
	if m == nil || !c.board.gate.Permits(a, m) {
		return launch.Result{}, c.refuse(a, m, &gate.Refusal{Status: gate.StatusNoDoor, Text: fmt.Sprintf("no package named %q has a command to run", name)})
	}
	job := unobserved(m, a.Language)
	job.Args = slices.Clone(m.Args)
	for _, arg := range args {
		if m.Runtime == manifest.RuntimeDOS && !dosWord.MatchString(arg) {
			return launch.Result{}, gate.Unavailable(nil, "%q cannot be given to a DOS program; use letters, digits and . , : = / \\ _ -", arg)
		}
		job.Args = append(job.Args, manifest.Escape(arg))
	}
	result, err := c.script(ctx, a, job, in, out)
	// A DOS door's log is its engine's, not the program's.
	if err == nil && m.Runtime != manifest.RuntimeDOS {
		result.Stderr, _ = c.board.launcher.LogTail(result.Record, stderrLines) // the run's result stands without it
	}
	return result, err
}

// dosWord is what a DOS command line takes for neither redirection nor a variable.
var dosWord = regexp.MustCompile(`^[\w.,:=/\\-]+$`)

// Export writes what a door's data_type hook prints to out. Its error is a *gate.Refusal.
func (c *Call) Export(ctx context.Context, slug, id string, out io.Writer) (launch.Result, error) {
	exports := c.extras.Hooks(slug, manifest.HookData)
	if m := c.board.command(slug); m != nil {
		exports = append(exports, c.extras.Hooks(m.Slug, manifest.HookData)...)
	}
	for _, h := range exports {
		a := c.Account()
		if m := c.board.hooks.Current(a, h); m != nil && h.ID == id {
			job := unobserved(m, a.Language)
			job.Timeout = min(job.Timeout, manifest.Millis(exportTimeout.Milliseconds()))
			return c.script(ctx, a, job, strings.NewReader(""), out)
		}
	}
	return launch.Result{}, &gate.Refusal{Status: gate.StatusNoDoor, Text: fmt.Sprintf("no door named %q has an export %q; a door's detail screen in the lobby lists its exports", slug, id)}
}

// script runs a door with no PTY, on a line that changes no byte whatever the caller's terminal is.
func (c *Call) script(ctx context.Context, a account.Account, job *manifest.Manifest, in io.Reader, out io.Writer) (launch.Result, error) {
	job.PTY = false
	terminal := caller.New(in, out, caller.Info{Size: c.Terminal().Size()})
	defer terminal.HangUp()
	terminal.SetCharset(verbatim)
	go func() {
		select {
		case <-c.Terminal().Done():
			terminal.HangUp()
		case <-terminal.Done():
		}
	}()
	return c.runDoor(ctx, terminal, a, job, "")
}
