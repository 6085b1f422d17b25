package manifest

import (
	"bytes"
	"encoding/json"
	"path/filepath"
	"strings"

	"lintel/internal/config/jsonfile"
)

// path reads a path and resolves the token at its start. It is "" if there is
// none or it is wrong.
func (r *reader) path(v jsonfile.Value) string {
	var path strings.Builder
	for _, p := range split(label(v)) {
		switch {
		case p.token == "":
			path.WriteString(p.text)
		case p.token == "manifest_dir" && path.Len() == 0:
			path.WriteString(filepath.Dir(r.m.File))
		case p.token == "lintel" && path.Len() == 0 && r.Lintel != "":
			path.WriteString(r.Lintel)
		default:
			v.Errorf("%s cannot be used here; write an absolute path, or start it with {manifest_dir} or {lintel}", jsonfile.Quote(p.text))
			return ""
		}
	}
	return path.String()
}

func (r *reader) absolute(v jsonfile.Value) string {
	path := r.path(v)
	if path == "" {
		return ""
	}
	if !filepath.IsAbs(path) {
		v.Errorf("%s is not an absolute path; start it with /, or with {manifest_dir}/ for a path beside this file", jsonfile.Quote(path))
		return ""
	}
	return filepath.Clean(path)
}

// command reads the door's program or that of one of its jobs.
func (r *reader) command(v jsonfile.Value) string {
	switch r.m.Runtime {
	case "":
		return ""
	case RuntimeDOS:
		command := r.dosCommand(v.Require(`a program in working_dir, such as "START.BAT"`))
		r.checkDOSProgram(v, command)
		return command
	}
	command := r.absolute(v.Require("the absolute path of the program"))
	r.checkProgram(v, command)
	return command
}

// MarshalJSON writes a manifest that loads to an equal value. Paths have been
// resolved, so a brace in one is escaped lest it be taken for a token.
func (m Manifest) MarshalJSON() ([]byte, error) {
	type plain Manifest
	m.Command, m.WorkingDir = spellPath(m.Command), spellPath(m.WorkingDir)
	if m.Sandbox != nil {
		s := *m.Sandbox
		s.Read, s.Write = spellPaths(s.Read), spellPaths(s.Write)
		m.Sandbox = &s
	}
	if m.Maintenance != nil {
		job := *m.Maintenance
		job.Command = spellPath(job.Command)
		m.Maintenance = &job
	}
	if m.Cleanup != nil {
		job := *m.Cleanup
		job.Command = spellPath(job.Command)
		m.Cleanup = &job
	}
	if m.Remote != nil {
		m.Remote = m.Remote.spelled()
	}
	// Whether & and < are escaped is left to the encoder that called.
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(plain(m))
	return out.Bytes(), err
}

func spellPath(path string) string {
	if strings.TrimSpace(path) != path {
		path += "/" // or the space that ends its name would be trimmed
	}
	return Escape(path)
}

func spellPaths(paths []string) []string {
	spelled := make([]string, len(paths))
	for i, path := range paths {
		spelled[i] = spellPath(path)
	}
	return spelled
}
