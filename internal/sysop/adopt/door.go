package adopt

import (
	"bytes"
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"lintel/internal/config/manifest"
	"lintel/internal/door/dos"
)

// Door is the answers that a manifest is written from.
type Door struct {
	Program                           Program
	Slug, Name, Description, Category string
	Args                              []string
	Dropfile                          manifest.Format // empty for none
	Encoding                          manifest.Encoding
	Minutes                           int
	Sandbox                           manifest.SandboxMode // empty for the board's default

	NameKnown, DropfileKnown bool // found, and not merely the usual
	Preset                   bool // run by one of Lintel's recipes
}

// Folder gives the door's working folder, and whether Install makes it.
func (g *Game) Folder(d Door) (dir string, made bool) {
	if g.own == "" {
		return g.dir, false
	}
	return filepath.Join(g.Home.Doors, d.Slug), true
}

// engine is what will run d, or "" if it is no DOS door.
func (g *Game) engine(d Door) manifest.Engine {
	switch {
	case !d.Program.Kind.IsDOS():
		return ""
	case dos.ProtectedMode(filepath.Join(g.dir, d.Program.Name)):
		return manifest.EngineDOSBox
	}
	return manifest.EngineBuiltin
}

// spell writes a path for the manifest, so that a home can move.
func (g *Game) spell(path string) string {
	if rel, err := filepath.Rel(g.Home.Doors, path); err == nil && filepath.IsLocal(rel) {
		return "{manifest_dir}/" + manifest.SpellPath(rel)
	}
	return manifest.SpellPath(path)
}

// render writes d's manifest.
func (g *Game) render(d Door) []byte {
	dir, _ := g.Folder(d)
	program := filepath.Join(g.dir, d.Program.Name)
	if g.dir == g.own {
		program = filepath.Join(dir, d.Program.Name)
	}
	runtime, command, args := manifest.RuntimeExternal, g.spell(program), d.Args
	if d.Program.Kind == Story {
		args = append(slices.Clip(args), command)
	}
	switch {
	case g.preset != nil:
		command = g.preset.command
	case d.Program.Kind.IsDOS():
		// DOS games look for their files where they start.
		dir = filepath.Dir(program)
		runtime, command = manifest.RuntimeDOS, manifest.SpellPath(filepath.Base(program))
	}
	if d.Dropfile != "" && runtime != manifest.RuntimeDOS {
		runtime = manifest.RuntimeClassic
	}

	var b bytes.Buffer
	put := func(key, value, comment string) {
		if comment != "" {
			comment = " // " + comment
		}
		fmt.Fprintf(&b, "  %q: %s,%s\n", key, value, comment)
	}
	b.WriteString("// After a change, run `lintel door check`. A running board picks it up by itself.\n{\n")
	put("id", spellJSON(d.Slug), "never change it: saved games are filed under it")
	put("slug", spellJSON(d.Slug), "")
	put("display_name", spellJSON(d.Name), "")
	put("description", spellJSON(d.Description), "")
	if d.Category != "" {
		put("category", spellJSON(d.Category), "")
	}
	b.WriteString("\n")
	put("runtime", spellJSON(runtime), "")
	put("working_dir", spellJSON(g.spell(dir)), "")
	put("command", spellJSON(command), "")
	if g.preset != nil {
		fmt.Fprintf(&b, "  // %s\n", g.preset.comment)
	}
	if len(args) > 0 {
		put("args", spellList(args), "")
	}
	if g.preset != nil && g.preset.env != nil {
		put("env", spellJSON(g.preset.env), "")
	}
	if g.preset != nil {
		put("max_per_user", "1", "")
	}
	if d.Dropfile != "" {
		put("dropfile_formats", spellList([]string{string(d.Dropfile)}), "")
		put("max_nodes", "1", "raise it only if the game is set up for several callers at once")
	}
	switch g.engine(d) {
	case manifest.EngineBuiltin:
		put("dos", `{"engine": "builtin"}`, "or dosbox, if the game does not work on Lintel's own DOS")
	case manifest.EngineDOSBox:
		put("dos", `{"engine": "dosbox"}`, "it is a protected-mode program, which Lintel's own DOS does not run")
	}
	put("output_encoding", spellJSON(d.Encoding), "cp437 or utf8: try the other if lines and boxes look wrong")
	if d.Sandbox != "" {
		put("sandbox", `{"mode": `+spellJSON(d.Sandbox)+`}`, "")
	}
	b.WriteString("\n")
	put("visibility", spellJSON(manifest.ModsOnly), "members, mods_only or sysop_only")
	put("auth_scope", `"site"`, "")
	const minute, idleMinutes = 60_000, 30
	if d.Minutes > idleMinutes {
		put("idle_timeout_ms", fmt.Sprint(idleMinutes*minute), "")
	}
	fmt.Fprintf(&b, "  \"timeout_ms\": %d\n}\n", d.Minutes*minute)
	return b.Bytes()
}

func spellJSON[T ~string | map[string]string](v T) string {
	var b strings.Builder
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(v) // text always encodes
	return strings.TrimSpace(b.String())
}

func spellList(items []string) string {
	spelled := make([]string, len(items))
	for i, item := range items {
		spelled[i] = spellJSON(item)
	}
	return "[" + strings.Join(spelled, ", ") + "]"
}
