// Package catalog turns the doors folder into the current doors, and keeps
// them fresh as the sysop edits it.
package catalog

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"

	"lintel/internal/config/jsonfile"
	"lintel/internal/config/manifest"
)

// Catalog is the doors of one folder. It is safe for concurrent use. What it
// returns is shared and is never changed, so a running door keeps the manifest
// that it started with; users must not change it either.
type Catalog struct {
	dir     string
	options manifest.Options
	log     *slog.Logger
	current atomic.Pointer[snapshot]

	source        Source // may be nil
	sourceChanged func() bool

	mu          sync.Mutex // held for a reload
	parsed      map[string]parsedFile
	folderError string // the last one logged
}

// parsedFile is known by its content, since an edit can keep a file's size and time.
type parsedFile struct {
	sum    [sha256.Size]byte
	report manifest.Report
}

type snapshot struct {
	reports []manifest.Report
	doors   []*manifest.Manifest
	bySlug  map[string]*manifest.Manifest
	hooks   map[string][]*manifest.Manifest // by the slug that they extend
}

// Open reads the folder once. Only a folder that cannot be listed is an error.
func Open(dir string, o manifest.Options, log *slog.Logger) (*Catalog, error) {
	paths, err := manifest.Files(dir)
	if err != nil {
		return nil, fmt.Errorf("reading the doors folder: %w", err)
	}
	c := &Catalog{dir: dir, options: o, log: log}
	c.current.Store(&snapshot{})
	c.load(paths)
	return c, nil
}

// Doors returns the valid doors, disabled and unlisted ones too, by category and then name.
func (c *Catalog) Doors() []*manifest.Manifest { return c.current.Load().doors }

// Find returns the valid door with a slug, ignoring case, or nil.
func (c *Catalog) Find(slug string) *manifest.Manifest {
	return c.current.Load().bySlug[strings.ToLower(slug)]
}

// Reports returns what came of each file, by file name.
func (c *Catalog) Reports() []manifest.Report { return c.current.Load().reports }

// Reload reads the folder again. A folder that has gone has no doors; one that
// cannot be listed for another reason keeps those it had.
func (c *Catalog) Reload() { c.reload() }

// reload reports whether the catalog now agrees with the folder.
func (c *Catalog) reload() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	paths, err := manifest.Files(c.dir)
	if err == nil {
		c.folderError = ""
	} else if err.Error() != c.folderError {
		c.folderError = err.Error()
		c.log.Error("cannot read the doors folder", "error", err)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, syscall.ENOTDIR) {
		return false
	}
	c.load(paths)
	return true
}

func (c *Catalog) load(paths []string) {
	parsed := make(map[string]parsedFile, len(paths))
	reports := make([]manifest.Report, len(paths))
	for i, path := range paths {
		data, problems := jsonfile.ReadFile(path)
		if problems != nil {
			reports[i] = manifest.Report{File: path, Problems: problems}
			continue
		}
		file := c.parsed[path]
		if sum := sha256.Sum256(data); sum != file.sum {
			file = parsedFile{sum, manifest.Inspect(path, data, c.options)}
		}
		parsed[path], reports[i] = file, file.report
	}
	c.parsed = parsed

	reports = c.withSource(manifest.FlagDuplicates(reports))
	before := c.Reports()
	if !slices.EqualFunc(before, reports, sameReport) {
		c.logProblems(before, reports)
		c.current.Store(newSnapshot(reports))
	}
}

func sameReport(a, b manifest.Report) bool {
	return a.File == b.File && a.Manifest == b.Manifest && slices.Equal(a.Problems, b.Problems)
}

// logProblems logs each file whose problems are not the ones it had before.
func (c *Catalog) logProblems(before, now []manifest.Report) {
	logged := make(map[string]jsonfile.Problems, len(before))
	for _, r := range before {
		logged[r.File] = r.Problems
	}
	for _, r := range now {
		switch old := logged[r.File]; {
		case slices.Equal(old, r.Problems):
		case r.Manifest == nil:
			c.log.Error("door hidden: its manifest is invalid", "file", r.File, "problems", r.Problems.String())
		case len(r.Problems) > 0:
			c.log.Warn("manifest has warnings", "file", r.File, "problems", r.Problems.String())
		case old.HasErrors():
			c.log.Info("manifest is valid again", "file", r.File)
		}
	}
}

func newSnapshot(reports []manifest.Report) *snapshot {
	s := &snapshot{reports: slices.Clip(reports), bySlug: make(map[string]*manifest.Manifest, len(reports)), hooks: map[string][]*manifest.Manifest{}}
	for _, r := range reports {
		if m := r.Manifest; m != nil {
			s.doors = append(s.doors, m)
			s.bySlug[strings.ToLower(m.Slug)] = m
			if m.Origin != nil && m.Origin.Hook != nil {
				extends := strings.ToLower(m.Origin.Hook.Extends)
				s.hooks[extends] = append(s.hooks[extends], m)
			}
		}
	}
	s.doors = slices.Clip(s.doors)
	slices.SortFunc(s.doors, func(a, b *manifest.Manifest) int {
		return cmp.Or(
			strings.Compare(strings.ToLower(a.Category), strings.ToLower(b.Category)),
			strings.Compare(a.Category, b.Category),
			strings.Compare(strings.ToLower(a.DisplayName), strings.ToLower(b.DisplayName)),
			strings.Compare(a.Slug, b.Slug),
		)
	})
	return s
}
