package board

import (
	"context"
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
	"lintel/internal/config/manifest"
	"lintel/internal/config/settings"
	"lintel/internal/files/prune"
	"lintel/internal/terminal/cast"
)

const castExt = ".cast"

var (
	recordingID = regexp.MustCompile(`^[a-z0-9]{1,64}$`)
	// errNoRecording is the one answer for a recording that is unknown, hidden or still being made.
	errNoRecording = errors.New("there is no such recording")
)

func (b *Board) recordingsDir() string { return filepath.Join(b.home.Data(), "recordings") }

func (b *Board) recordingPath(slug, id string) string {
	return filepath.Join(b.recordingsDir(), slug, id+castExt)
}

func (b *Board) newRecorder(m *manifest.Manifest, r audit.Record) *cast.Recorder {
	return &cast.Recorder{
		Path: b.recordingPath(m.Slug, r.SessionID),
		Header: cast.Header{
			Timestamp: r.StartedAt.Unix(), Title: r.Handle + " plays " + m.DisplayName,
			Run: cast.Run{DoorID: m.ID, Door: m.DisplayName, Handle: r.Handle},
		},
		MaxBytes: int64(b.Settings().Retention.RecordingRunKB) << 10,
		Room:     b.checkDisk,
		Failed:   func(err error) { b.log.Error("a recording stopped early", "door", m.Slug, "error", err) },
	}
}

func (b *Board) pruneRecordings(ctx context.Context, keep settings.Retention) error {
	_, err := prune.Folder{
		Dir: b.recordingsDir(), Ext: castExt, Before: daysAgo(keep.RecordingDays), MaxBytes: int64(keep.RecordingTotalMB) << 20,
		InUse: func() (map[string]bool, error) { return b.liveFiles(b.recordingPath) },
	}.Prune(ctx)
	return err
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

// Archive is the recordings that someone may see.
type Archive struct {
	board *Board
	call  *Call // nil for the shell, which sees all
}

// Recordings are those of the doors that the caller may open and that still have record set.
func (c *Call) Recordings() Archive { return Archive{c.board, c} }

// AllRecordings is for the shell, whose user can read the files anyway.
func (b *Board) AllRecordings() Archive { return Archive{board: b} }

// shelves maps each folder that may be looked in to the door id that its recordings must have, if any.
func (a Archive) shelves() (map[string]string, error) {
	shelves := map[string]string{}
	if a.call != nil {
		me := a.call.Account()
		for _, m := range a.board.catalog.Doors() {
			if m.Record && offered(me, m) {
				shelves[m.Slug] = m.ID
			}
		}
		return shelves, nil
	}
	folders, err := readDir(a.board.recordingsDir())
	for _, f := range folders {
		if f.IsDir() {
			shelves[f.Name()] = ""
		}
	}
	return shelves, err
}

func readDir(dir string) ([]fs.DirEntry, error) {
	entries, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return entries, err
}

// trouble keeps the host's paths from callers.
func (a Archive) trouble(err error) error {
	if a.call == nil {
		return err
	}
	a.board.log.Error("cannot read the recordings", "error", err)
	return errTrouble
}

// List gives up to limit finished recordings, newest first: of one door, or of all if slug is empty.
func (a Archive) List(slug string, limit int) ([]Recording, error) {
	shelves, err := a.shelves()
	if err != nil {
		return nil, a.trouble(err)
	}
	var found []Recording
	for shelf := range shelves {
		if slug != "" && shelf != slug {
			continue
		}
		files, err := readDir(filepath.Join(a.board.recordingsDir(), shelf))
		if err != nil {
			return nil, a.trouble(err)
		}
		for _, f := range files {
			id, isCast := strings.CutSuffix(f.Name(), castExt)
			if info, err := f.Info(); err == nil && isCast && recordingID.MatchString(id) {
				found = append(found, Recording{ID: id, Slug: shelf, written: info.ModTime()})
			}
		}
	}
	live, err := a.board.liveFiles(a.board.recordingPath)
	if err != nil {
		return nil, a.trouble(err)
	}
	slices.SortFunc(found, func(x, y Recording) int { return y.written.Compare(x.written) })
	var listed []Recording
	for _, r := range found {
		if len(listed) >= limit {
			break
		}
		if tape := a.open(r.Slug, r.ID, shelves[r.Slug], live); tape != nil {
			listed = append(listed, tape.Recording)
			tape.Close()
		}
	}
	return listed, nil
}

// Tape is an open recording.
type Tape struct {
	Recording
	Events *cast.Reader

	archive Archive
	file    *os.File
}

// Open opens a finished recording, which must be closed.
func (a Archive) Open(id string) (*Tape, error) {
	shelves, err := a.shelves()
	live, liveErr := a.board.liveFiles(a.board.recordingPath)
	if err := errors.Join(err, liveErr); err != nil {
		return nil, a.trouble(err)
	}
	if recordingID.MatchString(id) {
		for slug, doorID := range shelves {
			if tape := a.open(slug, id, doorID, live); tape != nil {
				return tape, nil
			}
		}
	}
	return nil, fmt.Errorf("%w; `recording list` shows those that you may see", errNoRecording)
}

// open refuses a run in progress, or replay would be a way to watch a door that does not allow it.
func (a Archive) open(slug, id, doorID string, live map[string]bool) *Tape {
	path := a.board.recordingPath(slug, id)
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
	return &Tape{Events: events, archive: a, file: file, Recording: Recording{
		ID: id, Slug: slug, Door: h.Run.Door, Handle: h.Run.Handle, Started: time.Unix(h.Timestamp, 0),
		Seconds: max(info.ModTime().Unix()-h.Timestamp, 0), Bytes: info.Size(),
	}}
}

// Check fails once the caller may no longer see the recording. While it is playing they are not idle.
func (t *Tape) Check(playing bool) error {
	c := t.archive.call
	if m := c.board.gate(c.Account(), t.Slug); m == nil || !m.Record || m.ID != t.Events.Header.Run.DoorID {
		return errors.New("that recording is no longer open to you")
	}
	if playing {
		c.keepBusy()
	}
	return nil
}

// Close closes the file.
func (t *Tape) Close() { _ = t.file.Close() }

// Length gives a recording's length as minutes and seconds.
func (r Recording) Length() string { return fmt.Sprintf("%d:%02d", r.Seconds/60, r.Seconds%60) }
