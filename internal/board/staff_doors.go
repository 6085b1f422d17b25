package board

import (
	"io"
	"os"
	"strings"
	"time"
	"unicode"

	"github.com/charmbracelet/x/ansi"

	"lintel/internal/account"
	"lintel/internal/audit"
	"lintel/internal/config/manifest"
)

// MaxNote is the length of a review's note.
const MaxNote = 300

// Manifests lists every file in the doors folder with its problems.
func (s Staff) Manifests() ([]manifest.Report, error) {
	if _, err := s.require(account.Sysop); err != nil {
		return nil, err
	}
	return s.board.catalog.Reports(), nil
}

// reviewable finds a door for staff. A mod's must be one that they may open.
func (s Staff) reviewable(slug string) (actor account.Account, m *manifest.Manifest, err error) {
	if actor, err = s.require(account.Mod); err != nil {
		return actor, nil, err
	}
	if m = s.board.catalog.Find(slug); m == nil || actor.Role != account.Sysop && !offered(actor, m) {
		return actor, nil, noDoor(slug)
	}
	return actor, m, nil
}

// Review leaves a verdict and a note on a door, in place of this staff member's last.
func (s Staff) Review(slug string, verdict audit.Verdict, note string) error {
	actor, m, err := s.reviewable(slug)
	if err != nil {
		return err
	}
	r := audit.Review{Handle: actor.Handle, Verdict: verdict, Note: strings.TrimSpace(note), At: time.Now()}
	if err := account.CheckText("note", r.Note, MaxNote); err != nil {
		return err
	}
	defer s.board.doorsNews.publish()
	return s.done(s.board.store.SetReview(m.ID, r), "review", m.Slug, strings.TrimSpace(string(verdict)+" "+r.Note))
}

// Reviews lists the verdicts on a door, newest first.
func (s Staff) Reviews(slug string) ([]audit.Review, error) {
	_, m, err := s.reviewable(slug)
	if err != nil {
		return nil, err
	}
	reviews, err := s.board.store.Reviews(m.ID)
	for i := range reviews {
		reviews[i].Slug = m.Slug
	}
	return reviews, err
}

// LogTail gives the last lines of a run's log as plain text. A mod may read
// those of their own runs in mods_only doors; a sysop any.
func (s Staff) LogTail(r audit.Record, lines int) ([]string, error) {
	actor, err := s.require(account.Mod)
	if err != nil {
		return nil, err
	}
	if actor.Role != account.Sysop {
		if m := s.board.gate(actor, r.Slug); m == nil || m.Visibility != manifest.ModsOnly || r.UserID != actor.ID {
			return nil, noDoor(r.Slug)
		}
	}
	return s.board.logTail(r, lines)
}

func (b *Board) logTail(r audit.Record, lines int) ([]string, error) {
	f, err := os.Open(b.home.RunLog(r.Slug, r.SessionID))
	if err != nil {
		return nil, nil // the run logged nothing, or its log has been pruned
	}
	defer f.Close()
	const window = 16 << 10
	_, _ = f.Seek(-window, io.SeekEnd) // a shorter file is read from its start
	text, err := io.ReadAll(io.LimitReader(f, window))
	plain := strings.Map(func(c rune) rune {
		switch {
		case c == '\t':
			return ' '
		case c == '\n' || unicode.IsGraphic(c):
			return c
		}
		return -1
	}, ansi.Strip(strings.ToValidUTF8(string(text), "?")))
	all := strings.FieldsFunc(plain, func(c rune) bool { return c == '\n' })
	return all[max(0, len(all)-lines):], err
}

// FailedStart gives staff the record of their own launch of a door since the given time, if that failed.
func (c *Call) FailedStart(slug string, since time.Time) (failed *audit.Record) {
	if a, err := c.Member(); err == nil && a.Role >= account.Mod {
		f := audit.Filter{Slug: slug, Handle: a.Handle, Since: since, Last: 1}
		_ = c.board.forCaller(c.board.store.Runs(f, func(r audit.Record) error {
			if r.Outcome == audit.FailedToStart {
				failed = &r
			}
			return nil
		}))
	}
	return failed
}
