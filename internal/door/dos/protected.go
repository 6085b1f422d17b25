package dos

import (
	"bytes"
	"encoding/binary"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"lintel/internal/files/home"
)

const (
	// mostRead reaches past any real-mode stub, which has to fit in 640 KB.
	mostRead = 1 << 20
	// stubSize is how far into a file an extender's stub has said its name.
	stubSize = 16 << 10
	// mostFiles bounds the programs and batch files that are looked at.
	mostFiles = 64
)

var (
	newHeaders = []string{"NE", "LE\x00\x00", "LX\x00\x00", "PE\x00\x00"}
	extenders  = []string{
		"RTM.EXE", "rtm.exe", "DPMI16BI", "DPMI32VM", "DOS/4G", "DOS4GW", "dos4gw", "DOS/16M", "DOS/32A",
		"CWSDPMI", "go32stub", "StubInfoMagic", "PMODE/", "PMODE v", "CauseWay",
	}
)

// ProtectedMode reports whether a program leaves real mode, and so needs
// DOSBox. A batch file does if a program that it names does.
func ProtectedMode(program string) bool {
	files := []string{program}
	for i := 0; i < min(len(files), mostFiles); i++ {
		data, _ := home.ReadStart(files[i], mostRead) // what cannot be read tells nothing
		if !strings.EqualFold(filepath.Ext(files[i]), ".bat") {
			if extended(data) {
				return true
			}
			continue
		}
		for _, named := range namedPrograms(filepath.Dir(program), string(data)) {
			if !slices.Contains(files, named) {
				files = append(files, named)
			}
		}
	}
	return false
}

// extended looks in an .EXE for a second header, or for the name of a DOS extender.
func extended(exe []byte) bool {
	const relocationsAt, newHeaderAt, headerSize = 0x18, 0x3c, 0x40
	if len(exe) < headerSize || !bytes.HasPrefix(exe, []byte("MZ")) {
		return false
	}
	// In a plain program the relocations start earlier, and the pointer's place holds one of them.
	at := uint64(binary.LittleEndian.Uint32(exe[newHeaderAt:]))
	if binary.LittleEndian.Uint16(exe[relocationsAt:]) >= headerSize && at < uint64(len(exe)) &&
		slices.ContainsFunc(newHeaders, func(magic string) bool { return bytes.HasPrefix(exe[at:], []byte(magic)) }) {
		return true
	}
	stub := exe[:min(len(exe), stubSize)]
	return slices.ContainsFunc(extenders, func(name string) bool { return bytes.Contains(stub, []byte(name)) })
}

// batchCommand gives a line's command and its first argument, past whatever only leads up to them.
var batchCommand = regexp.MustCompile(`(?im)^[ \t@]*(?:(?:call|lh|loadhigh|command(?:\.com)? +/c|` +
	`if +(?:not +)?(?:exist +\S+|errorlevel +\d+|\S+? *== *\S+)) +)*(cd\b|[^\s:/<>|][^\s/<>|]*)[ \t]*(\S*)`)

// namedPrograms finds the programs that a batch file runs, with root as C:\.
// Its paths are often those of another board, so each is also looked for by its last part.
func namedPrograms(root, batch string) (programs []string) {
	const mostCommands = 1000
	dir := "/"
	for _, m := range batchCommand.FindAllStringSubmatch(batch, mostCommands) {
		if strings.EqualFold(m[1], "cd") {
			dir = within(dir, m[2])
			continue
		}
		name := within(dir, m[1])
		for _, place := range slices.Compact([]string{name[1:], path.Base(name)}) {
			for _, ext := range []string{"", ".com", ".exe", ".bat"} {
				if host, err := Locate(root, place+ext); err == nil {
					programs = append(programs, host)
				}
			}
		}
	}
	return programs
}

// within gives a DOS name as a path from the root, with slashes.
func within(dir, name string) string {
	name = strings.ReplaceAll(name[strings.IndexByte(name, ':')+1:], `\`, "/")
	if path.IsAbs(name) {
		return path.Clean(name)
	}
	return path.Join(dir, name)
}
