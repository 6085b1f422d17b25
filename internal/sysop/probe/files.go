package probe

import (
	"slices"
	"sync"
	"time"
)

const mostFiles = 2000

// fileWatch sees which files a door uses. The zero value has seen none, and cannot tell.
type fileWatch struct {
	mu    sync.Mutex
	drain func() // takes in what the system has seen; nil if it is not watching
	close func()
	knows bool
	names []string // that were read
	used  map[string]bool
	news  time.Time // when it last used a file for the first time
}

func (w *fileWatch) note(name string, read bool) {
	if len(w.used) >= mostFiles {
		return
	}
	// A game that waits may look at the same files over and over.
	if !w.used[name] {
		w.used[name], w.news = true, time.Now()
	}
	if read && !slices.Contains(w.names, name) {
		w.names = append(w.names, name)
	}
}

func (w *fileWatch) update() (unlock func()) {
	w.mu.Lock()
	if w.drain != nil {
		w.drain()
	}
	return w.mu.Unlock
}

func (w *fileWatch) read() (names []string, known bool) {
	defer w.update()()
	return slices.Clone(w.names), w.knows
}

func (w *fileWatch) lastNews() time.Time {
	defer w.update()()
	return w.news
}

func (w *fileWatch) stop() {
	defer w.update()()
	if w.drain != nil {
		w.close()
		w.drain = nil
	}
}
