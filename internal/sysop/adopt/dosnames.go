package adopt

import (
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"lintel/internal/config/manifest"
	"lintel/internal/door/dos/dosbox"
	"lintel/internal/files/unpack"
)

// openable are the only characters beyond ASCII that DOSBox 0.74 takes in a name to open. It lists any.
const openable = "á╜σ÷\u00a0"

// NameForDOS gives the files of a zipped DOS game the names under which this
// machine's DOSBox finds them. The warning names a file that it still cannot open.
func (g *Game) NameForDOS(d Door) (warning string, err error) {
	// DOSBox 0.74 shows DOS the host's bytes as they are. DOSBox-X and the
	// built-in DOS translate from UTF-8, and macOS allows nothing else.
	box, _ := dosbox.Find()
	if g.engine(d) != manifest.EngineDOSBox || !g.zipped() || filepath.Base(box) != "dosbox" || runtime.GOOS != "linux" {
		return "", nil
	}
	names, err := unpack.RestoreCP437(g.own, g.source)
	if i := slices.IndexFunc(names, func(name string) bool {
		return strings.ContainsFunc(name, func(r rune) bool { return r > '~' && !strings.ContainsRune(openable, r) })
	}); i >= 0 {
		warning = fmt.Sprintf("DOSBox 0.74 lists a name such as %q but cannot open it; if the game needs that file, install DOSBox-X in its place and add the zip again", names[i])
	}
	return warning, err
}

// zipped reports whether the sysop named a zip.
func (g *Game) zipped() bool {
	r, err := unpack.OpenZip(g.source)
	return err == nil && r.Close() == nil && g.program == ""
}
