// Package bulletins reads the files that are shown to callers: doors' pictures, scores and news, and the sysop's art.
// Each is painted into cells, so that nothing in it can act on a terminal.
package bulletins

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"sync"
	"time"

	"lintel/internal/board/base"
	"lintel/internal/config/manifest"
	"lintel/internal/files/home"
	"lintel/internal/terminal/art"
)

const (
	maxFile = 128 << 10
	// fresh is how long a reading stands for its file, so that a lobby full of callers costs one.
	fresh = 2 * time.Second
	// mostKept bounds the readings, each of which may take half a megabyte.
	mostKept = 64
)

// Shelf keeps what was read lately. Its lock is never held across the disk.
type Shelf struct {
	base *base.Base

	mu         sync.Mutex
	kept       map[source]reading
	complained time.Time
}

// source is a file, and any size that it is fitted to.
type source struct {
	dir, name  string
	cols, rows int
}

type reading struct {
	picture art.Picture
	at      time.Time
}

// New makes an empty shelf.
func New(b *base.Base) *Shelf { return &Shelf{base: b, kept: map[source]reading{}} }

func (s *Shelf) get(from source, life time.Duration, read func() art.Picture) art.Picture {
	s.mu.Lock()
	r, found := s.kept[from]
	s.mu.Unlock()
	if found && time.Since(r.at) < life {
		return r.picture
	}
	r = reading{read(), time.Now()}
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.kept) >= mostKept {
		clear(s.kept)
	}
	s.kept[from] = r
	return r.picture
}

// paint gives an empty picture for a file that is missing or cannot be read.
func (s *Shelf) paint(file []byte, err error) art.Picture {
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		s.mu.Lock()
		defer s.mu.Unlock()
		if time.Since(s.complained) > time.Minute {
			s.complained = time.Now()
			s.base.Log.Warn("a picture or bulletin is not shown", "error", err)
		}
	}
	return art.ParseBulletin(file)
}

func (s *Shelf) locate(m *manifest.Manifest, f manifest.GameFile, readerID int64) source {
	switch token, name := f.Split(); token {
	case manifest.InDataDir:
		return source{dir: s.base.Home.DataDir(m.StorageID()), name: name}
	case manifest.InUserDir:
		return source{dir: s.base.Home.UserDir(m.StorageID(), readerID), name: name}
	case manifest.InManifestDir:
		return source{dir: filepath.Dir(m.File), name: name}
	default:
		return source{dir: m.WorkingDir, name: name}
	}
}

// Read gives one of a door's files, which is empty if the game has not written it yet.
func (s *Shelf) Read(m *manifest.Manifest, f manifest.GameFile, readerID int64) art.Picture {
	if f == "" {
		return art.Picture{}
	}
	from := s.locate(m, f, readerID)
	return s.get(from, fresh, func() art.Picture {
		file, err := home.ReadWithin(from.dir, from.name, maxFile)
		if err != nil {
			err = fmt.Errorf("%s: %w", m.Slug, err)
		}
		return s.paint(file, err)
	})
}

// Art gives a door's picture within cols by rows.
func (s *Shelf) Art(m *manifest.Manifest, cols, rows int) art.Picture {
	from := s.locate(m, m.Art, 0)
	from.cols, from.rows = cols, rows
	return s.get(from, fresh, func() art.Picture { return s.Read(m, m.Art, 0).Fit(cols, rows) })
}

// Cover is Art for the cover of a package, which never changes and is dear to decode.
func (s *Shelf) Cover(m *manifest.Manifest, cols, rows int, read func() []byte) art.Picture {
	return s.get(source{name: m.Origin.Cover, cols: cols, rows: rows}, time.Hour, func() art.Picture {
		cover, _ := art.Cover(read(), cols, rows) // the door's page says why it is not shown
		return cover.Fit(cols, rows)
	})
}

// Header gives the sysop's own art for the top of the lobby.
func (s *Shelf) Header() art.Picture {
	from := source{dir: s.base.Home.Dir, name: "header.ans"}
	return s.get(from, fresh, func() art.Picture { return s.paint(home.ReadWithin(from.dir, from.name, maxFile)) })
}
