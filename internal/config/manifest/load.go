package manifest

import (
	"os"
	"path/filepath"
	"strings"

	"lintel/internal/config/jsonfile"
)

// Options are the facts about this Lintel that a manifest can depend on.
type Options struct {
	Modules []string // the native doors compiled in
	Lintel  string   // the running binary
}

// Load reads one manifest. It is nil if any problem is an error.
func Load(path string, o Options) (*Manifest, jsonfile.Problems) {
	r := readFile(path, o, false)
	return r.Manifest, r.Problems
}

// Parse is Load for a file that has been read already.
func Parse(path string, data []byte, o Options) (*Manifest, jsonfile.Problems) {
	r := Inspect(path, data, o)
	return r.Manifest, r.Problems
}

// Inspect is Parse with its result as a Report, for FlagDuplicates.
func Inspect(path string, data []byte, o Options) Report { return parse(path, data, o, false) }

// Files lists a folder's manifests by name: its direct *.json files in any
// letter case, but for hidden ones.
func Files(dir string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	var paths []string
	for _, e := range entries {
		if !e.IsDir() && IsFileName(e.Name()) {
			paths = append(paths, filepath.Join(dir, e.Name()))
		}
	}
	return paths, nil
}

// IsFileName reports whether a file of this name in a doors folder is a manifest.
func IsFileName(name string) bool {
	return !strings.HasPrefix(name, ".") && strings.EqualFold(filepath.Ext(name), ".json")
}

func readFile(path string, o Options, thorough bool) Report {
	data, problems := jsonfile.ReadFile(path)
	if problems != nil {
		return Report{File: path, Problems: problems}
	}
	return parse(path, data, o, thorough)
}

func parse(path string, data []byte, o Options, thorough bool) Report {
	top, problems := jsonfile.Parse(path, data)
	if top == nil {
		return Report{File: path, Problems: problems}
	}
	abs, err := filepath.Abs(path)
	if err != nil {
		return Report{File: path, Problems: jsonfile.Problems{{File: path, Message: "has no absolute path: " + err.Error()}}}
	}
	r := reader{Options: o, m: &Manifest{File: abs}, thorough: thorough}
	r.door(top)
	report := Report{File: path, Problems: top.Problems()}
	if !report.Problems.HasErrors() {
		report.Manifest = r.m
		report.idAt, report.slugAt = top.Get("id").Place(), top.Get("slug").Place()
	}
	return report
}
