package bell

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/charmbracelet/x/ansi"

	"lintel/internal/config/manifest"
	"lintel/internal/door/dropfile"
	"lintel/internal/starter/console"
	"lintel/internal/terminal/term"
)

var ada = Visitor{Handle: "Ada Lovelace of Kent", Number: 7, Node: 3, Left: 25 * time.Minute}

func play(t *testing.T, v Visitor, dir string, keys io.Reader) (shown string, err error) {
	var out bytes.Buffer
	err = Run(t.Context(), console.New(keys, &out), v, dir)
	return ansi.Strip(string(term.AppendDecoded(nil, out.Bytes()))), err
}

func peek(t *testing.T, dir string) *world {
	w, err := update(dir, func(*world) {})
	if err != nil {
		t.Fatal(err)
	}
	return w
}

func TestDoorSys(t *testing.T) {
	file := dropfile.Render(manifest.DoorSys, manifest.CP437, dropfile.Call{Handle: ada.Handle, UserID: 7, Node: 3, TimeLeft: ada.Left})
	if v, err := ParseDoorSys(file); v != ada || err != nil {
		t.Errorf("got %+v, %v", v, err)
	}
	if _, err := ParseDoorSys(file[:40]); err == nil || !strings.Contains(err.Error(), "has 52") {
		t.Errorf("a short file gave %v", err)
	}
}

func FuzzDoorSys(f *testing.F) {
	f.Add([]byte(strings.Repeat("1\r\n", 9) + "|04x\x1b\r\n" + strings.Repeat("1\r\n", 42)))
	f.Fuzz(func(t *testing.T, data []byte) {
		if v, err := ParseDoorSys(data); err == nil && (v.Handle == "" || strings.ContainsAny(v.Handle, "|\x1b\r")) {
			t.Errorf("accepted %+v", v)
		}
	})
}

func TestGreetsAndLeavesTypeAheadAlone(t *testing.T) {
	// The left arrow ends in D, which must not start a dive.
	keys := strings.NewReader("\x1b[Dqnext")
	shown, err := play(t, ada, t.TempDir(), keys)
	if err != nil || !strings.Contains(shown, "Ahoy, Ada Lovelace of Kent! You are on node 3 with 25 minutes left.") || keys.Len() != len("next") {
		t.Errorf("%v, with %d bytes unread, after:\n%s", err, keys.Len(), shown)
	}
}

func TestHangingUpKeepsTheDive(t *testing.T) {
	dir := t.TempDir()
	for range 2 {
		if _, err := play(t, ada, dir, strings.NewReader("d")); !errors.Is(err, console.ErrHungUp) {
			t.Fatal(err)
		}
		if d := peek(t, dir).Divers[ada.Number]; d.Dive == nil || d.Dive.Depth != 1 || d.DivesLeft != divesPerDay-1 {
			t.Fatalf("got %+v", d)
		}
	}
}

func TestNodesShareOneWorld(t *testing.T) {
	const nodes = 8
	dir := t.TempDir()
	var wg sync.WaitGroup
	for n := range nodes {
		wg.Go(func() {
			if _, err := play(t, Visitor{Handle: "diver", Number: n}, dir, strings.NewReader("dqq")); err != nil {
				t.Error(err)
			}
		})
	}
	wg.Wait()
	w := peek(t, dir)
	for n := range nodes {
		if d := w.Divers[n]; d == nil || d.DivesLeft != divesPerDay-1 {
			t.Errorf("diver %d is %+v", n, d)
		}
	}
}

func TestADamagedWorldIsNotOverwritten(t *testing.T) {
	path := filepath.Join(t.TempDir(), "world.json")
	if err := os.WriteFile(path, []byte("{"), 0o600); err != nil {
		t.Fatal(err)
	}
	_, err := play(t, ada, filepath.Dir(path), strings.NewReader("q"))
	if kept, _ := os.ReadFile(path); err == nil || !strings.Contains(err.Error(), "world.json is damaged") || string(kept) != "{" {
		t.Errorf("got %v, and the file holds %q", err, kept)
	}
}

func TestADroppedPurseGoesToTheNextDiver(t *testing.T) {
	w, dice := new(world), rand.New(rand.NewPCG(1, 1))
	first := turn{diver: &diver{Handle: "ada", Dive: &dive{Depth: 5, Air: 1, Health: 9, Haul: 900}}, world: w, dice: dice}
	first.act('u')
	second := turn{diver: &diver{Dive: &dive{Depth: 4, Air: 9, Health: 9}}, world: w, dice: dice}
	second.act('d')
	if first.Gold != 0 || second.Dive.Haul < 900 || len(w.Purses) != 0 {
		t.Errorf("gold %d, haul %d, purses %v", first.Gold, second.Dive.Haul, w.Purses)
	}
}

func carefulKey(d *dive) byte {
	spare, weak := d.Air-d.Depth, d.Health <= foeBite(d.Depth)*4/3
	switch {
	case d.Foe > 0 && (spare <= 1 || weak):
		return 'f'
	case d.Rearing:
		return 'g'
	case d.Foe > 0:
		return 'a'
	case d.Chest && spare >= 2 && !weak:
		return 'p'
	case spare >= 4 && !weak && d.Depth < bellDepth:
		return 'd'
	}
	return 'u'
}

func TestTheBellTakesDaysAndEveryScreenFits(t *testing.T) {
	for seed := range uint64(3) {
		var out bytes.Buffer
		w, dice := new(world), rand.New(rand.NewPCG(seed, 0))
		g := &game{Console: console.New(nil, &out), visitor: ada, world: w, me: w.diver(ada, "")}
		show := func(draw func()) {
			out.Reset()
			draw()
			rows := strings.Split(ansi.Strip(string(term.AppendDecoded(nil, out.Bytes()))), "\n")
			for _, row := range rows {
				for part := range strings.SplitSeq(row, "\r") {
					if len([]rune(part)) > width || len(rows) > 24 {
						t.Fatalf("%d rows, with %q", len(rows), part)
					}
				}
			}
		}
		dives := 0
		for ; g.me.Bells == 0 && dives < 200; dives++ {
			move := turn{diver: g.me, world: w, dice: dice}
			move.DivesLeft = 1
			for move.start(); move.Dive != nil; move.act(carefulKey(move.Dive)) {
				g.told, move.told = move.told, nil
				show(g.drawDive)
			}
			g.told = move.told
			show(g.drawShop)
			for _, key := range []byte("tbs") {
				move.buy(key)
			}
		}
		for _, draw := range []func(){g.drawHarbour, g.drawNews, g.drawRankings, func() { g.Paint(helpText) }} {
			show(draw)
		}
		t.Logf("seed %d: %d dives", seed, dives)
		if dives <= divesPerDay || dives > 7*divesPerDay {
			t.Errorf("seed %d: a careful diver took %d dives, want two to seven days' worth", seed, dives)
		}
	}
}
