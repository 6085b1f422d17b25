package adopt

import (
	"path/filepath"
	"strings"

	"lintel/internal/config/manifest"
	"lintel/internal/files/home"
	"lintel/internal/sysop/lazy"
	"lintel/internal/terminal/art"
)

var (
	titleName = lazy.Regexp(`title|intro|logo|open|splash|welcom|hello|banner|start|ad\.ans`)
	otherName = lazy.Regexp(`menu|help|score|rank|news|end|bye|exit|dea[dt]|lose|win\b`)
)

// picture gives the .ANS in a door's working folder that is most like a title screen, or "" if none is a picture.
func (g *Game) picture(d Door) (best manifest.GameFile) {
	const mostFiles, mostBytes, leastBlocks = 200, 64 << 10, 0.08
	dir, tried, most := g.dir, 0, 0.0
	if d.Program.Kind.IsDOS() {
		dir = g.workingDir(d.Program)
	}
	program := strings.ToLower(strings.TrimSuffix(filepath.Base(d.Program.Name), filepath.Ext(d.Program.Name)))
	for _, file := range g.files {
		path, _ := filepath.Rel(dir, filepath.Join(g.dir, file)) // both are absolute
		name := strings.ToLower(filepath.Base(path))
		if filepath.Ext(name) != ".ans" || !filepath.IsLocal(path) || !manifest.IsPlainPath(path) || otherName().MatchString(name) && !titleName().MatchString(name) {
			continue
		}
		if tried++; tried > mostFiles {
			break
		}
		data, _ := home.ReadWithin(dir, path, mostBytes) // what cannot be read has no blocks
		score := art.Parse(data).Blocks()
		if score >= leastBlocks && (titleName().MatchString(name) || name == program+".ans" || name == d.Slug+".ans") {
			score++
		}
		if score >= leastBlocks && score > most {
			best, most = manifest.GameFile(path), score
		}
	}
	return best
}
