package spec

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"lintel/internal/config/jsonfile"
	"lintel/internal/config/manifest"
)

// SignatureFile is the signature's name at a package's root. It is never in
// Files, and nor is the listing that it signs.
const SignatureFile = "lintel.sig"

func isSignatureFile(name string) bool { return name == SignatureFile || name == "lintel.sums" }

// ErrNoManifest is wrapped by Find for a folder that is not a package.
var ErrNoManifest = errors.New("has no manifest.json")

var manifestNames = []string{"manifest.json", "module.json", "system.json", "world.json"}

// Options are the facts about this Lintel and machine that a package is checked against.
type Options struct {
	Manifest     manifest.Options
	Version      string   // Lintel's; empty skips the version checks
	GOOS, GOARCH string   // an empty GOOS skips the platform check
	Reserved     []string // Lintel's commands; the home's folders are reserved in any case
	ForAuthor    bool     // also warn of what only the author can mend, and no board minds
}

// Find returns the name, within dir, of the package's manifest.
func Find(dir string) (file string, err error) {
	for _, name := range manifestNames {
		if _, err := os.Lstat(filepath.Join(dir, name)); err == nil {
			return name, nil
		} else if !errors.Is(err, fs.ErrNotExist) {
			return "", err
		}
	}
	if _, err := os.Stat(dir); err != nil {
		return "", err
	}
	return "", fmt.Errorf("%s %w (or %s) at its root; `lintel pkg init` writes one", dir, ErrNoManifest, jsonfile.Or(manifestNames[1:]))
}

// reader fills in one Package.
type reader struct {
	Options
	p    *Package
	plus bool // the file is in Manifest+ style

	dir     string   // as the caller spelled it, for messages
	root    *os.Root // follows no link out of the package
	files   map[string]bool
	visited int // entries met while expanding folders

	doors   map[string]*door
	folders []folder
	others  []*jsonfile.Object // the other files read, each with its own problems
	found   jsonfile.Problems  // of files that gave no object, and from the door manifests' reader
}

// Load reads the package in dir, with the door manifests and language files
// that it names. It is nil if any problem is an error.
func Load(dir string, o Options) (*Package, jsonfile.Problems) {
	refuse := func(file, message string) (*Package, jsonfile.Problems) {
		return nil, jsonfile.Problems{{File: file, Message: message}}
	}
	file, err := Find(dir)
	if errors.Is(err, ErrNoManifest) {
		return refuse(dir, "has no "+jsonfile.Or(manifestNames)+" at its root; `lintel pkg init` writes one")
	} else if err != nil {
		return refuse(dir, "cannot be read: "+cause(err)+"; name the package's folder")
	}
	abs, err := filepath.Abs(dir)
	if err != nil {
		return refuse(dir, "has no absolute path: "+err.Error())
	}
	root, err := os.OpenRoot(abs)
	if err != nil {
		return refuse(dir, "cannot be read: "+cause(err))
	}
	defer root.Close()
	r := &reader{Options: o, p: &Package{Dir: abs, File: file}, dir: dir, root: root, files: map[string]bool{}, doors: map[string]*door{}}
	if _, fault := r.stat(file); fault != "" {
		return refuse(r.shown(file), fault)
	}
	top, problems := jsonfile.Read(r.shown(file))
	if top == nil {
		return nil, problems
	}
	r.addFile(file)
	r.read(top)
	if problems = append(slices.Compact(top.Problems()), r.otherProblems()...); problems.HasErrors() {
		return nil, problems
	}
	r.p.Files = slices.Sorted(maps.Keys(r.files))
	return r.p, problems
}

func (r *reader) read(o *jsonfile.Object) {
	r.identity(o)
	r.kind(o)
	r.platforms(o.Get("platforms"))
	r.permissions(o.Get("permissions"))
	r.lintelVersions(o)
	r.dependencies(o.Get("dependencies"))
	r.extends(o)
	r.entryPoints(o.Get("entry_points"))
	r.translations(o.Get("translations"))
	r.translations(o.Get("languages"))
	r.authors(o)
	r.media(o)
	r.packs(o.Get("packs"))
	for _, item := range o.Get("includes").List() {
		r.p.Includes = append(r.p.Includes, r.tree(item, r.path(item, label(item.Require("a path")))))
	}
	r.links(o)
	if r.ForAuthor {
		r.advise(o)
	}
	for _, key := range []string{"scripts", "esmodules", "styles", "socket"} {
		if v := o.Get(key); v.Present() {
			v.Warnf("is for a browser and is ignored; remove it")
		}
	}
	o.Get("$schema")
	o.Get("manifestPlusVersion")
	o.WarnUnknown()
	r.warnOfEmptyFolders()
}

// shown is the name in messages of a file of the package.
func (r *reader) shown(name string) string { return filepath.Join(r.dir, name) }

// open parses another of the package's JSON files, or returns nil.
func (r *reader) open(name string) *jsonfile.Object {
	o, problems := jsonfile.Read(r.shown(name))
	r.found = append(r.found, problems...)
	if o != nil {
		r.others = append(r.others, o)
	}
	return o
}

// Remote is what a manifest fetched alone says of its release.
type Remote struct {
	FolderName, ID, Version string
	Download, Manifest      string // either may be empty
}

// ReadRemote reads a manifest that has come without its package. The rest of
// it is left for Load, once the package is here.
func ReadRemote(name string, data []byte) (Remote, jsonfile.Problems) {
	top, problems := jsonfile.Parse(name, data)
	if top == nil {
		return Remote{}, problems
	}
	r := reader{p: &Package{}}
	r.identity(top)
	remote := Remote{r.p.FolderName, r.p.ID, r.p.Version, address(top.Get("download")), address(top.Get("manifest"))}
	if problems = top.Problems(); problems.HasErrors() {
		return Remote{}, problems
	}
	return remote, problems
}
