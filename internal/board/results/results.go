// Package results gathers the scores and events that games leave in files.
package results

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"lintel/internal/board/base"
	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/files/home"
	"lintel/internal/store"
)

// Only the end of each file is read.
const maxReport, maxXlogfile = 16 << 10, 256 << 10

// Collect stores what a run that began at since has left.
func Collect(b *base.Base, run *door.Launch, since time.Time) {
	m := run.Manifest
	found, unread := report(b, run)
	if unread != "" {
		b.Log.Warn("a line of a door's report is neither a score nor an event", "door", m.Slug, "line", unread)
	}
	record(b, m, run.Call.UserID, append(found, games(b, m, run.UserDir())...), since.Truncate(time.Second))
}

// Describe says in sentences what a run has reported, and stores none of it.
func Describe(b *base.Base, run *door.Launch) (said []string) {
	found, unread := report(b, run)
	for _, r := range found {
		if r.Points == nil {
			said = append(said, fmt.Sprintf("It reported the event %q.", r.Text))
		} else {
			said = append(said, fmt.Sprintf("It reported a score of %d, with the detail %q.", *r.Points, r.Text))
		}
	}
	if unread != "" {
		said = append(said, fmt.Sprintf(`Its report has the line %q, which is passed over; write the like of "score 1500 DETAIL" or "event TEXT".`, unread))
	}
	return said
}

func report(b *base.Base, run *door.Launch) (found []store.Result, unread string) {
	return parseReport(readEnd(b, run.Manifest, run.NodeDir(), door.ReportFile, maxReport), time.Now())
}

// Gatherer ranks the games that were played before a door had its xlogfile, or that a crash left uncounted.
type Gatherer struct {
	Base *base.Base
	done map[string]bool // by door id
}

// Gather reads every caller's xlogfile in the doors that it has not read yet. It is for one goroutine.
func (g *Gatherer) Gather() {
	for _, m := range g.Base.Catalog.Doors() {
		if m.Xlogfile == "" || g.done[m.ID] {
			continue
		}
		if g.done == nil {
			g.done = map[string]bool{}
		}
		g.done[m.ID] = true
		users := filepath.Dir(g.Base.Home.UserDir(m.StorageID(), 1))
		folders, _ := os.ReadDir(users) // nobody may have played yet
		for _, folder := range folders {
			id, _ := strconv.ParseInt(folder.Name(), 10, 64)
			if _, err := g.Base.Store.Account(id); err == nil {
				record(g.Base, m, id, games(g.Base, m, filepath.Join(users, folder.Name())), time.Now().Add(time.Second))
			}
		}
	}
}

func games(b *base.Base, m *manifest.Manifest, userDir string) []store.Result {
	if m.Xlogfile == "" {
		return nil
	}
	_, name := m.Xlogfile.Split()
	return parseXlogfile(readEnd(b, m, userDir, name, maxXlogfile), time.Now())
}

// readEnd gives the whole lines among a file's last n bytes.
func readEnd(b *base.Base, m *manifest.Manifest, dir, name string, n int64) string {
	data, err := home.ReadWithin(dir, name, -n)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		b.Log.Warn("cannot read a game's results", "door", m.Slug, "error", err)
	}
	text := string(data)
	if int64(len(data)) == n {
		_, text, _ = strings.Cut(text, "\n")
	}
	return text
}

func record(b *base.Base, m *manifest.Manifest, accountID int64, found []store.Result, since time.Time) {
	if len(found) > 0 {
		_ = b.ForCaller(b.Store.Scores(m.ID, accountID).Record(found, since)) // it logs the cause
	}
}
