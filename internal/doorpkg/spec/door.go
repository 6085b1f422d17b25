package spec

import (
	"cmp"
	"path"
	"regexp"
	"slices"
	"strings"

	"lintel/internal/config/jsonfile"
	"lintel/internal/config/manifest"
)

const (
	dirToken    = "{manifest_dir}"
	lintelToken = "{lintel}"
)

var (
	// What an isolated door sees of the system's programs.
	systemFolders = []string{"/usr/", "/bin/", "/sbin/"}
	// An argument that is one fixed path, alone or as an option's value.
	pathArgument = regexp.MustCompile(`^(?:--?[\w-]+=?)?(\{manifest_dir\}(?:/[^{}]*)?)$`)
)

// door is one door manifest of the package.
type door struct {
	*reader
	name       string
	dos        bool
	maintained bool
}

// door checks a door manifest by its own rules and then by a package's. These
// read the file's own words, so that they apply whatever else is wrong with it,
// and an absolute path that is inside the package only today does not pass.
func (r *reader) door(name string) *door {
	o := r.open(name)
	if o == nil {
		return nil
	}
	_, problems := manifest.Check(r.shown(name), r.Manifest)
	runtime, job := o.Get("runtime"), o.Get("maintenance")
	d := &door{reader: r, name: name, dos: runtime.Names(string(manifest.RuntimeDOS)), maintained: job.Present()}
	if runtime.Names(string(manifest.RuntimeNative)) || runtime.Names("native_elixir") {
		runtime.Errorf("a native door runs inside Lintel, so a package cannot have one; write external_pty, classic_dropfile or dos")
		return d
	}
	if runtime.Names(string(manifest.RuntimeRemote)) {
		runtime.Errorf("a remote door uses the board's own network and files, so a package cannot have one; write external_pty, classic_dropfile or dos")
		return d
	}
	r.found = append(r.found, problems...)
	d.workingDir(o.Get("working_dir"), d.dos || runtime.Names(string(manifest.RuntimeClassic)))
	d.program(o)
	if job := job.Object(); job != nil {
		d.program(job)
	}
	if cleanup := o.Get("cleanup"); cleanup.Kind() == jsonfile.KindObject {
		d.program(cleanup.Object())
	}
	if sandbox := o.Get("sandbox").Object(); sandbox != nil {
		for _, m := range sandbox.Members() {
			if m.Name != "memory_mb" && m.Name != "max_processes" && !m.Value.Names(string(manifest.SandboxIsolated)) {
				m.Key.Warnf("is ignored, since a package's doors run isolated with its permissions; keep only memory_mb and max_processes, with mode isolated")
			}
		}
	}
	return d
}

// inside resolves a path that starts with {manifest_dir}; ok is false for any other.
func (d *door) inside(v jsonfile.Value, s string) (name string, ok bool) {
	rest, ok := strings.CutPrefix(s, dirToken)
	if !ok || rest != "" && rest[0] != '/' {
		return "", false
	}
	return d.path(v, path.Join(path.Dir(d.name), strings.ReplaceAll(rest, "{{", "{"))), true
}

// workingDir packs the whole folder of a game that keeps its files there.
func (d *door) workingDir(v jsonfile.Value, whole bool) {
	s := text(v)
	if s == "" {
		return
	}
	name, ok := d.inside(v, s)
	if !ok {
		v.Errorf("%s is not inside the package; write %s or a folder under it", jsonfile.Quote(s), dirToken)
	}
	if name == "" {
		return
	}
	if info, _ := d.stat(name); info == nil || !info.IsDir() {
		v.Errorf("%s is not a folder; write the folder that the door starts in", jsonfile.Quote(name))
	} else if whole {
		d.tree(v, name)
	} else {
		d.folders = append(d.folders, folder{v, name})
	}
}

func (d *door) program(o *jsonfile.Object) {
	d.command(o.Get("command"))
	for _, v := range o.Get("args").List() {
		arg, _ := v.String()
		if usesLintel(arg) {
			refuseLintel(v)
		} else if found := pathArgument.FindStringSubmatch(arg); found != nil {
			name, _ := d.inside(v, found[1])
			d.tree(v, name)
		}
	}
}

func (d *door) command(v jsonfile.Value) {
	s := text(v)
	if s == "" || d.dos { // a DOS program lies in working_dir
		return
	}
	isSystem := func(folder string) bool { return strings.HasPrefix(path.Clean(s), folder) }
	if usesLintel(s) {
		refuseLintel(v)
	} else if name, ok := d.inside(v, s); ok {
		d.file(v, name)
	} else if !slices.ContainsFunc(systemFolders, isSystem) {
		v.Errorf("%s is neither in the package nor a system program; start it with %s/, or with %s", jsonfile.Quote(s), dirToken, jsonfile.Or(systemFolders))
	}
}

func usesLintel(s string) bool {
	plain := manifest.Expand([]string{s}, manifest.Values{})
	return !slices.Equal(plain, manifest.Expand([]string{s}, manifest.Values{Lintel: lintelToken}))
}

func refuseLintel(v jsonfile.Value) {
	v.Errorf("a package cannot run Lintel itself; remove %s, and ship the program in the package", lintelToken)
}

// otherProblems lists the problems of all files but the package's manifest, by
// file and position. Where both readers of a door manifest fault one value, the
// package's error stands, since its cure is the one that works here.
func (r *reader) otherProblems() jsonfile.Problems {
	var ours jsonfile.Problems
	for _, o := range r.others {
		ours = append(ours, o.Problems()...)
	}
	all := slices.Clone(ours)
	for _, p := range r.found {
		if !slices.ContainsFunc(ours, func(q jsonfile.Problem) bool {
			return !q.Warning && q.File == p.File && q.Line == p.Line && q.Column == p.Column && q.Field == p.Field
		}) {
			all = append(all, p)
		}
	}
	slices.SortStableFunc(all, func(a, b jsonfile.Problem) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column))
	})
	return slices.Compact(all)
}
