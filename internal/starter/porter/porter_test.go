package porter

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"

	"lintel/internal/door/native"
	"lintel/internal/terminal/caller"
	"lintel/internal/terminal/tui"
)

type book []native.Score

func (b *book) Add(points int64, detail string) error {
	*b = append(*b, native.Score{Handle: "ada", Points: points, Detail: detail})
	return nil
}

func (b *book) Top(int) ([]native.Score, error) { return *b, nil }

// call types keys and then hangs up.
func call(t *testing.T, dir string, scores *book, keys string) string {
	var out bytes.Buffer
	terminal := caller.New(strings.NewReader(keys), &out, caller.Info{TTY: true})
	defer terminal.HangUp()
	if err := Run(t.Context(), native.Session{Terminal: terminal, Handle: "ada", UserDir: dir, Scores: scores}); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestANightOutlastsHangUpsAndIsScoredOnce(t *testing.T) {
	dir, scores := t.TempDir(), new(book)
	path := filepath.Join(dir, "night.json")
	for _, turn := range []int{1, 2} {
		call(t, dir, scores, "\r.")
		if g, _, err := load(path); err != nil || g == nil || g.Turn != turn || len(*scores) != 0 {
			t.Fatalf("after turn %d: %+v, %v, scores %v", turn, g, err, scores)
		}
	}
	shown := call(t, dir, scores, "\r"+strings.Repeat(".", 100))
	if g, _, _ := load(path); g != nil || len(*scores) != 1 || !strings.Contains(shown, "permanent resident") {
		t.Errorf("after losing: save %+v, scores %v", g, scores)
	}
}

func TestADamagedSaveIsSetAside(t *testing.T) {
	for _, content := range []string{"{", `{"Floor": 99}`} {
		path := filepath.Join(t.TempDir(), "night.json")
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		shown := call(t, filepath.Dir(path), new(book), "q")
		if kept, _ := os.ReadFile(path + ".damaged"); string(kept) != content || !strings.Contains(shown, "set aside") {
			t.Errorf("%s: kept %q", content, kept)
		}
	}
}

func TestEveryScreenIsCP437OnDarkBackgrounds(t *testing.T) {
	g := corridor("@GHEBAW#O")
	g.Floor, g.Arrivals, g.puffs = topFloor, []point{{1, 3}}, []point{{2, 3}}
	for _, draw := range []func(view){view.help, func(v view) { v.title(g, nil, "") }, func(v view) { v.night(g, step) }} {
		c := tui.NewCanvas(viewW, viewH)
		framed(draw)(c)
		for i := range viewW * viewH {
			cell := c.At(i%viewW, i/viewW)
			if _, ok := charmap.CodePage437.EncodeRune(cell.Rune); !ok || cell.BG > tui.Grey {
				t.Errorf("%q on colour %d", cell.Rune, cell.BG)
			}
		}
	}
}

func FuzzAnAcceptedSaveCanBePlayed(f *testing.F) {
	seed, _ := json.Marshal(newGame(1))
	f.Add(seed)
	f.Fuzz(func(_ *testing.T, data []byte) {
		var g game
		if json.Unmarshal(data, &g) != nil || !g.sound() {
			return
		}
		framed(func(v view) { v.night(&g, step) })(tui.NewCanvas(viewW, viewH))
		outlook(&g, 1)
	})
}
