package spec

import (
	"slices"
	"strings"

	"github.com/Masterminds/semver/v3"

	"lintel/internal/config/jsonfile"
)

var (
	platforms = []string{"linux", "linux/amd64", "linux/arm64", "darwin", "dos", "any", "desktop"}
	// Geogram's, which may stand beside one of ours.
	foreignPlatforms = []string{"mobile", "web", "esp32"}
)

func (r *reader) platforms(list jsonfile.Value) {
	if !list.Present() {
		r.p.Platforms = []string{"any"}
		return
	}
	given, foreign := list.List(), 0
	for _, item := range given {
		if slices.ContainsFunc(foreignPlatforms, item.Names) {
			item.Warnf("is not a platform of Lintel's and is ignored; remove it")
			foreign++
			continue
		}
		name := jsonfile.Enum(item, "", platforms...)
		if name == "desktop" {
			name = "any"
		}
		r.p.Platforms = addOnce(r.p.Platforms, name)
	}
	if list.Kind() == jsonfile.KindList && len(given) == foreign {
		list.Errorf("names no platform that Lintel runs on; write %s", jsonfile.Or(platforms))
	}
	machine := r.GOOS + "/" + r.GOARCH
	fits := func(name string) bool { return name == "any" || name == "dos" || name == r.GOOS || name == machine }
	if r.GOOS != "" && len(r.p.Platforms) > 0 && !slices.ContainsFunc(r.p.Platforms, fits) {
		list.Errorf("the package is for %s, and this machine is %s; get a release for this machine", jsonfile.Or(r.p.Platforms), machine)
	}
}

func (r *reader) permissions(list jsonfile.Value) {
	r.p.Permissions = []Permission{}
	for _, item := range list.List() {
		r.p.Permissions = addOnce(r.p.Permissions, jsonfile.Enum(item, "", Storage, Network, HostRead))
	}
}

func addOnce[T ~string](list []T, item T) []T {
	if item == "" || slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}

func (r *reader) lintelVersions(o *jsonfile.Object) {
	leastAt, testedAt := either(o, "min_lintel_version", "minimumCoreVersion"), o.Get("compatibleCoreVersion")
	var least, tested *semver.Version
	r.p.MinLintel, least = lintelVersion(leastAt)
	r.p.CompatibleVersion, tested = lintelVersion(testedAt)
	ours, err := semver.NewVersion(r.Version)
	if err != nil {
		return
	}
	if least != nil && ours.LessThan(least) {
		leastAt.Errorf("the package needs Lintel %s or later, and this is %s; update Lintel", r.p.MinLintel, r.Version)
	}
	// "1.2" stands for every 1.2.x.
	if tested != nil && ours.GreaterThan(tested) && !strings.HasPrefix(ours.String(), r.p.CompatibleVersion+".") {
		testedAt.Warnf("the package was tried with Lintel up to %s, and this is %s; look for a newer release if it misbehaves", r.p.CompatibleVersion, r.Version)
	}
}

func lintelVersion(v jsonfile.Value) (string, *semver.Version) {
	s := versionText(v)
	version, err := semver.NewVersion(s)
	if err != nil && s != "" {
		v.Errorf(`%s is not a version; write one such as "0.1.0"`, jsonfile.Quote(s))
	}
	return s, version
}

func (r *reader) dependencies(list jsonfile.Value) {
	objects(list, func(o *jsonfile.Object) {
		name := o.Get("name")
		if id := o.Get("id"); !name.Present() && id.Present() {
			name = id // since version 10, Foundry calls the name id
		}
		d := Dependency{Name: text(name), Type: text(o.Get("type")), Manifest: address(o.Get("manifest"))}
		switch {
		case d.Name == "" && d.Manifest == "":
			name.Errorf(`is missing; write the folder name or id of a package, or its address in "manifest"`)
		case d.Name == "":
		case !idPattern.MatchString(d.Name) && FolderNameFault(d.Name, nil) != "":
			name.Errorf("%s cannot name a package; write its folder name or id", jsonfile.Quote(d.Name))
		case r.isSelf(d.Name):
			name.Errorf("is this package, which makes a cycle; remove it")
		case slices.ContainsFunc(r.p.Dependencies, func(e Dependency) bool { return e.Name == d.Name }):
			name.Errorf("%s is listed twice; keep one", jsonfile.Quote(d.Name))
		}
		r.p.Dependencies = append(r.p.Dependencies, d)
	})
}

func (r *reader) isSelf(name string) bool {
	return name != "" && (name == r.p.FolderName || name == r.p.ID)
}
