package manifest

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"lintel/internal/config/jsonfile"
)

const maxCycles = 2_000_000

func (r *reader) dos(v jsonfile.Value) {
	if r.m.Runtime != RuntimeDOS {
		r.ignored(v)
		return
	}
	r.m.DOS = &DOS{Fossil: true}
	if o := v.Object(); o != nil {
		r.m.DOS = dosOptions(o)
	}
}

func dosOptions(o *jsonfile.Object) *DOS {
	d := &DOS{
		Engine:   jsonfile.Enum(o.Get("engine"), "", EngineBuiltin, EngineDOSBox),
		Cycles:   cycles(o.Get("cycles")),
		Fossil:   o.Get("fossil").Bool(true),
		Optional: o.Get("optional").Bool(false),
	}
	o.WarnUnknown()
	return d
}

func cycles(v jsonfile.Value) string {
	switch {
	case !v.Present():
		return ""
	case v.Names("auto"):
		return "auto"
	case v.Names("max"):
		return "max"
	case v.Kind() == jsonfile.KindString:
		if s, _ := v.String(); !strings.ContainsAny(s, "0123456789") {
			v.Errorf("%s is not known; write auto, max or a count such as 10000", jsonfile.Quote(s))
			return ""
		}
	}
	return strconv.FormatInt(v.Int(1, maxCycles, 0), 10)
}

// dosCommand returns a DOS program's path within working_dir, with slashes.
func (r *reader) dosCommand(v jsonfile.Value) string {
	given := r.path(v)
	if given == "" {
		return ""
	}
	path := given
	if filepath.IsAbs(path) {
		var err error
		if path, err = filepath.Rel(r.m.WorkingDir, path); err != nil {
			return "" // working_dir has an error of its own
		}
	}
	path = strings.ReplaceAll(path, `\`, "/")
	if drive, rest, ok := strings.Cut(path, ":"); ok && strings.EqualFold(drive, "C") {
		path = strings.TrimLeft(rest, "/")
	}
	path = filepath.Clean(path)
	switch {
	case !filepath.IsLocal(path) || strings.Contains(path, ":"):
		v.Errorf(`%s is outside working_dir, which is all that DOS sees as C:; write a path within it, such as "START.BAT"`, jsonfile.Quote(given))
	case !slices.Contains([]string{".EXE", ".COM", ".BAT"}, strings.ToUpper(filepath.Ext(path))):
		v.Errorf("%s is not a DOS program; name an .EXE, .COM or .BAT file, and put its arguments in args", jsonfile.Quote(given))
	case strings.ContainsAny(path, ` "<>|*?+,;=[]`):
		v.Errorf("%s has a space or a sign that DOS allows in no name; rename the file, and put arguments in args", jsonfile.Quote(given))
	default:
		return path
	}
	return ""
}
