package board

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"lintel/internal/account"
	"lintel/internal/audit"
	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/door/bridge"
	"lintel/internal/terminal/caller"
	"lintel/internal/terminal/term"
)

// fetch answers as soon as the outcome is known, and holds its turn until the program is gone.
func (c *Call) fetch(accountID int64, h Hook, size caller.Size) {
	b := c.board
	node, release, err := c.awaitTurn(h)
	if errors.Is(err, errPassed) {
		return
	}
	var once sync.Once
	began, stderr := time.Now(), &capped{limit: maxComplaint}
	answer := func(output []byte, err error) {
		once.Do(func() {
			if err != nil && c.ctx.Err() == nil {
				b.complain(h.door, err, string(stderr.bytes()))
			}
			c.glances.keep(h, Glance{Output: output, Failed: err != nil, At: began})
			c.wake()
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
	a, err := b.store.Account(accountID)
	m := b.current(a, h)
	if err == nil && (m == nil || h.Type != manifest.HookTab && h.Type != manifest.HookWidget) {
		err = errors.New("it is no longer offered")
	}
	if err != nil {
		answer(nil, err)
		return
	}
	ctx, cancel := context.WithCancelCause(c.ctx)
	defer cancel(nil)
	defer context.AfterFunc(ctx, func() { answer(nil, context.Cause(ctx)) })()
	defer time.AfterFunc(min(glanceTimeout, m.Timeout.Duration()), func() { cancel(errSlow) }).Stop()
	out := &capped{limit: maxTab, full: func() { cancel(errFlood) }}
	if h.Type == manifest.HookWidget {
		out.limit = maxWidget
	}
	if err := c.capture(ctx, a, m, node, size, out, stderr); err != nil {
		answer(nil, err)
	} else {
		answer(out.bytes(), nil)
	}
}

// awaitTurn takes one of the board's places for hooks, and a node of this one.
func (c *Call) awaitTurn(h Hook) (node int, release func(), err error) {
	b, limit := c.board, maxGlancesPerHook
	if h.door.MaxNodes > 0 {
		limit = min(limit, h.door.MaxNodes)
	}
	for pause, began := glanceDelay, time.Now(); time.Since(began) < glanceTimeout; pause = glancePoll {
		select {
		case <-time.After(pause):
		case <-c.ctx.Done():
			return 0, nil, errPassed
		}
		if !c.glances.stillWants(h) {
			return 0, nil, errPassed
		}
		select {
		case b.glancing <- struct{}{}:
		default:
			continue
		}
		node, free, err := b.nodes.Take(b.home.NodeLocks(h.door.ID), limit)
		if err == nil {
			return node, func() { free(); <-b.glancing }, nil
		}
		if <-b.glancing; !Busy(err) {
			return 0, nil, err
		}
	}
	return 0, nil, errCrowded
}

// capture runs a hook with no terminal and no input. It is no door opened, so it leaves no audit record.
func (c *Call) capture(ctx context.Context, a account.Account, m *manifest.Manifest, node int, size caller.Size, out, stderr *capped) error {
	job := *m
	job.PTY = false
	launch := c.newLaunch(&run{account: a, door: &job, node: node, limit: glanceTimeout}, newRecord(a, m, size), size)
	launch.Log = stderr
	started, err := door.Start(launch)
	if err != nil {
		return err
	}
	line := caller.New(strings.NewReader(""), out, caller.Info{})
	defer line.HangUp()
	line.SetCharset(term.UTF8)
	end := bridge.Run(ctx, line, started, bridge.Options{Charset: door.Charset(m), Timeout: glanceTimeout, Pacer: c.board.pacer})
	if err := started.Clear(); err != nil {
		return err
	}
	if end.Outcome != audit.Exited || end.Status != 0 {
		return fmt.Errorf("%s with status %d", end.Outcome, end.Status)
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
func (b *Board) complain(m *manifest.Manifest, err error, stderr string) {
	fault := m.ID + " " + err.Error()
	b.mu.Lock()
	maps.DeleteFunc(b.complained, func(_ string, at time.Time) bool { return time.Since(at) > time.Minute })
	_, said := b.complained[fault]
	if !said {
		b.complained[fault] = time.Now()
	}
	b.mu.Unlock()
	if !said {
		b.log.Warn("part of a package failed", "package", m.Origin.Package, "door", m.Slug, "error", err, "stderr", stderr)
	}
}
