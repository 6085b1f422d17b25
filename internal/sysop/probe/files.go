package probe

import (
	"sync"
	"time"
)

const mostFiles = 2000

// use is a set of things that a door did with a file.
type use int

const (
	read use = 1 << iota
	written
)

// fileWatch sees which files a door uses. The zero value has seen none, and cannot tell.
type fileWatch struct {
	mu    sync.Mutex
	drain func() // takes in what the system has seen; nil if it is not watching
	close func()
	knows bool
	uses  map[string]use
	order []string
	news  time.Time // when it last used a file for the first time
}

func (w *fileWatch) note(path string, u use) {
	if w.uses[path] == 0 { // a game that waits may look at the same files over and over
		if len(w.order) >= mostFiles {
			return
		}
		w.order, w.news = append(w.order, path), time.Now()
	}
	w.uses[path] |= u
}

func (w *fileWatch) update() (unlock func()) {
	w.mu.Lock()
	if w.drain != nil {
		w.drain()
	}
	return w.mu.Unlock
}

func (w *fileWatch) paths(u use) (paths []string, known bool) {
	defer w.update()()
	for _, path := range w.order {
		if w.uses[path]&u != 0 {
			paths = append(paths, path)
		}
	}
	return paths, w.knows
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
