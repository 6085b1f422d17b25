package adopt

import (
	"bytes"
	"path/filepath"
	"regexp"
	"slices"

	"golang.org/x/text/encoding/charmap"

	"lintel/internal/config/manifest"
	"lintel/internal/door/dropfile"
	"lintel/internal/sysop/lazy"
)

// mostRead is how much of one file is searched for clues.
const mostRead = 8 << 20

var (
	docName    = lazy.Regexp(`(?i)\.(doc|txt|md|diz|nfo|1st|me|now)$|read\.?me|^install$`)
	scriptName = lazy.Regexp(`(?i)\.(bat|cmd|sh)$`)
	hostName   = lazy.Regexp(`(?i)\.ini$`)
	configName = lazy.Regexp(`(?i)^[^/]+\.(cfg|ctl|cnf|conf)$`)
	artName    = lazy.Regexp(`(?i)\.(ans|asc)$`)
)

// formatOrder has first the dropfile that tells a door most, but DOOR32.SYS
// last: with no socket it puts many doors in local mode.
var formatOrder = []manifest.Format{
	manifest.DoorSys, manifest.DorinfoDef, manifest.ChainTxt, manifest.BBSDevDRP, manifest.DoorfileSR, manifest.Door32Sys,
}

// namedDropfiles gives the formats named in the first text that names any.
func namedDropfiles(texts ...[]byte) []manifest.Format {
	for _, text := range texts {
		if named := dropfile.FormatsIn(text); len(named) > 0 {
			return inOrder(named)
		}
	}
	return nil
}

func inOrder(formats []manifest.Format) []manifest.Format {
	return slices.DeleteFunc(slices.Clone(formatOrder), func(f manifest.Format) bool { return !slices.Contains(formats, f) })
}

// drawsWith counts lines and bars drawn in each encoding.
func drawsWith(data []byte) (cp437, unicode int) {
	for _, r := range "─═█▄▀░▒▓" {
		b, _ := charmap.CodePage437.EncodeRune(r)
		cp437 += bytes.Count(data, bytes.Repeat([]byte{b}, 6))
		unicode += bytes.Count(data, bytes.Repeat([]byte(string(r)), 6))
	}
	return cp437, unicode
}

func likelyEncoding(kind Kind, hasDropfile bool, program, art []byte) manifest.Encoding {
	if kind == Native && !hasDropfile {
		program = nil // machine code has runs of any byte
	}
	cp437, unicode := drawsWith(slices.Concat(program, art))
	if cp437 > unicode || cp437 == unicode && (kind.IsDOS() || kind == Native && hasDropfile) {
		return manifest.CP437
	}
	return manifest.UTF8
}

func (g *Game) read(name string) []byte { return readStart(filepath.Join(g.dir, name), mostRead) }

// gather joins the game's files whose names match.
func (g *Game) gather(pattern *regexp.Regexp) (text []byte) {
	for _, name := range g.files {
		if pattern.MatchString(name) {
			text = append(append(text, readStart(filepath.Join(g.dir, name), int64(mostRead-len(text)))...), '\n')
		}
	}
	return text
}

// code gives a program's bytes, followed by those of the programs that it names if it is a script.
func (g *Game) code(p Program) []byte {
	code := g.read(p.Name)
	if p.Kind != Batch && p.Kind != Script {
		return code
	}
	script := code
	for _, name := range g.files {
		if name != p.Name && len(code) < 2*mostRead && calls(script, name) && kindOf(filepath.Join(g.dir, name)) != "" {
			code = append(slices.Clip(code), g.read(name)...)
		}
	}
	return code
}
