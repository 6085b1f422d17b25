package spec

import (
	"regexp"
	"slices"
	"strings"

	"github.com/Masterminds/semver/v3"

	"lintel/internal/config/jsonfile"
)

const maxID = 255

var (
	idPattern     = regexp.MustCompile(`^[a-z][a-z0-9-]*(\.[a-z0-9][a-z0-9-]*)+$`)
	folderPattern = regexp.MustCompile(`^[a-z][a-z0-9_-]*$`)
	reserved      = []string{"doors", "data", "dropfiles", "hostkeys", "packages", "installed", "extensions"}
)

// identity reads what tells one release from another.
func (r *reader) identity(o *jsonfile.Object) {
	p := r.p
	id, name, title, folder := o.Get("id"), o.Get("name"), o.Get("title"), o.Get("folder_name")
	r.plus = title.Present()
	plusName := r.plus && !folder.Present()
	switch {
	case !r.plus:
		title = name.Require("the name that people see")
		id.Require("a reverse domain, such as com.example.my-door")
	case !plusName:
		either(o, "folder_name", "name")
	case !name.Present() && id.Kind() == jsonfile.KindString && !strings.Contains(text(id), "."):
		folder, id = id, name // since version 10, Foundry calls the name id
	default:
		folder = name
	}
	p.FolderName = r.folderName(folder.Require(`a short name in lower case, such as "my-door"`), plusName)
	if p.ID = atMost(maxID, id, label(id)); r.plus && p.ID == p.FolderName {
		p.ID = "" // Foundry's id beside its older name
	} else if p.ID != "" && !idPattern.MatchString(p.ID) {
		id.Errorf("%s is not a reverse domain; write it in lower case, such as com.example.my-door", jsonfile.Quote(p.ID))
	}
	p.Name = atMost(maxName, title, label(title))
	description := o.Get("description")
	p.Description = atMost(maxDescription, description, text(description))

	version := o.Require("version", `a semantic version, such as "1.0.0"`)
	if p.Version = versionText(version); p.Version != "" {
		if _, err := semver.StrictNewVersion(p.Version); err != nil {
			version.Errorf(`%s is not a semantic version; write three numbers, such as "1.0.0" or "1.1.0-beta.1"`, jsonfile.Quote(p.Version))
		}
	}
}

func (r *reader) folderName(v jsonfile.Value, plus bool) string {
	s := label(v)
	if s == "" {
		return ""
	}
	if fault := FolderNameFault(s, r.Reserved); fault != "" {
		v.Errorf("%s %s", jsonfile.Quote(s), fault)
	} else if !plus && strings.Contains(s, "_") {
		v.Errorf("%s has an underscore, which only a Manifest+ name may; write - instead", jsonfile.Quote(s))
	}
	return s
}

// FolderNameFault says what is wrong with a folder name in any spelling, and
// the cure; or "". commands are reserved beside the home's folders.
func FolderNameFault(name string, commands []string) string {
	switch {
	case slices.ContainsFunc(slices.Concat(reserved, commands), func(s string) bool { return strings.EqualFold(s, name) }):
		return "is reserved by Lintel; choose another name"
	case !folderPattern.MatchString(name):
		return "is not a folder name; write a-z, 0-9 and - only, starting with a letter"
	case len(name) < 2 || len(name) > maxName:
		return "is too short or too long; write 2 to 64 characters"
	case strings.Contains(name, "--") || strings.HasSuffix(name, "-"):
		return "has two hyphens together or one at its end; remove it"
	}
	return ""
}

func versionText(v jsonfile.Value) string {
	if v.Kind() == jsonfile.KindNumber {
		v.Errorf(`is a number, and 0.10 would sort below 0.9; write it in double quotes, such as "0.10.0"`)
		return ""
	}
	return atMost(maxName, v, label(v))
}

func (r *reader) kind(o *jsonfile.Object) {
	kind, plusType := o.Get("kind"), o.Get("type")
	if !r.plus && !plusType.Present() {
		kind.Require("app or extension")
	}
	// Foundry tells the type by the file's name too.
	named := jsonfile.Enum(plusType, strings.TrimSuffix(r.p.File, ".json"), "module", "system", "world")
	implied := App
	if named != "system" && named != "world" && len(items(o.Get("extends")))+len(items(o.Get("systems"))) > 0 {
		implied = AddOn
	}
	r.p.Kind = jsonfile.Enum(kind, implied, App, AddOn)
	if plusType.Present() && r.p.Kind == AddOn && named != "module" {
		plusType.Errorf(`disagrees with "kind", which is the same field; keep one`)
	}
	r.p.Library = o.Get("library").Bool(false)
}
