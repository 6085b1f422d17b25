package proc

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"slices"
	"sync"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// reaper is the parent of every process whose own parent has ended.
type reaper struct {
	instance tag
	claim    *os.File // locked for as long as this process lives
	session  int
	forks    thread
	serial   tag // only the forking thread uses it

	mu      sync.Mutex // also held to reap an orphan, so that its pid stays its own meanwhile
	runs    map[tag]*lineage
	leaders map[int]*lineage
	orphans map[int]*orphan
	looked  time.Time // when the latest look began
}

// orphan is a child of this process that it did not start.
type orphan struct {
	task
	run     *lineage // nil if it cannot be told
	found   time.Time
	foreign bool // it comes from no door
	reaped  bool
}

var adopting sync.Mutex

var theReaper *reaper

// Adopt makes this process answer for all the descendants of what it starts,
// for the rest of its life: an orphan that belongs to no running Process is
// killed. First it ends what was left running by any process that adopted with
// the same private folder dir and has died.
func Adopt(dir string) error {
	adopting.Lock()
	defer adopting.Unlock()
	if theReaper != nil {
		return nil
	}
	self, ok := readTask(os.Getpid())
	if !ok {
		return errors.New("cannot follow doors' processes without /proc; mount it")
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	if err := endLeftovers(dir); err != nil {
		return err
	}
	claim, instance, err := register(dir)
	if err != nil {
		return err
	}
	if err := (instance | serialMask).wear(func() error { return nil }); err != nil {
		return err
	}
	if err := unix.Prctl(unix.PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0); err != nil {
		return fmt.Errorf("cannot become the parent of doors' orphans: %w", err)
	}
	k := &reaper{
		instance: instance, claim: claim, session: self.session, forks: newThread(),
		runs: map[tag]*lineage{}, leaders: map[int]*lineage{}, orphans: map[int]*orphan{},
	}
	// A script may have started these before it became Lintel.
	for _, pid := range childrenOf(self.pid, self.pid) {
		k.orphans[pid] = &orphan{foreign: true}
	}
	ended := make(chan os.Signal, 1)
	signal.Notify(ended, syscall.SIGCHLD)
	go func() {
		for range ended {
			k.look(func() {})
		}
	}()
	mu.Lock()
	defer mu.Unlock()
	theReaper, launch = k, k.launch
	return nil
}

// launch starts every program from one thread that is not the first. The
// kernel gives orphans to the first, whose list of children so stays short
// however many doors run.
func (k *reaper) launch(cmd *exec.Cmd, p *Process, fork forker) error {
	return k.forks.do(func() error { return k.fork(cmd, p, fork) })
}

func (k *reaper) fork(cmd *exec.Cmd, p *Process, fork forker) error {
	l, err := k.enrol(p)
	if err != nil {
		return err
	}
	err = l.tag.wear(func() error { return fork(cmd) })
	k.mu.Lock()
	defer k.mu.Unlock()
	if err != nil {
		delete(k.runs, l.tag)
		return err
	}
	p.pid, p.family = cmd.Process.Pid, l
	k.leaders[p.pid] = l
	return nil
}

// enrol comes before the fork, since a program can make an orphan before Start returns.
func (k *reaper) enrol(p *Process) (*lineage, error) {
	k.mu.Lock()
	defer k.mu.Unlock()
	for range serialMask {
		k.serial = (k.serial + 1) & serialMask
		if t := k.instance | k.serial; k.runs[t] == nil {
			k.runs[t] = &lineage{reaper: k, process: p, tag: t}
			return k.runs[t], nil
		}
	}
	return nil, errors.New("too many doors are running")
}

// look brings the orphans up to date, and calls use with the lock held. Those
// who queue for the lock share one look.
func (k *reaper) look(use func()) {
	asked := time.Now()
	k.mu.Lock()
	defer k.mu.Unlock()
	if !k.looked.After(asked) {
		k.looked = time.Now()
		k.tend()
	}
	use()
}

// tend kills the orphans that should not live and reaps the dead. One that it
// reaps stays listed until the next time, when its own children will be.
func (k *reaper) tend() {
	self := os.Getpid()
	listed := map[int]*orphan{}
	// The newest come first, being the likeliest to fork again.
	for _, pid := range slices.Backward(childrenOf(self, self)) {
		o := k.orphans[pid]
		if o == nil || o.reaped {
			o = k.meet(pid)
		}
		if o == nil {
			continue
		}
		if listed[pid] = o; o.foreign {
			continue
		}
		if o.run == nil || o.run.doomed {
			o.kill()
		}
		got, err := syscall.Wait4(pid, nil, syscall.WNOHANG|syscall.WALL, nil)
		o.reaped = got == pid || err == syscall.ECHILD
	}
	k.orphans = listed
}

// meet works out whose a new child is. It gives nil for one that another goroutine reaps.
func (k *reaper) meet(pid int) *orphan {
	if l := k.leaders[pid]; l != nil && !closed(l.process.exited) {
		return nil
	}
	t, ok := readTask(pid)
	// A door has a session of its own, and no process can join another's.
	if !ok || t.session == k.session || t.parent != os.Getpid() {
		return nil
	}
	run := k.runs[readTag(pid)]
	if run != nil && run.process.pid == 0 && !listsChildren() {
		return nil // it may be the program that is being started
	}
	if run == nil {
		run = k.leaders[t.session]
	}
	if run == nil {
		run = k.claimant(t.identity)
	}
	return &orphan{task: t, run: run, found: time.Now()}
}

// claimant finds the run that had this process in its tree when it was last signalled.
func (k *reaper) claimant(id identity) *lineage {
	for _, l := range k.runs {
		if l.signalled[id] {
			return l
		}
	}
	return nil
}

// kill needs the orphan to be unreaped, which keeps its pid and its group's from being reused.
func (o *orphan) kill() {
	_ = syscall.Kill(o.pid, syscall.SIGKILL)
	if o.run == nil {
		return // its group may have members that a running door needs
	}
	// No fork slips past a signal to a group.
	if group, err := syscall.Getpgid(o.pid); err == nil && group > 1 {
		_ = syscall.Kill(-group, syscall.SIGKILL)
	}
}
