package launch

import (
	"context"
	"crypto/rand"
	"log/slog"
	"maps"
	"os"
	"slices"
	"strings"
	"time"

	"lintel/internal/account"
	"lintel/internal/audit"
	"lintel/internal/config/manifest"
	"lintel/internal/terminal/caller"
)

// NewRecord begins the audit record of a run.
func NewRecord(a account.Account, m *manifest.Manifest, size caller.Size) audit.Record {
	return audit.Record{
		SessionID: strings.ToLower(rand.Text()),
		DoorID:    m.ID, Slug: m.Slug, Runtime: string(m.Runtime),
		UserID: a.ID, Handle: a.Handle,
		StartedAt: time.Now(), Width: size.Cols, Height: size.Rows,
		Outcome: audit.Running,
	}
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

// Deny stores the record of a launch that was refused.
func (l *Launcher) Deny(r audit.Record, why string) {
	r.Outcome, r.Detail, r.EndedAt = audit.Denied, why, r.StartedAt
	l.logRecord(r, l.base.Store.FinishRun(r))
}

func (l *Launcher) closeRecord(r *audit.Record) {
	r.EndedAt = time.Now()
	l.logRecord(*r, l.base.Store.FinishRun(*r))
}

// CloseCrashed ends the record of a run whose server died.
func (l *Launcher) CloseCrashed(r audit.Record, at time.Time) {
	r.Outcome, r.EndedAt = audit.HostCrash, at
	l.logRecord(r, l.base.Store.EndCrashedRun(r.ID, at))
}

// Ending is a way in which a door's runs end.
type Ending struct {
	Slug    string
	Outcome audit.Outcome
}

// Endings counts the runs that have ended since the start.
func (l *Launcher) Endings() map[Ending]int {
	l.mu.Lock()
	defer l.mu.Unlock()
	return maps.Clone(l.endings)
}

func (l *Launcher) logRecord(r audit.Record, storeErr error) {
	l.mu.Lock()
	l.endings[Ending{r.Slug, r.Outcome}]++
	l.mu.Unlock()
	facts := []slog.Attr{slog.String("door", r.Slug), slog.String("handle", r.Handle), slog.Int("node", r.Node), slog.String("outcome", string(r.Outcome))}
	if r.ExitStatus != nil && *r.ExitStatus != 0 {
		facts = append(facts, slog.Int("status", *r.ExitStatus))
		log := l.base.Home.RunLog(r.Slug, r.SessionID)
		if _, err := os.Stat(log); err == nil {
			facts = append(facts, slog.String("log", log))
		}
	}
	l.base.Log.LogAttrs(context.Background(), slog.LevelInfo, "run ended", facts...)
	if storeErr != nil {
		l.base.Log.Error("cannot store an audit record yet", "door", r.Slug, "handle", r.Handle, "error", storeErr)
	}
}
