// Package draft writes a new door: its commented manifest, and its folder among the doors.
package draft

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"lintel/internal/config/manifest"
	"lintel/internal/files/home"
)

// Door is what a new manifest says. Paths and arguments are spelled as a
// manifest spells them, and a zero value leaves its field out.
type Door struct {
	Slug, Name, Description, Category string
	Visibility                        manifest.Visibility // mods_only if empty
	Disabled                          bool
	Art, Xlogfile                     manifest.GameFile
	Bulletins                         []manifest.Bulletin

	WorkingDir, Command string
	Args                []string
	Env                 map[string]string
	Engine              manifest.Engine // makes it a DOS door

	Dropfile        manifest.Format
	MoreDropfiles   []manifest.Format // beside Dropfile, for a door that starts in its own folder
	StartsInNodeDir bool
	IO              manifest.IO
	NoTelnet        bool // for a socket
	TTYMode         manifest.TTYMode
	Encoding        manifest.Encoding

	MaxNodes, MaxPerUser int // a door with a dropfile gets one node if this is 0
	Minutes              int
	Sandbox              manifest.SandboxMode
	Maintenance          *manifest.Maintenance
	Cleanup              *manifest.Job

	// Remarks are comments, by the field that each stands above.
	Remarks Remarks
}

// Remarks say why a manifest is as it is.
type Remarks struct{ Top, Args, Nodes string }

// Spell writes a path for a manifest in h, so that the home can move.
func Spell(h home.Home, path string) string {
	if rel, err := filepath.Rel(h.Doors, path); err == nil && filepath.IsLocal(rel) {
		return "{manifest_dir}/" + manifest.SpellPath(rel)
	}
	return manifest.SpellPath(path)
}

// File is where the manifest of a new door goes.
func File(h home.Home, slug string) string { return filepath.Join(h.Doors, slug+".json") }

// Parse gives the manifest that d would be in h, or all that is wrong with it.
func (d Door) Parse(h home.Home, o manifest.Options) (*manifest.Manifest, error) {
	m, problems := manifest.Parse(File(h, d.Slug), d.Render(), o)
	if m != nil {
		return m, nil
	}
	var errs []error
	for _, p := range problems {
		errs = append(errs, fmt.Errorf("%s: %s", p.Field, p.Message))
	}
	return nil, errors.Join(errs...)
}

func (d Door) runtime() manifest.Runtime {
	switch {
	case d.Engine != "":
		return manifest.RuntimeDOS
	case d.Dropfile != "":
		return manifest.RuntimeClassic
	}
	return manifest.RuntimeExternal
}

// Render writes d's manifest.
func (d Door) Render() []byte {
	var w writer
	w.remark("", d.Remarks.Top)
	w.WriteString("// After a change, run `lintel door check`. A running board picks it up by itself.\n{\n")
	w.put("id", spell(d.Slug), "never change it: saved games are filed under it")
	w.put("slug", spell(d.Slug), "")
	w.put("display_name", spell(d.Name), "")
	w.put("description", spell(d.Description), "")
	w.putText("category", d.Category, "")
	d.renderGameFiles(&w)
	w.WriteString("\n")
	d.renderProgram(&w)
	w.WriteString("\n")
	w.put("visibility", spell(cmp.Or(d.Visibility, manifest.ModsOnly)), "members, mods_only or sysop_only")
	if d.Disabled {
		w.put("enabled", "false", "")
	}
	w.put("auth_scope", `"site"`, "")
	w.put("resume_seconds", "180", "how long a game waits for a caller whose line has dropped")
	const minute, idleMinutes = 60_000, 30
	if d.Minutes > idleMinutes {
		w.put("idle_timeout_ms", fmt.Sprint(idleMinutes*minute), "")
	}
	fmt.Fprintf(&w, "  \"timeout_ms\": %d\n}\n", d.Minutes*minute)
	return w.Bytes()
}

