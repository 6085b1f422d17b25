package lines

import (
	"sync"
	"time"
)

// Follow names what a caller's screen shows, and so what wakes it.
type Follow int

// What can be followed. A change to the caller's own account always wakes them.
const (
	FollowNothing Follow = iota
	FollowDoors          // the doors and who is in them
	FollowCallers        // who is online, and where
)

const (
	roundDelay = 100 * time.Millisecond
	// Each follower lengthens the pause between rounds, so that redrawing
	// takes the same small share of a core however many there are.
	pausePerFollower = 10 * time.Millisecond
)

// feed wakes the screens that follow one thing, gathering changes into rounds.
type feed struct {
	mu        sync.Mutex
	followers map[*Line]struct{}
	due       bool
	quietTill time.Time
}

func (f *feed) follow(l *Line, on bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.followers == nil {
		f.followers = map[*Line]struct{}{}
	}
	if on {
		f.followers[l] = struct{}{}
	} else {
		delete(f.followers, l)
	}
}

func (f *feed) publish() {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.due || len(f.followers) == 0 {
		return
	}
	f.due = true
	time.AfterFunc(max(roundDelay, time.Until(f.quietTill)), func() {
		f.mu.Lock()
		defer f.mu.Unlock()
		f.due = false
		f.quietTill = time.Now().Add(time.Duration(len(f.followers)) * pausePerFollower)
		for l := range f.followers {
			l.Wake()
		}
	})
}

// Follow says what the caller's screen shows from now on.
func (l *Line) Follow(f Follow) {
	l.table.doors.follow(l, f == FollowDoors)
	l.table.callers.follow(l, f == FollowCallers)
}

// Announce wakes, soon, the screens that follow something which has changed.
func (t *Table) Announce(f Follow) {
	switch f {
	case FollowDoors:
		t.doors.publish()
	case FollowCallers:
		t.callers.publish()
	}
}

// Changed delivers a value when the caller's screen may be out of date.
func (l *Line) Changed() <-chan struct{} { return l.changed }

// Wake makes Changed deliver.
func (l *Line) Wake() {
	select {
	case l.changed <- struct{}{}:
	default:
	}
}
