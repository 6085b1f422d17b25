package importer

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"lintel/internal/config/manifest"
	"lintel/internal/config/plaintext"
	"lintel/internal/sysop/draft"
	"lintel/internal/sysop/lazy"
)

// gameDir stands in an argument for the game's folder, until that is known. No list holds it.
const gameDir = "\x00"

// entry is one door in Lintel's terms, with its paths still as the other board has them.
type entry struct {
	key  string     // what its board calls it
	code string     // what its slug is made of
	door draft.Door // all but the slug, paths, engine, sandbox and jobs

	base string // the folder that a relative dir starts from
	dir  string // the game's folder; if empty, the program's
	run  command

	cleanup  *command
	event    *command
	schedule string

	notes   notes
	refusal string // why it cannot be a door
}

// command is a program as a list names it, and its arguments as a manifest spells them.
type command struct {
	program string
	args    []string
	native  bool     // the list says that it is not for DOS
	unknown []string // the tokens that Lintel has none for
}

type notes []string

// add keeps what a terminal would act on out of the note, which may quote a list.
func (n *notes) add(note string) {
	if note = printable(note); !slices.Contains(*n, note) {
		*n = append(*n, note)
	}
}

func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if !plaintext.IsText(r) {
			return ' '
		}
		return r
	}, text)
}

// refuse keeps the first reason.
func (e *entry) refuse(why string) {
	if e.refusal == "" {
		e.refusal = printable(why)
	}
}

// disable is for a door that would go wrong as it stands, and that an edit can mend.
func (e *entry) disable(why string) {
	e.door.Disabled = true
	e.notes.add("It is disabled: " + why)
}

// lacksDropfile gives a door the commonest format in place of its own.
func (e *entry) lacksDropfile(name string) {
	e.door.Dropfile = manifest.DoorSys
	e.disable(fmt.Sprintf("Lintel does not write the dropfile %s. Set the game to read DOOR.SYS, which it now gets.", name))
}

// colours are Synchronet's and Renegade's codes, and ANSI's.
var colours = lazy.Regexp(`\x01.|\|[0-2]\d|\x1b\[[0-9;]*m`)

// label makes one plain line of a name.
func (e *entry) label(text string) string {
	if !utf8.ValidString(text) {
		text, _ = charmap.CodePage437.NewDecoder().String(text) // every byte has a meaning
		e.notes.add(fmt.Sprintf("The list is not UTF-8, so %q was read as CP437. Check that name.", text))
	}
	if likeComment().MatchString(text) {
		e.notes.add(fmt.Sprintf("The name %q is kept whole, since the list has no comments after a value. Check that name.", text))
	}
	return strings.Join(strings.Fields(printable(colours().ReplaceAllString(text, ""))), " ")
}

var likeComment = lazy.Regexp(`\s[;#]\s`)

// syntax is how a host writes tokens.
type syntax struct {
	token *regexp.Regexp
	value func(token string) (value string, known bool)
}

// command translates words, of which the first is the program.
func (s syntax) command(words []string, native bool) command {
	c := command{native: native}
	for i, word := range words {
		var b strings.Builder
		done := 0
		for _, at := range s.token.FindAllStringIndex(word, -1) {
			value, known := s.value(word[at[0]:at[1]])
			if !known {
				c.unknown = append(c.unknown, word[at[0]:at[1]])
				continue
			}
			b.WriteString(manifest.Escape(word[done:at[0]]) + value)
			done = at[1]
		}
		b.WriteString(manifest.Escape(word[done:]))
		if i == 0 {
			c.program = strings.TrimPrefix(b.String(), gameDir)
		} else {
			c.args = append(c.args, b.String())
		}
	}
	return c
}

// uses reports whether an argument holds a token that starts so.
func (c command) uses(token string) bool {
	return slices.ContainsFunc(c.args, func(arg string) bool { return strings.Contains(arg, token) })
}

var word = lazy.Regexp(`(?:"[^"]*"|[^\s])+`)

// words splits a command line at spaces outside double quotes. A backslash is part of a path.
func words(line string) []string {
	found := word().FindAllString(line, -1)
	for i := range found {
		found[i] = strings.ReplaceAll(found[i], `"`, "")
	}
	return found
}

func dropfileToken(f manifest.Format) string { return "{dropfile:" + string(f) + "}" }
