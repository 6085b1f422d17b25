package installer

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"lintel/internal/config/jsonfile"
	"lintel/internal/config/manifest"
	"lintel/internal/doorpkg/spec"
)

// packageDoor is one door of a package, or why it cannot be had.
type packageDoor struct {
	manifest.Report
	pkg string
}

// doorMaker makes the doors of one state.
type doorMaker struct {
	*Installer
	st    state
	own   []*manifest.Manifest
	doors []packageDoor
}

func (in *Installer) makeDoors(st state, own []*manifest.Manifest) *doorMaker {
	k := &doorMaker{Installer: in, st: st, own: own}
	for _, name := range st.names() {
		k.entryPoints(st.Packages[name])
	}
	for _, name := range st.names() {
		k.extensions(st.Packages[name])
	}
	return k
}

// of lists a package's valid doors.
func (k *doorMaker) of(name string) (doors []*manifest.Manifest) {
	for _, d := range k.doors {
		if d.pkg == name && d.Manifest != nil {
			doors = append(doors, d.Manifest)
		}
	}
	return doors
}

func (k *doorMaker) entryPoints(p Installed) {
	pkg := p.Current.Package
	if pkg.Library {
		return
	}
	points := pkg.EntryPoints
	for _, e := range []struct {
		entry manifest.Entry
		path  string
	}{{manifest.EntryGUI, points.GUI}, {manifest.EntryCLI, points.CLI}, {manifest.EntryAPI, points.API}} {
		if e.path == "" {
			continue
		}
		m := k.load(p, e.path, e.entry)
		if m == nil {
			continue
		}
		if e.entry != manifest.EntryGUI {
			rename(m, p.Name(), string(e.entry))
		}
		// One manifest may serve several entry points, and its schedule must run once.
		if e.entry == manifest.EntryCLI || e.entry == manifest.EntryGUI && e.path == points.API {
			m.Maintenance = nil
		}
	}
}

func (k *doorMaker) extensions(p Installed) {
	entries := k.of(p.Name())
	for _, x := range p.Current.Package.Extends {
		host := k.extended(x.App)
		if host == nil || host.Origin != nil && host.Origin.Package == p.Name() {
			k.fail(p, k.Dir(p.Current), fmt.Errorf("%s extends %q, which is no door here and no installed package that has one; install that first", p.Name(), x.App))
			continue
		}
		doors := slices.Clone(entries)
		for _, hook := range x.Hooks {
			if m := k.load(p, hook.EntryPoint, manifest.EntryHook); m != nil {
				attach(m, hook, host)
				doors = append(doors, m)
			}
		}
		if p.Current.may(spec.HostRead) {
			for _, m := range doors {
				m.Origin.Hosts = append(m.Origin.Hosts, manifest.Host{StorageID: host.StorageID(), WorkingDir: host.WorkingDir, Packaged: host.Origin != nil})
			}
		}
	}
}

// extended finds the door that an extension names.
func (k *doorMaker) extended(app string) *manifest.Manifest {
	if p, ok := k.st.find(app); ok {
		if doors := k.of(p.Name()); len(doors) > 0 && doors[0].Origin.Hook == nil {
			return doors[0]
		}
	}
	doors := slices.Clone(k.own)
	for _, d := range k.doors {
		if d.Manifest != nil && d.Manifest.Listed() {
			doors = append(doors, d.Manifest)
		}
	}
	if i := slices.IndexFunc(doors, func(m *manifest.Manifest) bool { return m.ID == app || strings.EqualFold(m.Slug, app) }); i >= 0 {
		return doors[i]
	}
	return nil
}

func attach(m *manifest.Manifest, hook spec.Hook, host *manifest.Manifest) {
	rename(m, m.Origin.Package, host.Slug, hook.ID)
	m.Maintenance = nil
	m.Origin.Hook = &manifest.Hook{Type: hook.Type, ID: hook.ID, Label: hook.Label, Labels: hook.Labels, Icon: hook.Icon, Extends: host.Slug}
	if hook.Function != "" {
		m.Args = slices.Concat([]string{manifest.Escape(hook.Function)}, m.Args)
	}
	if hook.Type == manifest.HookSettings {
		m.Visibility = manifest.SysopOnly
	}
}

// rename gives an unlisted door names of its own, since one manifest may serve many.
func rename(m *manifest.Manifest, pkg string, parts ...string) {
	m.Slug = pkg + "." + strings.Join(parts, ".")
	if manifest.CheckSlug(m.Slug) != nil {
		sum := sha256.Sum256([]byte(m.Slug))
		m.Slug = fmt.Sprintf("%s.%x", pkg, sum[:8])
	}
	m.ID = "pkg." + m.Slug
}

func (k *doorMaker) fail(p Installed, file string, err error) {
	k.doors = append(k.doors, packageDoor{manifest.Report{File: file, Problems: jsonfile.Problems{{File: file, Message: err.Error()}}}, p.Name()})
}

