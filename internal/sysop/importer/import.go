package importer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"lintel/internal/config/jsonfile"
	"lintel/internal/config/manifest"
	"lintel/internal/files/home"
	"lintel/internal/files/unpack"
	"lintel/internal/sysop/adopt"
	"lintel/internal/sysop/draft"
	"lintel/internal/terminal/progress"
)

// Options say where the doors go and how.
type Options struct {
	Home     home.Home
	Manifest manifest.Options
	Sandbox  manifest.SandboxMode
	InPlace  bool // leave the games where they are
	DryRun   bool
	Limits   unpack.Limits // for each game
	Progress io.Writer
}

// Status is what became of a door.
type Status string

// The statuses.
const (
	Imported Status = "imported" // or would be, in a dry run
	Present  Status = "present"  // from an earlier import
	Skipped  Status = "skipped"
)

// Result is what became of one of the list's doors.
type Result struct {
	Source   string   `json:"source"` // what its board calls it
	Name     string   `json:"name"`
	Status   Status   `json:"status"`
	Slug     string   `json:"slug,omitempty"`
	File     string   `json:"file,omitempty"`
	Copied   string   `json:"copied_from,omitempty"`
	Disabled bool     `json:"disabled,omitempty"`
	Manifest string   `json:"manifest,omitempty"`
	Notes    []string `json:"notes"` // what was not carried over, and why
}

// run is one import, and what its doors so far have taken.
type run struct {
	Options
	list    *List
	earlier map[string]Result // by mark
	slugs   map[string]bool
	copies  map[string]string // the slug that has each game's folder
}

// Import makes a door of each entry that can be one. Each is installed whole or
// not at all, so after an error the results so far stand.
func (l *List) Import(ctx context.Context, o Options) ([]Result, error) {
	r := &run{Options: o, list: l, earlier: map[string]Result{}, slugs: map[string]bool{}, copies: map[string]string{}}
	if err := r.findEarlier(); err != nil {
		return nil, err
	}
	var results []Result
	for _, e := range l.entries {
		if err := ctx.Err(); err != nil {
			return results, err
		}
		result := r.add(*e)
		result.Source, result.Name = printable(e.key), cmp.Or(e.door.Name, printable(e.key))
		result.Notes = append([]string{}, result.Notes...)
		results = append(results, result)
	}
	return results, nil
}

const markStart = "Imported from "

// mark is the comment by which a later import knows a door, whatever its slug has become.
func (l *List) mark(e *entry) string {
	return fmt.Sprintf("%s%s's %+q. This line keeps it from being imported twice.", markStart, l.Host, strings.Join(strings.Fields(e.key), " "))
}

func (r *run) findEarlier() error {
	files, err := manifest.Files(r.Home.Doors)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	for _, file := range files {
		data, _ := jsonfile.ReadFile(file) // door check reports one that cannot be read
		for line := range strings.Lines(jsonfile.Decode(data)) {
			if mark, is := strings.CutPrefix(strings.TrimSpace(line), "// "); is && strings.HasPrefix(mark, markStart) {
				slug := stem(file)
				if m := manifest.Partial(file, r.Manifest); m != nil {
					slug = cmp.Or(m.Slug, slug)
				}
				r.earlier[mark] = Result{Status: Present, Slug: slug, File: file}
			}
		}
	}
	return nil
}

func (r *run) add(e entry) Result {
	g, err := r.list.findGame(r.Home, &e)
	if earlier, is := r.earlier[r.list.mark(&e)]; is {
		if err == nil && r.copies[g.dir] == "" && isDir(draft.Folder(r.Home, stem(earlier.File))) {
			r.copies[g.dir] = stem(earlier.File)
		}
		return earlier
	}
	if e.refusal != "" {
		return Result{Status: Skipped, Notes: []string{e.refusal}}
	}
	var result Result
	if err == nil {
		result, err = r.addGame(&move{entry: &e, list: r.list, game: g, o: r.Options})
	}
	if errors.Is(err, unpack.ErrLimit) {
		err = fmt.Errorf("%w; raise --max-mb, or use --in-place", err)
	}
	if err != nil {
		why := printable(err.Error())
		if rest, is := strings.CutPrefix(why, "it"); is {
			why = "It" + rest
		}
		return Result{Status: Skipped, Notes: []string{why + "."}}
	}
	return result
}

