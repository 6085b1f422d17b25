package recipe

import (
	"path/filepath"
	"strings"

	"lintel/internal/config/jsonfile"
	"lintel/internal/config/manifest"
)

// Parse gives the recipe that data holds, or nil and all that is wrong with it.
func Parse(name string, data []byte) (*Recipe, jsonfile.Problems) {
	o, problems := jsonfile.Parse(name, data)
	if o == nil {
		return nil, problems
	}
	r := &Recipe{
		Slug: text(o.Get("slug")), Name: text(o.Get("name")), Description: text(o.Require("description", "a sentence")),
		Comment: text(o.Get("comment")), Minutes: int(o.Get("minutes").Int(1, 24*60, 60)),
		Command: text(o.Require("command", "the program that starts the game")), Args: each(o.Get("args"), text),
	}
	r.Art, r.Xlogfile = manifest.GameFile(fileName(o.Get("art"))), manifest.GameFile(fileName(o.Get("xlogfile")))
	r.Bulletins = each(o.Get("bulletins"), readBulletin)
	if r.readKnownBy(o.Require("known_by", `{"files": […]}, {"programs": […]} or {"story": true}`)); r.IsDOS() {
		r.readDOS(o)
	} else {
		r.readInstalled(o)
	}
	o.RefuseUnknown()
	if problems = o.Problems(); problems.HasErrors() {
		return nil, problems
	}
	return r, problems
}

func (r *Recipe) readKnownBy(v jsonfile.Value) {
	fields(v, func(o *jsonfile.Object) {
		r.Files, r.Programs, r.Story = each(o.Get("files"), fileName), each(o.Get("programs"), pattern), o.Get("story").Bool(false)
		if !r.IsDOS() && len(r.Programs) == 0 && !r.Story || len(o.Members()) > 1 {
			v.Errorf("must have exactly one of files, programs and story")
		}
	})
}

func (r *Recipe) readInstalled(o *jsonfile.Object) {
	r.Needs, r.Package = text(o.Get("needs")), text(o.Require("package", "the Debian package that has the game"))
	if env := o.Get("env").Object(); env != nil {
		r.Env = map[string]string{}
		for _, m := range env.Members() {
			r.Env[m.Name] = text(m.Value)
		}
	}
}

func (r *Recipe) readDOS(o *jsonfile.Object) {
	r.Dropfile, r.Nodes = manifest.DoorSys, int(o.Get("nodes").Int(1, 99, 1))
	if v := o.Get("dropfile"); v.Present() {
		var err error
		if r.Dropfile, err = manifest.ParseFormat(text(v)); err != nil {
			v.Errorf("%v", err)
		}
	}
	r.Engine = jsonfile.Enum(o.Get("engine"), manifest.EngineBuiltin, manifest.EngineBuiltin, manifest.EngineDOSBox)
	fields(o.Get("maintenance"), func(o *jsonfile.Object) {
		r.Maintenance = &manifest.Maintenance{Schedule: text(o.Require("schedule", `the like of "@daily"`)), Job: job(o)}
	})
	fields(o.Get("cleanup"), func(o *jsonfile.Object) { r.Cleanup = new(job(o)) })
	r.Players, r.Write, r.SetUp = each(o.Get("players"), fileName), each(o.Get("write"), readFile), each(o.Get("set_up"), readRun)
	for _, run := range r.SetUp {
		if !run.WithPlayers && len(r.Players) == 0 {
			o.Get("set_up").Errorf("could erase a game in play; list the files that show it has players under players")
		}
	}
}

func readBulletin(v jsonfile.Value) (b manifest.Bulletin) {
	fields(v, func(o *jsonfile.Object) {
		b = manifest.Bulletin{Title: text(o.Require("title", "what callers see")), Path: manifest.GameFile(fileName(o.Require("path", "the game's file")))}
	})
	return b
}

func readFile(v jsonfile.Value) (f File) {
	fields(v, func(o *jsonfile.Object) {
		f = File{
			Name: fileName(o.Require("file", "its name")), Lines: each(o.Require("lines", "a list of lines"), text),
			Keywords: o.Get("keywords").Bool(false), Title: text(o.Get("title")), Remove: each(o.Get("remove"), text),
		}
	})
	return f
}

func readRun(v jsonfile.Value) (r Run) {
	fields(v, func(o *jsonfile.Object) {
		r = Run{
			Job: job(o), WithPlayers: o.Get("with_players").Bool(false), Unless: fileName(o.Get("unless")),
			Changes: each(o.Get("changes"), fileName), Steps: each(o.Get("steps"), readStep), Write: each(o.Get("then_write"), readFile),
		}
	})
	return r
}

func readStep(v jsonfile.Value) (s Step) {
	fields(v, func(o *jsonfile.Object) {
		s = Step{When: text(o.Require("when", "text on the screen")), Type: text(o.Require("type", "the keys")), Optional: o.Get("optional").Bool(false)}
	})
	return s
}

func job(o *jsonfile.Object) manifest.Job {
	return manifest.Job{Command: text(o.Require("command", "a DOS program")), Args: each(o.Get("args"), text)}
}

// fields has read take the keys of an object, if v is one, and refuses the rest.
func fields(v jsonfile.Value, read func(*jsonfile.Object)) {
	if o := v.Object(); o != nil {
		read(o)
		o.RefuseUnknown()
	}
}

func each[T string | File | Run | Step | manifest.Bulletin](list jsonfile.Value, read func(jsonfile.Value) T) (items []T) {
	for _, v := range list.List() {
		items = append(items, read(v))
	}
	return items
}

func text(v jsonfile.Value) string {
	s, _ := v.String()
	return s
}

func fileName(v jsonfile.Value) string {
	name, given := v.String()
	if given && (!filepath.IsLocal(name) || strings.Contains(name, `\`)) {
		v.Errorf("is not within the game's folder; write the like of DATA/USERS.DAT")
	}
	return name
}

func pattern(v jsonfile.Value) string {
	s := text(v)
	if _, err := filepath.Match(s, ""); err != nil || !filepath.IsAbs(s) {
		v.Errorf("is no pattern for a whole path; write the like of /usr/games/snake")
	}
	return s
}
