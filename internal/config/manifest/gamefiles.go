package manifest

import (
	"errors"
	"io/fs"
	"path"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"lintel/internal/config/jsonfile"
	"lintel/internal/config/plaintext"
	"lintel/internal/files/home"
)

// Bulletin is a file of scores or news that a game writes.
type Bulletin struct {
	Title string   `json:"title"`
	Path  GameFile `json:"path"`
}

// GameFile is a path within working_dir, or within the folder of the token that it starts with. It has no "..".
type GameFile string

// The tokens that a GameFile may start with.
const (
	InDataDir     = "{data_dir}/"
	InUserDir     = "{user_dir}/"
	InManifestDir = "{manifest_dir}/"
)

// Split gives the token, which is empty for working_dir, and the path after it.
func (f GameFile) Split() (token, name string) {
	for _, token := range []string{InDataDir, InUserDir, InManifestDir} {
		if name, found := strings.CutPrefix(string(f), token); found {
			return token, name
		}
	}
	return "", string(f)
}

// IsPlainPath reports whether a file's name can stand in a GameFile as it is.
func IsPlainPath(name string) bool {
	return !strings.ContainsAny(name, `{}:\`) && strings.TrimSpace(name) == name && utf8.ValidString(name) && !strings.ContainsFunc(name, func(r rune) bool { return !plaintext.IsText(r) })
}

const maxBulletins = 20

func (r *reader) gameFiles(o *jsonfile.Object) {
	m := r.m
	art, xlogfile := o.Get("art"), o.Get("xlogfile")
	m.Art, m.Xlogfile = r.gameFile(art), r.gameFile(xlogfile)
	if token, _ := m.Art.Split(); token == InUserDir {
		art.Warnf("is ignored, since a door has one picture for all callers; put it in working_dir")
		m.Art = ""
	}
	r.checkArt(art)
	if token, _ := m.Xlogfile.Split(); m.Xlogfile != "" && token != InUserDir {
		xlogfile.Errorf(`must be the caller's own, so that its games are credited rightly; write "{user_dir}/xlogfile"`)
	}
	for i, item := range o.Get("bulletins").List() {
		if i == maxBulletins {
			item.Errorf("is one too many; a door may have %d bulletins", maxBulletins)
		}
		if b := item.Object(); b != nil {
			m.Bulletins = append(m.Bulletins, r.bulletin(b))
		}
	}
}

// checkArt leaves out the data folder, where a game may have yet to write its picture.
func (r *reader) checkArt(v jsonfile.Value) {
	token, name := r.m.Art.Split()
	dir := r.m.WorkingDir
	if token == InManifestDir {
		dir = filepath.Dir(r.m.File)
	}
	if !r.thorough || r.m.Art == "" || token == InDataDir {
		return
	}
	if _, err := home.ReadWithin(dir, name, 1); errors.Is(err, fs.ErrNotExist) {
		v.Warnf("%s does not exist in %s, in any letter case; put it there or correct the name", name, dir)
	} else if err != nil {
		v.Warnf("cannot be shown: %v", err)
	}
}

func (r *reader) bulletin(o *jsonfile.Object) Bulletin {
	b := Bulletin{label(o.Require("title", `what callers see, such as "Rankings"`)), r.gameFile(o.Require("path", `a file in working_dir, such as "SCORES.ANS"`))}
	o.WarnUnknown()
	return b
}

func (r *reader) gameFile(v jsonfile.Value) GameFile {
	given := strings.ReplaceAll(label(v), `\`, "/")
	if given == "" || r.m.Runtime == "" {
		return ""
	}
	if r.m.Runtime == RuntimeDOS && strings.HasPrefix(strings.ToUpper(given), "C:/") {
		given = given[len("C:/"):]
	}
	token, name := GameFile(given).Split()
	if beside := filepath.Dir(r.m.File); token == InManifestDir || token == "" && path.IsAbs(name) {
		if token == InManifestDir {
			name = filepath.Join(beside, name)
		}
		// The game's own folder comes first, so that no link of the game's leads to its neighbours.
		if rel, err := filepath.Rel(r.m.WorkingDir, name); err == nil && filepath.IsLocal(rel) {
			token, name = "", rel
		} else {
			token = InManifestDir
			name, _ = filepath.Rel(beside, name) // with no such path it is empty, and refused
		}
	}
	switch name = path.Clean(name); {
	case name == "." || !filepath.IsLocal(name) || !IsPlainPath(name):
		v.Errorf("%s is not a file in the door's folders; write a path within working_dir, or start it with %s, %s or %s", jsonfile.Quote(given), InDataDir, InUserDir, InManifestDir)
	case token == "" && r.m.WorkingDir == "" && r.m.Runtime.InServer():
		token = InManifestDir
	}
	return GameFile(token + name)
}
