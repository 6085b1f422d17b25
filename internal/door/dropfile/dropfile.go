// Package dropfile turns the facts of a call into the bytes of each dropfile
// format. It touches neither the file system nor the clock.
package dropfile

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"lintel/internal/config/manifest"
)

// LinkKind is the way in which a door reaches its caller, numbered as DOOR32.SYS does.
type LinkKind int

// The kinds of link.
const (
	Stdio  LinkKind = iota // standard input and output
	Serial                 // COM1, for a DOS door
	Socket                 // an inherited socket
)

// Link is a door's line to its caller.
type Link struct {
	Kind   LinkKind
	Handle int // the socket's descriptor
}

// Call is all that a dropfile can tell a door. Times are written in Now's zone.
type Call struct {
	BoardName, SysopName, Software string
	Handle, Location, Language     string
	UserID                         int64
	SecurityLevel, Node            int
	Cols, Rows                     int
	Calls, DoorsOpened             int
	Sysop, CoSysop, ANSI           bool
	UTF8                           bool // the door's output is
	Link                           Link
	NodeDir                        string // as the door sees it; a DOS path like D:\ for Serial
	TimeLeft                       time.Duration
	Now, LoggedOn                  time.Time
	LastCall                       time.Time // zero on a first call
	// Replaced has the lines that the manifest gives in place of the format's own, by their numbers from 1.
	Replaced map[manifest.Format]map[int]string
}

// Line is one line of a dropfile.
type Line struct{ Value, Meaning string }

var formats = map[manifest.Format]struct {
	name  string
	lines func(Call) []Line
}{
	manifest.DoorSys:    {"DOOR.SYS", doorSys},
	manifest.Door32Sys:  {"DOOR32.SYS", door32},
	manifest.DorinfoDef: {"DORINFO.DEF", dorinfo},
	manifest.ChainTxt:   {"CHAIN.TXT", chain},
	manifest.DoorfileSR: {"DOORFILE.SR", doorfileSR},
	manifest.BBSDevDRP:  {"BBSDEV.DRP", bbsDev},
}

// Lines gives the file's lines in order, free of control characters, or nil for an unknown format.
func Lines(f manifest.Format, c Call) []Line {
	format, ok := formats[f]
	if !ok {
		return nil
	}
	lines := format.lines(c)
	for i := range lines {
		if value, ok := c.Replaced[f][i+1]; ok {
			lines[i] = Line{value, lines[i].Meaning + ", from the manifest"}
		}
		lines[i].Value = clean(lines[i].Value)
	}
	return lines
}

// Render gives the file's bytes.
func Render(f manifest.Format, enc manifest.Encoding, c Call) []byte {
	var out []byte
	for _, line := range Lines(f, c) {
		if enc == manifest.UTF8 {
			out = append(out, line.Value...)
		} else {
			out = appendCP437(out, line.Value)
		}
		out = append(out, "\r\n"...)
	}
	return out
}

// Name is the format's file name, in upper case.
func Name(f manifest.Format) string { return formats[f].name }

// Names lists every name under which doors look for the file, Name first.
// Where the file system ignores case, some of them are the same file.
func Names(f manifest.Format, node int, dos bool) []string {
	names := []string{Name(f)}
	if f == manifest.DorinfoDef {
		names = append(names, "DORINFO1.DEF")
		if node > 1 {
			names = append(names, "DORINFO"+nodeMark(node)+".DEF")
		}
	}
	if !dos {
		for _, name := range slices.Clone(names) {
			names = append(names, strings.ToLower(name))
		}
	}
	return names
}

// nodeMark is one character for as long as digits and letters last.
func nodeMark(node int) string {
	const marks = 36
	if node < marks {
		return strings.ToUpper(strconv.FormatInt(int64(node), marks))
	}
	return strconv.Itoa(node)
}
