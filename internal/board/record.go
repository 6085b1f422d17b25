package board

import (
	"context"
	"crypto/rand"
	"log/slog"
	"os"
	"slices"
	"strings"
	"time"

	"lintel/internal/account"
	"lintel/internal/audit"
	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/terminal/caller"
)

func newRecord(a account.Account, m *manifest.Manifest, size caller.Size) audit.Record {
	return audit.Record{
		SessionID: strings.ToLower(rand.Text()),
		DoorID:    m.ID, Slug: m.Slug, Runtime: string(m.Runtime),
		UserID: a.ID, Handle: a.Handle,
		StartedAt: time.Now(), Width: size.Cols, Height: size.Rows,
		Outcome: audit.Running,
	}
}

func (b *Board) openLog(r audit.Record) *door.Log {
	return door.NewLog(b.home.RunLog(r.Slug, r.SessionID), int64(b.Settings().Retention.LogRunKB)<<10)
}

// redact gives the manifest's variables and the allowlisted ones, with only the latter's values.
func redact(m *manifest.Manifest, env map[string]string) map[string]string {
	shown := map[string]string{}
	for name, value := range env {
		if slices.Contains(m.EnvAllowlist, name) {
			shown[name] = value
		} else if _, own := m.Env[name]; own {
			shown[name] = audit.Redacted
		}
	}
	return shown
}

func (b *Board) deny(r audit.Record, why string) {
	r.Outcome, r.Detail, r.EndedAt = audit.Denied, why, r.StartedAt
	b.logRecord(r, b.store.FinishRun(r))
}

func (b *Board) closeRecord(r *audit.Record) {
	r.EndedAt = time.Now()
	b.logRecord(*r, b.store.FinishRun(*r))
}

func (b *Board) logRecord(r audit.Record, storeErr error) {
	b.tally.ended(r)
	facts := []slog.Attr{slog.String("door", r.Slug), slog.String("handle", r.Handle), slog.Int("node", r.Node), slog.String("outcome", string(r.Outcome))}
	if r.ExitStatus != nil && *r.ExitStatus != 0 {
		facts = append(facts, slog.Int("status", *r.ExitStatus))
		log := b.home.RunLog(r.Slug, r.SessionID)
		if _, err := os.Stat(log); err == nil {
			facts = append(facts, slog.String("log", log))
		}
	}
	b.log.LogAttrs(context.Background(), slog.LevelInfo, "run ended", facts...)
	if storeErr != nil {
		b.log.Error("cannot store an audit record yet", "door", r.Slug, "handle", r.Handle, "error", storeErr)
	}
}
