package proc

import (
	"syscall"
	"time"
)

// lineage is a family in full: the trees under the program and under its orphans.
type lineage struct {
	reaper  *reaper
	process *Process
	tag     tag

	// The reaper's lock guards these.
	doomed    bool              // its orphans are killed on sight
	signalled map[identity]bool // who was there at the last signal
}

func (l *lineage) signal(sig syscall.Signal) {
	var members []task
	seen := map[identity]bool{}
	// Others hear only once all are listed, so that a child that is started
	// to save the game does not get the signal that asked for it.
	visit := func(t task) {
		if members = append(members, t); sig == syscall.SIGKILL {
			t.signal(sig)
		}
	}
	p := l.process
	// A process can pass from the program's tree to the orphans, never back.
	if leader, ok := readTask(p.pid); ok && !closed(p.exited) {
		tree(leader.identity, seen, visit)
	}
	for _, root := range l.orphans(sig == syscall.SIGKILL) {
		tree(root, seen, visit)
	}
	l.reaper.mu.Lock()
	l.signalled = seen
	l.reaper.mu.Unlock()

	// The program's group is signalled as one, which no fork slips past,
	// but only while the program keeps that number from being reused.
	p.reaping.Lock()
	asGroup := !closed(p.exited) && !p.spares(sig)
	if asGroup {
		group{p}.signal(sig)
	}
	p.reaping.Unlock()
	for _, t := range members {
		if t.pid == p.pid && p.spares(sig) {
			continue
		}
		if sig != syscall.SIGKILL && (!asGroup || t.group != p.pid) {
			t.signal(sig)
		}
	}
}

func (l *lineage) orphans(doom bool) (roots []identity) {
	k := l.reaper
	k.mu.Lock()
	l.doomed = l.doomed || doom
	k.mu.Unlock()
	k.look(func() {
		for _, o := range k.orphans {
			if o.run == l && !o.reaped {
				roots = append(roots, o.identity)
			}
		}
	})
	return roots
}

func (l *lineage) left() (left bool) {
	l.reaper.look(func() {
		for _, o := range l.reaper.orphans {
			// A stray may be this run's. One that will not die must not hold up every door.
			stray := o.run == nil && !o.foreign && time.Since(o.found) < killWait
			left = left || o.run == l || stray
		}
	})
	return left
}

func (l *lineage) disown() {
	k := l.reaper
	k.mu.Lock()
	defer k.mu.Unlock()
	l.doomed = true
	delete(k.runs, l.tag)
	if k.leaders[l.process.pid] == l {
		delete(k.leaders, l.process.pid)
	}
}
