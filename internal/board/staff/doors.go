package staff

import (
	"slices"
	"strings"
	"time"

	"lintel/internal/account"
	"lintel/internal/audit"
	"lintel/internal/board/gate"
	"lintel/internal/board/lines"
	"lintel/internal/config/manifest"
)

// MaxNote is the length of a review's note.
const MaxNote = 300

// Manifests lists every file in the doors folder with its problems.
func (s Actor) Manifests() ([]manifest.Report, error) {
	if _, err := s.require(account.Sysop); err != nil {
		return nil, err
	}
	return s.parts.Base.Catalog.Reports(), nil
}

// reviewable finds a door for staff. A mod's must be one that they may open.
func (s Actor) reviewable(slug string) (actor account.Account, m *manifest.Manifest, err error) {
	if actor, err = s.require(account.Mod); err != nil {
		return actor, nil, err
	}
	if m = s.parts.Base.Catalog.Find(slug); m == nil || actor.Role != account.Sysop && !gate.Offered(actor, m) {
		return actor, nil, gate.NoDoor(slug)
	}
	return actor, m, nil
}

// Review leaves a verdict and a note on a door, in place of this staff member's last.
func (s Actor) Review(slug string, verdict audit.Verdict, note string) error {
	actor, m, err := s.reviewable(slug)
	if err != nil {
		return err
	}
	r := audit.Review{Handle: actor.Handle, Verdict: verdict, Note: strings.TrimSpace(note), At: time.Now()}
	if err := account.CheckText("note", r.Note, MaxNote); err != nil {
		return err
	}
	defer s.parts.Lines.Announce(lines.FollowDoors)
	return s.done(s.parts.Base.Store.SetReview(m.ID, r), "review", m.Slug, strings.TrimSpace(string(verdict)+" "+r.Note))
}

// Reviews lists the verdicts on a door, newest first.
func (s Actor) Reviews(slug string) ([]audit.Review, error) {
	_, m, err := s.reviewable(slug)
	if err != nil {
		return nil, err
	}
	reviews, err := s.parts.Base.Store.Reviews(m.ID)
	for i := range reviews {
		reviews[i].Slug = m.Slug
	}
	return reviews, err
}

// Objections lists the verdicts that stand against a door, newest first: each is a reviewer's latest.
func (s Actor) Objections(m *manifest.Manifest) ([]audit.Review, error) {
	if _, err := s.require(account.Sysop); err != nil {
		return nil, err
	}
	reviews, err := s.parts.Base.Store.Reviews(m.ID)
	return slices.DeleteFunc(reviews, func(r audit.Review) bool { return !objects(r) }), err
}

func objects(r audit.Review) bool { return r.Verdict != audit.Ready }

// Verdict is the line to show beside a door, or "". One reviewer's approval does not hide another's objection.
func (s Actor) Verdict(slug string) string {
	reviews, _ := s.Reviews(slug) // the door may have gone
	if len(reviews) == 0 {
		return ""
	}
	return reviews[max(0, slices.IndexFunc(reviews, objects))].String()
}

// LogTail gives the last lines of a run's log as plain text. A mod may read
// those of their own runs in mods_only doors; a sysop any.
func (s Actor) LogTail(r audit.Record, n int) ([]string, error) {
	actor, err := s.require(account.Mod)
	if err != nil {
		return nil, err
	}
	if actor.Role != account.Sysop {
		if m := s.parts.Gate.Door(actor, r.Slug); m == nil || m.Visibility != manifest.ModsOnly || r.UserID != actor.ID {
			return nil, gate.NoDoor(r.Slug)
		}
	}
	return s.parts.Launcher.LogTail(r, n)
}

// FailedStart gives staff the record of their own launch of a door since the given time, if that failed.
func (s Actor) FailedStart(slug string, since time.Time) (failed *audit.Record) {
	if a, err := s.require(account.Mod); err == nil {
		f := audit.Filter{Slug: slug, Handle: a.Handle, Since: since, Last: 1}
		_ = s.parts.Base.ForCaller(s.parts.Base.Store.Runs(f, func(r audit.Record) error {
			if r.Outcome == audit.FailedToStart {
				failed = &r
			}
			return nil
		}))
	}
	return failed
}
