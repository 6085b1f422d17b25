package adopt

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"lintel/internal/config/manifest"
)

func TestThePictureIsTheLikeliestTitleScreen(t *testing.T) {
	blocks := func(rows int) string { return strings.Repeat(strings.Repeat("\xdb", 60)+"\r\n", rows) }
	for want, files := range map[manifest.GameFile]map[string]string{
		"TITLE.ANS":  {"TITLE.ANS": blocks(5), "castle.ans": blocks(20)},
		"castle.ans": {"title.ans": "Only words", "castle.ans": blocks(10), "hut.ans": blocks(5), "menu.ans": blocks(20)},
		"":           {"scores.ans": blocks(20), "{odd}.ans": blocks(20), "title.txt": blocks(20)},
	} {
		g := Game{dir: t.TempDir()}
		for name, text := range files {
			if err := os.WriteFile(filepath.Join(g.dir, name), []byte(text), 0o600); err != nil {
				t.Fatal(err)
			}
			g.files = append(g.files, name)
		}
		if got := g.picture(Door{}); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