func (d Door) renderGameFiles(w *writer) {
	w.putText("art", string(d.Art), "its picture in the lobby")
	w.putText("xlogfile", string(d.Xlogfile), "each caller's games go into one table of scores")
	var items []string
	for _, b := range d.Bulletins {
		items = append(items, fmt.Sprintf("\n    {\"title\": %s, \"path\": %s}", spell(b.Title), spell(b.Path)))
	}
	if len(items) > 0 {
		w.put("bulletins", "["+strings.Join(items, ",")+"\n  ]", "")
	}
}

func (d Door) renderProgram(w *writer) {
	w.put("runtime", spell(d.runtime()), "")
	w.put("working_dir", spell(d.WorkingDir), "")
	w.put("command", spell(d.Command), "")
	w.remark("  ", d.Remarks.Args)
	if len(d.Args) > 0 {
		w.put("args", spellList(d.Args), "")
	}
	if len(d.Env) > 0 {
		w.put("env", spell(d.Env), "")
	}
	switch {
	case d.Dropfile == "":
	case d.StartsInNodeDir:
		w.put("dropfiles", fmt.Sprintf(`[{"format": %s, "cwd": %s}]`, spell(d.Dropfile), spell(manifest.SessionWorkingDir)), "")
	default:
		w.put("dropfile_formats", spellList(append([]manifest.Format{d.Dropfile}, d.MoreDropfiles...)), "")
	}
	if d.Dropfile != "" || d.MaxNodes > 0 {
		w.put("max_nodes", fmt.Sprint(max(d.MaxNodes, 1)), cmp.Or(d.Remarks.Nodes, "raise it only if the game is set up for several callers at once"))
	}
	if d.MaxPerUser > 0 {
		w.put("max_per_user", fmt.Sprint(d.MaxPerUser), "")
	}
	switch d.Engine {
	case manifest.EngineBuiltin:
		w.put("dos", `{"engine": "builtin"}`, "or dosbox, if the game does not work on Lintel's own DOS")
	case manifest.EngineDOSBox:
		w.put("dos", `{"engine": "dosbox"}`, "it is a protected-mode program, which Lintel's own DOS does not run")
	}
	w.putText("io", string(d.IO), "")
	if d.NoTelnet {
		w.put("telnet", "false", "")
	}
	w.putText("tty_mode", string(d.TTYMode), "")
	w.putText("output_encoding", string(d.Encoding), "cp437 or utf8: try the other if lines and boxes look wrong")
	if d.Sandbox != "" {
		w.put("sandbox", `{"mode": `+spell(d.Sandbox)+`}`, "")
	}
	if m := d.Maintenance; m != nil {
		w.put("maintenance", `{"schedule": `+spell(m.Schedule)+", "+spellJob(m.Job)+"}", "")
	}
	if d.Cleanup != nil {
		w.put("cleanup", "{"+spellJob(*d.Cleanup)+"}", "")
	}
}

type writer struct{ bytes.Buffer }

func (w *writer) put(key, value, comment string) {
	if comment != "" {
		comment = " // " + oneLine(comment)
	}
	fmt.Fprintf(w, "  %q: %s,%s\n", key, value, comment)
}

func (w *writer) putText(key, text, comment string) {
	if text != "" {
		w.put(key, spell(text), comment)
	}
}

func (w *writer) remark(indent, text string) {
	for line := range strings.Lines(text) {
		fmt.Fprintf(w, "%s// %s\n", indent, oneLine(line))
	}
}

// oneLine keeps a comment from ending early, since it may quote a game's files.
func oneLine(text string) string {
	return strings.Join(strings.Fields(strings.ToValidUTF8(text, "?")), " ")
}

func spell[T ~string | map[string]string](v T) string {
	var b strings.Builder
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(v) // text always encodes
	return strings.TrimSpace(b.String())
}

func spellList[T ~string](items []T) string {
	spelled := make([]string, len(items))
	for i, item := range items {
		spelled[i] = spell(item)
	}
	return "[" + strings.Join(spelled, ", ") + "]"
}

func spellJob(j manifest.Job) string {
	text := `"command": ` + spell(j.Command)
	if len(j.Args) > 0 {
		text += `, "args": ` + spellList(j.Args)
	}
	if j.Timeout > 0 {
		text += fmt.Sprintf(`, "timeout_ms": %d`, j.Timeout)
	}
	return text
}
