package lines

import (
	"maps"
	"slices"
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
	FollowLobby          // both of those, and the wall and the results
)

const (
	roundDelay = 100 * time.Millisecond
	// Each follower lengthens the pause between rounds, so that redrawing
	// takes the same small share of a core however many there are.
	pausePerFollower = 10 * time.Millisecond
	// A lobby is shown comings and goings more slowly than words, since they never stop on a large board.
	pauseForComings = 10 * pausePerFollower
	// A round wakes this many at once and then one at a time, so that their redrawing keeps no player's key waiting.
	wokenAtOnce = 16
	wakeGap     = 2 * time.Millisecond
)

// feed wakes the screens that follow one thing, gathering changes into rounds.
type feed struct {
	mu        sync.Mutex
	followers map[*Line]struct{}
	last, due time.Time // due is zero unless a round is coming
	timer     *time.Timer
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

// publish has a round come once the followers have had their pause since the last.
func (f *feed) publish(pauseEach time.Duration) {
	f.mu.Lock()
	defer f.mu.Unlock()
	wait := max(roundDelay, time.Until(f.last.Add(time.Duration(len(f.followers))*pauseEach)))
	if due := time.Now().Add(wait); len(f.followers) > 0 && (f.due.IsZero() || due.Before(f.due) && f.timer.Stop()) {
		f.due, f.timer = due, time.AfterFunc(wait, f.round)
	}
}

func (f *feed) round() {
	f.mu.Lock()
	f.last, f.due = time.Now(), time.Time{}
	followers := slices.Collect(maps.Keys(f.followers))
	f.mu.Unlock()
	for i, l := range followers {
		if l.Wake(); i >= wokenAtOnce {
			time.Sleep(wakeGap)
		}
	}
}

// Follow says what the caller's screen shows from now on.
func (l *Line) Follow(f Follow) {
	l.table.doors.follow(l, f == FollowDoors)
	l.table.callers.follow(l, f == FollowCallers)
	l.table.lobby.follow(l, f == FollowLobby)
}

// Announce wakes, soon, the screens that follow something which has changed.
func (t *Table) Announce(f Follow) {
	t.changes.Add(1)
	switch f {
	case FollowDoors:
		t.doors.publish(pausePerFollower)
	case FollowCallers:
		t.callers.publish(pausePerFollower)
	case FollowLobby:
		t.lobby.publish(pausePerFollower)
	}
	t.lobby.publish(pauseForComings)
}

// Changes counts the announcements.
func (t *Table) Changes() uint64 { return t.changes.Load() }

// Changed delivers a value when the caller's screen may be out of date.
func (l *Line) Changed() <-chan struct{} { return l.changed }

// Wake makes Changed deliver.
func (l *Line) Wake() {
	select {
	case l.changed <- struct{}{}:
	default:
	}
}