func (r *run) addGame(m *move) (result Result, err error) {
	d, first := &m.door, r.copies[m.game.dir]
	// A GameSrv game's folder holds the batch file of one door.
	shares := first != "" && m.game.dir != "" && (r.list.Host != GameSrv || !m.game.program.kind.IsDOS())
	getsFolder := m.game.dir == "" || !r.InPlace && !shares
	if d.Slug, err = r.freeSlug(cmp.Or(adopt.SlugOf(m.code), adopt.SlugOf(d.Name), "door"), getsFolder); err != nil {
		return result, err
	}
	switch m.to = draft.Folder(r.Home, d.Slug); {
	case m.game.dir == "":
	case r.InPlace:
		m.to = m.game.dir
	case shares:
		m.to = draft.Folder(r.Home, first)
		m.notes.add(fmt.Sprintf("It shares the folder of %s, but counts its own nodes.", first))
	default:
		if result.Copied = m.game.dir; first != "" {
			m.notes.add(fmt.Sprintf("It shared a folder with %s, and now has a copy of its own.", first))
		}
	}
	if err := m.complete(); err != nil {
		return result, err
	}
	if !r.DryRun {
		if err := m.install(getsFolder); err != nil {
			return result, err
		}
	}
	if r.slugs[d.Slug] = true; result.Copied != "" && first == "" {
		r.copies[m.game.dir] = d.Slug
	}
	result.Status, result.Slug, result.File = Imported, d.Slug, draft.File(r.Home, d.Slug)
	result.Disabled, result.Manifest, result.Notes = d.Disabled, string(d.Render()), m.notes
	return result, nil
}

func (r *run) freeSlug(wanted string, getsFolder bool) (slug string, err error) {
	const tries = 100
	slug = wanted
	for n := 2; n < tries; n++ {
		err = draft.CheckSlug(r.Home, slug, getsFolder)
		if !r.slugs[slug] && (err == nil || errors.Is(err, fs.ErrNotExist)) { // a dry run makes no doors folder
			return slug, nil
		}
		slug = fmt.Sprintf("%s-%d", wanted, n)
	}
	return "", cmp.Or(err, fmt.Errorf("too many doors are called %s", wanted))
}

func (m *move) install(getsFolder bool) (err error) {
	staging, err := draft.NewStaging(m.o.Home)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(staging)) }()
	own := ""
	if getsFolder {
		own = filepath.Join(staging, "game")
		if err := m.copyTo(own); err != nil {
			return fmt.Errorf("its folder was not copied: %w", err)
		}
	}
	_, err = m.door.Install(m.o.Home, m.o.Manifest, staging, own)
	return err
}

func (m *move) copyTo(own string) error {
	if m.game.dir == "" {
		return os.Mkdir(own, 0o755)
	}
	meter := progress.Start(m.o.Progress, "Copying", 0)
	defer meter.Stop()
	meter.Say(m.door.Slug)
	if err := unpack.Copy(own, m.game.dir, m.o.Limits); err != nil {
		return err
	}
	if m.addOldPaths != nil {
		return m.addOldPaths(own)
	}
	// A board that was copied by way of Windows or a zip has lost its permissions.
	if rel, _ := filepath.Rel(m.game.dir, m.game.program.path); filepath.IsLocal(rel) && !m.game.program.kind.IsDOS() {
		return os.Chmod(filepath.Join(own, rel), 0o755)
	}
	return nil
}
