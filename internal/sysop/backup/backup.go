// Package backup writes a board's home to one file while the board runs, and
// makes a home from such a file. The file is a gzipped tar.
package backup

import (
	"context"
	"io"
	"path/filepath"
	"strings"
	"time"
)

const (
	labelName    = "lintel-backup.json" // the first entry
	databaseName = "data/lintel.db"     // the last
	serverName   = "data/server.lock"   // its time says when a server was last seen
	format       = 1
)

// label says what a backup is of.
type label struct {
	Format  int       `json:"format"`
	Release string    `json:"release"`
	Taken   time.Time `json:"taken"`
	Home    string    `json:"home"`
	Doors   string    `json:"doors"`
	// Outside is what the backup lacks, kept for whoever restores it.
	Outside []WorkingDir `json:"working_dirs_left_out"`
}

// WorkingDir is a door's folder that is not in a backup.
type WorkingDir struct {
	Slug string `json:"slug"`
	Path string `json:"path"`
}

// Report says what was backed up or restored.
type Report struct {
	Taken    time.Time
	Files    int
	Bytes    int64 // before compression
	Outside  []WorkingDir
	Warnings []string // each is one line of plain text
}

// below gives path's name within dir, "." for dir itself.
func below(dir, path string) (name string, ok bool) {
	name, err := filepath.Rel(dir, path)
	return name, err == nil && filepath.IsLocal(name)
}

// linkStays reports whether the link at name leads to a place in the home. In a
// clean target every ".." comes first, so no other link can change where it climbs to.
func linkStays(name, target string) bool {
	return target == filepath.Clean(target) && !filepath.IsAbs(target) &&
		filepath.IsLocal(filepath.Join(filepath.Dir(name), target))
}

func topOf(name string) string {
	top, _, _ := strings.Cut(name, "/")
	return top
}

// interruptible is a reader that fails once its context is done.
type interruptible struct {
	ctx context.Context
	r   io.Reader
}

func (i interruptible) Read(p []byte) (int, error) {
	if err := i.ctx.Err(); err != nil {
		return 0, err
	}
	return i.r.Read(p)
}
