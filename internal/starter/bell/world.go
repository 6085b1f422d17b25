package bell

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"syscall"

	"lintel/internal/starter/savefile"
)

// world is everything that the nodes share.
type world struct {
	Divers map[int]*diver // by user number
	Purses []purse
	News   []string // newest first
}

type diver struct {
	Handle            string
	Gold, Salvaged    int
	Bells, Deepest    int
	Blade, Suit, Tank int // indexes into the chandler's stock
	Day               string
	DivesLeft         int
	Dive              *dive // kept, so that hanging up is no way out of a fight
}

// purse is what a diver dropped, there for whoever next comes by.
type purse struct {
	Owner       string
	Depth, Gold int
}

// diver finds or enrols the visitor, and gives out the day's dives.
func (w *world) diver(v Visitor, today string) *diver {
	if w.Divers == nil {
		w.Divers = make(map[int]*diver)
	}
	d := w.Divers[v.Number]
	if d == nil {
		d = &diver{}
		w.Divers[v.Number] = d
		w.report("%s stepped off the ferry, asking about a bell.", v.Handle)
	}
	d.Handle = v.Handle
	if d.Day != today {
		d.Day, d.DivesLeft = today, divesPerDay
	}
	return d
}

func (w *world) report(format string, args ...any) {
	const kept = 14
	w.News = slices.Insert(w.News[:min(len(w.News), kept-1)], 0, fmt.Sprintf(format, args...))
}

func (w *world) ranked() []*diver {
	return slices.SortedFunc(maps.Values(w.Divers), func(a, b *diver) int {
		return cmp.Or(b.Bells-a.Bells, b.Salvaged-a.Salvaged, cmp.Compare(a.Handle, b.Handle))
	})
}

// update loads the world in dir, changes it and saves it, while other nodes
// wait. So change must not wait for a caller.
func update(dir string, change func(*world)) (*world, error) {
	lock, err := os.OpenFile(filepath.Join(dir, "world.lock"), os.O_CREATE|os.O_RDWR, 0o600)
	if err != nil {
		return nil, err
	}
	defer lock.Close()
	if err := syscall.Flock(int(lock.Fd()), syscall.LOCK_EX); err != nil {
		return nil, fmt.Errorf("lock %s: %w", lock.Name(), err)
	}
	path := filepath.Join(dir, "world.json")
	var w world
	if _, err := savefile.Load(path, &w); err != nil {
		return nil, err
	}
	change(&w)
	if err := savefile.Store(path, &w); err != nil {
		return nil, err
	}
	return &w, w.publish(dir)
}