// load adds a door, and returns it for finishing unless it is invalid.
func (k *doorMaker) load(p Installed, path string, entry manifest.Entry) *manifest.Manifest {
	root := k.Dir(p.Current)
	file := filepath.Join(root, path)
	data, problems := jsonfile.ReadFile(file)
	var m *manifest.Manifest
	if problems == nil {
		m, problems = manifest.Parse(file, data, k.Spec.Manifest)
	}
	plays := m != nil && playsInCopy(p.Current, m) && k.st.Saves[p.Name()].Play != ""
	if plays {
		// The text is the release's, since the game can change the copy's.
		root = filepath.Join(k.Storage(p.Name()), k.st.Saves[p.Name()].Play)
		m, problems = manifest.Parse(filepath.Join(root, path), data, k.Spec.Manifest)
	}
	if m == nil {
		k.doors = append(k.doors, packageDoor{manifest.Report{File: file, Problems: problems}, p.Name()})
		return nil
	}
	if err := checkReach(m, root); err != nil {
		k.fail(p, file, err)
		return nil
	}
	m.Origin = k.origin(p.Current, entry)
	order := []manifest.Visibility{manifest.Members, manifest.ModsOnly, manifest.SysopOnly}
	if m.Listed() || slices.Index(order, m.Visibility) < slices.Index(order, p.Visibility) {
		m.Visibility = p.Visibility
	}
	k.confine(m, p.Current, root, plays)
	k.doors = append(k.doors, packageDoor{manifest.Report{File: file, Manifest: m}, p.Name()})
	return m
}

func playsInCopy(r Release, m *manifest.Manifest) bool {
	return r.may(spec.Storage) && (m.Runtime == manifest.RuntimeDOS || m.Runtime == manifest.RuntimeClassic)
}

// checkReach refuses the paths that the sandbox would show a door merely because it names them.
func checkReach(m *manifest.Manifest, root string) error {
	if m.Runtime == manifest.RuntimeNative {
		return errors.New("runtime: a native door cannot be isolated, so no package can have one")
	}
	if !within(m.WorkingDir, root) {
		return fmt.Errorf("working_dir: %s is outside the package; start it with {manifest_dir}", m.WorkingDir)
	}
	commands := []string{m.Command}
	if m.Maintenance != nil {
		commands = append(commands, m.Maintenance.Command)
	}
	if m.Cleanup != nil {
		commands = append(commands, m.Cleanup.Command)
	}
	for _, command := range commands {
		allowed := slices.ContainsFunc([]string{root, "/usr", "/bin", "/sbin"}, func(dir string) bool { return within(command, dir) })
		if !allowed && m.Runtime != manifest.RuntimeDOS {
			return fmt.Errorf("command: %s is outside the package; start it with {manifest_dir}, or name a program in /usr or /bin", command)
		}
	}
	return nil
}

func within(path, dir string) bool {
	rel, err := filepath.Rel(dir, path)
	return err == nil && filepath.IsLocal(rel)
}

// confine replaces the door's sandbox, keeping only the caps that it puts on itself.
func (k *doorMaker) confine(m *manifest.Manifest, r Release, root string, plays bool) {
	asked := cmp.Or(m.Sandbox, &manifest.Sandbox{})
	box := &manifest.Sandbox{
		Mode: manifest.SandboxIsolated, FailClosed: true, MemoryMB: asked.MemoryMB, MaxProcesses: asked.MaxProcesses,
		Network: r.may(spec.Network), ReadOnlyStorage: !r.may(spec.Storage), ReadOnlyWorkingDir: !plays,
	}
	if m.Sandbox = box; plays {
		box.OwnWrite = []string{root}
	} else {
		box.OwnRead = []string{root}
	}
	// A library's own libraries come with it.
	for queue := slices.Clone(r.Package.Dependencies); len(queue) > 0; queue = queue[1:] {
		lib, ok := k.st.find(queue[0].Name)
		if dir := k.Dir(lib.Current); ok && lib.Current.Package.Library && !slices.Contains(box.OwnRead, dir) {
			box.OwnRead = append(box.OwnRead, dir)
			m.Env["LINTEL_DEP_"+strings.ToUpper(strings.ReplaceAll(lib.Name(), "-", "_"))] = dir
			queue = append(queue, lib.Current.Package.Dependencies...)
		}
	}
}

func (k *doorMaker) origin(r Release, entry manifest.Entry) *manifest.Origin {
	p := r.Package
	o := &manifest.Origin{Package: p.FolderName, Entry: entry, Version: p.Version, License: p.License, Names: p.Names, Descriptions: p.Descriptions}
	for _, author := range p.Authors {
		o.Authors = append(o.Authors, author.Label())
	}
	if p.URL != "" {
		o.Links = append(o.Links, manifest.Link{Label: "home", URL: p.URL})
	}
	var cover, icon string
	for _, medium := range p.Media {
		path := filepath.Join(k.Dir(r), medium.URL)
		switch ext := strings.ToLower(filepath.Ext(path)); {
		case !medium.Local:
			o.Links = append(o.Links, manifest.Link{Label: medium.Type, URL: medium.URL})
		case ext != ".ans" && ext != ".png":
		case medium.Type == "cover":
			cover = cmp.Or(cover, path)
		case medium.Type == "icon":
			icon = cmp.Or(icon, path)
		}
	}
	o.Cover = cmp.Or(cover, icon)
	return o
}
