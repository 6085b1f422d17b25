package spec

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"lintel/internal/config/jsonfile"
	"lintel/internal/config/manifest"
)

var (
	hookTypes   = []manifest.HookType{manifest.HookTab, manifest.HookWidget, manifest.HookAction, manifest.HookSettings, manifest.HookData}
	hookID      = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]*$`)
	scriptTypes = []string{".js", ".mjs", ".cjs"}
)

func (r *reader) entryPoints(v jsonfile.Value) {
	given := false
	if o := v.Object(); o != nil {
		gui, cli, api := o.Get("gui"), o.Get("cli"), o.Get("api")
		o.WarnUnknown()
		given = gui.Present() || cli.Present() || api.Present()
		e := EntryPoints{GUI: r.entryPoint(gui), CLI: r.entryPoint(cli), API: r.entryPoint(api)}
		if d := r.doors[e.API]; d != nil && !d.maintained {
			api.Errorf("%s has no maintenance, so it would never run; give it one, with a schedule and a command", jsonfile.Quote(e.API))
		}
		if r.p.Library && given {
			v.Warnf("a library is never listed or run; remove these, or library")
		}
		r.p.EntryPoints = e
	} else if v.Present() {
		return
	}
	hooked := slices.ContainsFunc(r.p.Extends, func(e Extension) bool { return len(e.Hooks) > 0 })
	if !given && !hooked && !r.p.Library {
		v.Errorf(`the package has no entry point; write at least one of gui, cli and api, such as {"gui": "door.json"}`)
	}
}

// entryPoint reads the path of a door manifest, and checks that manifest.
func (r *reader) entryPoint(v jsonfile.Value) string {
	s := label(v)
	if slices.Contains(scriptTypes, strings.ToLower(path.Ext(s))) {
		v.Errorf("%s is JavaScript for another host, which Lintel cannot run; write the path of a door manifest", jsonfile.Quote(s))
		return ""
	}
	name := r.file(v, r.path(v, s))
	if name == r.p.File {
		v.Errorf("is the package's own manifest; write the path of a door manifest")
		return ""
	}
	if _, seen := r.doors[name]; name != "" && !seen {
		r.doors[name] = r.door(name)
	}
	return name
}

// extends reads the targets. Manifest+ gives only their names, and those take
// the hooks at the top of the file.
func (r *reader) extends(top *jsonfile.Object) {
	list, sharedAt := either(top, "extends", "systems"), top.Get("hooks")
	targets := items(list)
	ids := map[string]bool{}
	shared, sharedUsed := r.hooks(sharedAt, ids), false
	for _, item := range targets {
		app, hooks := item, slices.Clone(shared)
		if item.Kind() == jsonfile.KindString {
			sharedUsed = true
		} else if o := item.Object(); o != nil {
			app, hooks = o.Require("app", "the package or door that is extended"), r.hooks(o.Require("hooks", "a list of hooks"), ids)
			o.WarnUnknown()
		} else {
			continue
		}
		name := label(app)
		if r.isSelf(name) {
			app.Errorf("is this package; write the package or door that it extends")
		}
		r.p.Extends = append(r.p.Extends, Extension{App: name, Hooks: hooks})
	}
	switch {
	case r.p.Kind == AddOn && len(targets) == 0:
		list.Errorf(`an extension must say what it extends; write [{"app": "NAME", "hooks": [...]}]`)
	case r.p.Kind == App && len(targets) > 0:
		list.Errorf("an app extends nothing; remove this, or make the package an extension")
	case len(shared) > 0 && !sharedUsed:
		sharedAt.Errorf("belong to no door; move them into an item of extends")
	}
}

func (r *reader) hooks(list jsonfile.Value, ids map[string]bool) []Hook {
	hooks := []Hook{}
	objects(list, func(o *jsonfile.Object) {
		id, shown, icon := o.Require("id", `a short name, such as "scores"`), o.Require("label", "the words that callers see"), o.Get("icon")
		h := Hook{
			Type:       jsonfile.Enum(o.Require("type", jsonfile.Or(hookTypes)), "", hookTypes...),
			ID:         atMost(maxName, id, label(id)),
			Label:      atMost(maxName, shown, label(shown)),
			EntryPoint: r.entryPoint(o.Require("entry_point", "the path of a door manifest")),
			Function:   text(o.Get("function")),
			Icon:       text(icon),
		}
		if isPNG(h.Icon) || strings.Contains(h.Icon, "/") { // else it is a symbol or its name
			h.Icon, _ = r.picture(icon, h.Icon)
		}
		switch {
		case h.ID == "":
		case !hookID.MatchString(h.ID):
			id.Errorf("%s is not a hook's id; write ASCII letters, digits and - _ . only, starting with a letter or digit", jsonfile.Quote(h.ID))
		case ids[strings.ToLower(h.ID)]:
			id.Errorf("%s is the id of another hook; give each its own", jsonfile.Quote(h.ID))
		}
		ids[strings.ToLower(h.ID)] = true
		hooks = append(hooks, h)
	})
	return hooks
}
