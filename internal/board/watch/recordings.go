package watch

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"lintel/internal/audit"
	"lintel/internal/board/base"
	"lintel/internal/board/gate"
	"lintel/internal/board/lines"
	"lintel/internal/config/manifest"
	"lintel/internal/files/home"
	"lintel/internal/terminal/cast"
)

var (
	recordingID = regexp.MustCompile(`^[a-z0-9]{1,64}$`)
	// errNoRecording is the one answer for a recording that is unknown, hidden or still being made.
	errNoRecording = errors.New("there is no such recording")
)

func (g *Games) newRecorder(m *manifest.Manifest, r audit.Record) *cast.Recorder {
	return &cast.Recorder{
		Path: g.base.Home.Recording(m.Slug, r.SessionID),
		Header: cast.Header{
			Timestamp: r.StartedAt.Unix(), Title: r.Handle + " plays " + m.DisplayName,
			Run: cast.Run{DoorID: m.ID, Door: m.DisplayName, Handle: r.Handle},
		},
		MaxBytes: int64(g.base.Settings().Retention.RecordingRunKB) << 10,
		Room:     g.base.CheckDisk,
		Failed:   func(err error) { g.base.Log.Error("a recording stopped early", "door", m.Slug, "error", err) },
	}
}

// Recording describes a recorded run. Its ID is the run's session id.
type Recording struct {
	ID      string    `json:"id"`
	Slug    string    `json:"slug"`
	Door    string    `json:"door"`
	Handle  string    `json:"handle"`
	Started time.Time `json:"started_at"`
	Seconds int64     `json:"seconds"`
	Bytes   int64     `json:"bytes"`

	written time.Time
}

// Recordings are those that someone may see.
type Recordings struct {
	games *Games
	line  *lines.Line // nil for the shell, which sees all
}

// Recordings gives those of the doors that a caller may open and that still have record set, or all if l is nil.
func (g *Games) Recordings(l *lines.Line) Recordings { return Recordings{g, l} }

// folders maps each folder that may be looked in to the door id that its recordings must have, if any.
func (rs Recordings) folders() (map[string]string, error) {
	folders := map[string]string{}
	if rs.line != nil {
		me := rs.line.Account()
		for _, m := range rs.games.base.Catalog.Doors() {
			if m.Record && gate.Offered(me, m) {
				folders[m.Slug] = m.ID
			}
		}
		return folders, nil
	}
	entries, err := readDir(rs.games.base.Home.Recordings())
	for _, f := range entries {
		if f.IsDir() {
			folders[f.Name()] = ""
		}
	}
	return folders, err
}

func readDir(dir string) ([]fs.DirEntry, error) {
	entries, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return entries, err
}

// trouble keeps the host's paths from callers.
func (rs Recordings) trouble(err error) error {
	if rs.line == nil {
		return err
	}
	rs.games.base.Log.Error("cannot read the recordings", "error", err)
	return base.ErrTrouble
}

// List gives up to limit finished recordings, newest first: of one door, or of all if slug is empty.
func (rs Recordings) List(slug string, limit int) ([]Recording, error) {
	folders, err := rs.folders()
	if err != nil {
		return nil, rs.trouble(err)
	}
	var found []Recording
	for folder := range folders {
		if slug != "" && folder != slug {
			continue
		}
		files, err := readDir(filepath.Join(rs.games.base.Home.Recordings(), folder))
		if err != nil {
			return nil, rs.trouble(err)
		}
		for _, f := range files {
			id, isCast := strings.CutSuffix(f.Name(), home.RecordingExt)
			if info, err := f.Info(); err == nil && isCast && recordingID.MatchString(id) {
				found = append(found, Recording{ID: id, Slug: folder, written: info.ModTime()})
			}
		}
	}
	live, err := rs.games.base.LiveFiles(rs.games.base.Home.Recording)
	if err != nil {
		return nil, rs.trouble(err)
	}
	slices.SortFunc(found, func(x, y Recording) int { return y.written.Compare(x.written) })
	var listed []Recording
	for _, r := range found {
		if len(listed) >= limit {
			break
		}
		if replay := rs.open(r.Slug, r.ID, folders[r.Slug], live); replay != nil {
			listed = append(listed, replay.Recording)
			replay.Close()
		}
	}
	return listed, nil
}

// Replay is an open recording.
type Replay struct {
	Recording
	Events *cast.Reader

	from Recordings
	file *os.File
}

// Open opens a finished recording, which must be closed.
func (rs Recordings) Open(id string) (*Replay, error) {
	folders, err := rs.folders()
	live, liveErr := rs.games.base.LiveFiles(rs.games.base.Home.Recording)
	if err := errors.Join(err, liveErr); err != nil {
		return nil, rs.trouble(err)
	}
	if recordingID.MatchString(id) {
		for slug, doorID := range folders {
			if replay := rs.open(slug, id, doorID, live); replay != nil {
				return replay, nil
			}
		}
	}
	return nil, fmt.Errorf("%w; `recording list` shows those that you may see", errNoRecording)
}

// open refuses a run in progress, or replay would be a way to watch a door that does not allow it.
func (rs Recordings) open(slug, id, doorID string, live map[string]bool) *Replay {
	path := rs.games.base.Home.Recording(slug, id)
	info, err := os.Lstat(path)
	if err != nil || !info.Mode().IsRegular() || live[path] {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	events, err := cast.NewReader(file)
	if err != nil || doorID != "" && events.Header.Run.DoorID != doorID {
		_ = file.Close()
		return nil
	}
	h := events.Header
	return &Replay{Events: events, from: rs, file: file, Recording: Recording{
		ID: id, Slug: slug, Door: h.Run.Door, Handle: h.Run.Handle, Started: time.Unix(h.Timestamp, 0),
		Seconds: max(info.ModTime().Unix()-h.Timestamp, 0), Bytes: info.Size(),
	}}
}

// Check fails once the caller may no longer see the recording. While it is playing they are not idle.
func (p *Replay) Check(playing bool) error {
	g, l := p.from.games, p.from.line
	if m := g.gate.Door(l.Account(), p.Slug); m == nil || !m.Record || m.ID != p.Events.Header.Run.DoorID {
		return errors.New("that recording is no longer open to you")
	}
	if playing {
		g.lines.Touch(l)
	}
	return nil
}

// Close closes the file.
func (p *Replay) Close() { _ = p.file.Close() }

// Length gives a recording's length as minutes and seconds.
func (r Recording) Length() string { return fmt.Sprintf("%d:%02d", r.Seconds/60, r.Seconds%60) }
