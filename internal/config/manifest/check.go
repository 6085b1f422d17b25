package manifest

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"lintel/internal/config/jsonfile"
	"lintel/internal/files/home"
)

// Check is Load with more warnings: for programs and folders that are not as
// the manifest says, for a max_nodes that defaulted to 1, and for DOOR32.SYS on stdio.
func Check(path string, o Options) (*Manifest, jsonfile.Problems) {
	r := checkFile(path, o)
	return r.Manifest, r.Problems
}

// CheckAll checks files that are to be served together. A file that is named
// twice is checked once.
func CheckAll(paths []string, o Options) []Report {
	var reports []Report
	seen := map[string]bool{}
	for _, path := range paths {
		abs, err := filepath.Abs(path)
		if err != nil || !seen[abs] {
			reports = append(reports, checkFile(path, o))
		}
		seen[abs] = true
	}
	return FlagDuplicates(reports)
}

func checkFile(path string, o Options) Report {
	r := readFile(path, o, true)
	// Lintel's own doors read the file rightly.
	if m := r.Manifest; m != nil && m.Runtime == RuntimeClassic && m.IO == Stdio && m.declares(Door32Sys) && m.Command != o.Lintel {
		r.Problems = append(r.Problems, localModeWarning(path)...)
	}
	return r
}

func localModeWarning(path string) jsonfile.Problems {
	top, problems := jsonfile.Read(path)
	if top == nil {
		return problems
	}
	list := top.Get("dropfiles")
	if len(list.List()) == 0 {
		list = top.Get("dropfile_formats")
	}
	p := list.Place()
	p.Warning = true
	p.Message = "DOOR32.SYS on stdio tells many doors that they run at the sysop's console, where a caller can type any player's name or use the sysop's keys; " +
		`give the door door_sys in its place, or write "io": "socket"`
	return jsonfile.Problems{p}
}

// checkExists returns what is at path, or nil if it is missing or not looked for.
func (r *reader) checkExists(v jsonfile.Value, path string) fs.FileInfo {
	if !r.thorough || path == "" {
		return nil
	}
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		v.Warnf("%s does not exist; put it there or correct the path", path)
	case err != nil:
		v.Warnf("%s cannot be reached (%v); check the path and its permissions", path, errors.Unwrap(err))
	}
	return info
}

func (r *reader) checkFolder(v jsonfile.Value, path string) {
	if info := r.checkExists(v, path); info != nil && !info.IsDir() {
		v.Warnf("%s is not a folder; write the folder that the door starts in", path)
	}
}

func (r *reader) checkProgram(v jsonfile.Value, path string) {
	if program, _, ok := strings.Cut(path, " "); r.thorough && ok && !home.IsFile(path) && home.IsFile(program) {
		v.Warnf("%s does not exist, and no shell splits it into words; write %s here and the rest in args", path, program)
		return
	}
	switch info := r.checkExists(v, path); {
	case info == nil:
	case !info.Mode().IsRegular():
		v.Warnf("%s is not a file; write the path of the program itself", path)
	case info.Mode()&0o111 == 0:
		v.Warnf("%s is not executable; run chmod +x on it", path)
	}
}

func (r *reader) checkDOSProgram(v jsonfile.Value, command string) {
	dir := r.m.WorkingDir
	if !r.thorough || command == "" || dir == "" {
		return
	}
	if _, err := os.Stat(dir); err == nil && !isFileIgnoringCase(dir, command) {
		v.Warnf("%s does not exist in %s, in any letter case; put it there or correct the name", command, dir)
	}
}

func isFileIgnoringCase(dir, path string) bool {
	name, rest, deeper := strings.Cut(path, "/")
	entries, _ := os.ReadDir(dir) // what cannot be listed is not found
	return slices.ContainsFunc(entries, func(e fs.DirEntry) bool {
		if !strings.EqualFold(e.Name(), name) {
			return false
		}
		found := filepath.Join(dir, e.Name())
		if deeper {
			return isFileIgnoringCase(found, rest)
		}
		return home.IsFile(found)
	})
}
