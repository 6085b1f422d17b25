package hooks

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"lintel/internal/account"
	"lintel/internal/board/launch"
	"lintel/internal/board/runs"
	"lintel/internal/config/manifest"
	"lintel/internal/terminal/caller"
)

// fetch answers as soon as the outcome is known, and holds its turn until the program is gone.
func (e *Extras) fetch(accountID int64, h Hook, size caller.Size) {
	r := e.runner
	node, release, err := e.awaitTurn(h)
	if errors.Is(err, errPassed) {
		return
	}
	var once sync.Once
	began, stderr := time.Now(), &capped{limit: maxComplaint}
	answer := func(output []byte, err error) {
		once.Do(func() {
			if err != nil && e.line.Context().Err() == nil {
				r.complain(h.door, err, string(stderr.bytes()))
			}
			e.outputs.keep(h, Output{Text: output, Failed: err != nil, At: began})
			e.line.Wake()
		})
	}
	if err != nil {
		answer(nil, err)
		return
	}
	defer release()
	defer func() {
		if fault := recover(); fault != nil {
			answer(nil, fmt.Errorf("panic: %v", fault))
		}
	}()
	a, err := r.base.Store.Account(accountID)
	m := r.Current(a, h)
	if err == nil && (m == nil || h.Type != manifest.HookTab && h.Type != manifest.HookWidget) {
		err = errors.New("it is no longer offered")
	}
	if err != nil {
		answer(nil, err)
		return
	}
	ctx, cancel := context.WithCancelCause(e.line.Context())
	defer cancel(nil)
	defer context.AfterFunc(ctx, func() { answer(nil, context.Cause(ctx)) })()
	defer time.AfterFunc(min(runTimeout, m.Timeout.Duration()), func() { cancel(errSlow) }).Stop()
	out := &capped{limit: maxTab, full: func() { cancel(errFlood) }}
	if h.Type == manifest.HookWidget {
		out.limit = maxWidget
	}
	if err := e.capture(ctx, a, m, node, size, out, stderr); err != nil {
		answer(nil, err)
	} else {
		answer(out.bytes(), nil)
	}
}

// awaitTurn takes one of the board's places for hooks, and a node of this one.
func (e *Extras) awaitTurn(h Hook) (node int, release func(), err error) {
	r, limit := e.runner, maxRunningPerHook
	if h.door.MaxNodes > 0 {
		limit = min(limit, h.door.MaxNodes)
	}
	for pause, began := startDelay, time.Now(); time.Since(began) < runTimeout; pause = turnPoll {
		select {
		case <-time.After(pause):
		case <-e.line.Context().Done():
			return 0, nil, errPassed
		}
		if !e.outputs.stillWants(h) {
			return 0, nil, errPassed
		}
		select {
		case r.running <- struct{}{}:
		default:
			continue
		}
		node, free, err := r.nodes.Take(r.base.Home.NodeLocks(h.door.ID), limit)
		if err == nil {
			return node, func() { free(); <-r.running }, nil
		}
		if <-r.running; !runs.Busy(err) {
			return 0, nil, err
		}
	}
	return 0, nil, errCrowded
}

// capture runs a hook with no terminal and no input.
func (e *Extras) capture(ctx context.Context, a account.Account, m *manifest.Manifest, node int, size caller.Size, out, stderr *capped) error {
	job := *m
	job.PTY = false
	launcher := e.runner.launcher
	plan := launcher.ForCaller(&runs.Run{Line: e.line, Account: a, Door: &job, Node: node, Limit: runTimeout}, launch.NewRecord(a, m, size), size)
	plan.Log = stderr
	if err := launcher.RunUnrecorded(ctx, plan, out, runTimeout); err != nil {
		return err
	}
	return context.Cause(ctx)
}

// capped keeps the first bytes that it is given.
type capped struct {
	limit int
	full  func() // may be nil

	mu   sync.Mutex
	data []byte
}

func (w *capped) Write(p []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	room := w.limit - len(w.data)
	if w.data = append(w.data, p[:min(len(p), room)]...); len(p) > room && w.full != nil {
		w.full()
	}
	return len(p), nil
}

func (w *capped) bytes() []byte {
	w.mu.Lock()
	defer w.mu.Unlock()
	return slices.Clone(w.data)
}

// complain logs a fault of a package's door, at most once a minute however many callers meet it.
func (r *Runner) complain(m *manifest.Manifest, err error, stderr string) {
	fault := m.ID + " " + err.Error()
	r.mu.Lock()
	maps.DeleteFunc(r.complained, func(_ string, at time.Time) bool { return time.Since(at) > time.Minute })
	_, said := r.complained[fault]
	if !said {
		r.complained[fault] = time.Now()
	}
	r.mu.Unlock()
	if !said {
		r.base.Log.Warn("part of a package failed", "package", m.Origin.Package, "door", m.Slug, "error", err, "stderr", stderr)
	}
}
