package board

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"lintel/internal/account"
	"lintel/internal/config/manifest"
)

// Hook is an extension's addition to a door, as one caller sees it.
type Hook struct {
	Type manifest.HookType
	// ID is PACKAGE/ID where another extension of the door has the same one.
	ID    string
	Label string // in the caller's language

	door *manifest.Manifest
}

func hookOf(m *manifest.Manifest) *manifest.Hook {
	if m.Origin == nil {
		return nil
	}
	return m.Origin.Hook
}

// permits is the rule for running a door by any way in. A hook needs its own
// right and that of the door which it extends.
func (b *Board) permits(a account.Account, m *manifest.Manifest) bool {
	h := hookOf(m)
	if h == nil {
		return a.MayOpen(m)
	}
	host := b.catalog.Find(h.Extends)
	if host == nil || h.Type == manifest.HookSettings && a.Role != account.Sysop {
		return false
	}
	// A package that has only a command can still have exports.
	return a.MayOpen(m) && (offered(a, host) || !host.Listed() && a.MayOpen(host))
}

// localized gives a door with its name and description in a language.
func localized(m *manifest.Manifest, language string) *manifest.Manifest {
	if m.Origin == nil {
		return m
	}
	shown := *m
	if h := m.Origin.Hook; h != nil {
		shown.DisplayName = h.Labels.In(language, cmp.Or(h.Label, h.ID))
	} else {
		shown.DisplayName = m.Origin.Names.In(language, m.DisplayName)
		shown.Description = m.Origin.Descriptions.In(language, m.Description)
	}
	return &shown
}

// Hooks lists a door's hooks of the given types that the caller may use.
func (c *Call) Hooks(slug string, types ...manifest.HookType) (hooks []Hook) {
	all := c.board.catalog.Hooks(slug)
	if len(all) == 0 {
		return nil
	}
	a := c.Account()
	for _, m := range all {
		h := hookOf(m)
		if !slices.Contains(types, h.Type) || !c.board.permits(a, m) {
			continue
		}
		id := h.ID
		if slices.ContainsFunc(hooks, func(other Hook) bool { return other.ID == id }) {
			id = m.Origin.Package + "/" + id
		}
		hooks = append(hooks, Hook{Type: h.Type, ID: id, Label: localized(m, a.Language).DisplayName, door: m})
	}
	return hooks
}

// current gives a hook as the catalog has it now, or nil if a may not run it.
func (b *Board) current(a account.Account, h Hook) *manifest.Manifest {
	m := b.catalog.Find(h.door.Slug)
	if m == nil || hookOf(m) == nil || hookOf(m).Type != h.Type || !b.permits(a, m) {
		return nil
	}
	return m
}

// unobserved copies a door that is in no list, whose games nobody could find to watch or replay.
func unobserved(m *manifest.Manifest, language string) *manifest.Manifest {
	job := *localized(m, language)
	job.Watch, job.Record = false, false
	return &job
}

// Act runs an action or settings hook as Play runs a door. Its error is a *Refusal.
func (c *Call) Act(ctx context.Context, h Hook) (Result, error) {
	a := c.Account()
	m := c.board.current(a, h)
	if m == nil || h.Type != manifest.HookAction && h.Type != manifest.HookSettings {
		return Result{}, c.refuse(a, h.door, &Refusal{Status: StatusNoDoor, Text: h.Label + " is no longer offered"})
	}
	return c.attend(ctx, c.terminal, a, unobserved(m, a.Language), "")
}

const maxCover = 4 << 20

// Cover reads the picture of a door that the caller may open. It is nil if there is none.
func (c *Call) Cover(slug string) []byte {
	m := c.board.gate(c.Account(), slug)
	if m == nil || m.Origin == nil || m.Origin.Cover == "" {
		return nil
	}
	picture, err := readCover(m.Origin.Cover)
	if err != nil {
		c.board.complain(m, fmt.Errorf("its cover is not shown: %w", err), "")
		return nil
	}
	return picture
}

func readCover(path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	picture, err := io.ReadAll(io.LimitReader(f, maxCover+1))
	if len(picture) > maxCover {
		return nil, errors.New("it is larger than 4 MB")
	}
	return picture, err
}
