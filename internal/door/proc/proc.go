// Package proc starts a program in a session of its own, and ends it together
// with what it started.
package proc

import (
	"maps"
	"os/exec"
	"slices"
	"sync"
	"syscall"
	"time"
)

const (
	// Grace is the time that a game has to save after each signal.
	Grace = 3 * time.Second
	// What a door leaves running when it ends itself gets less, since the caller is waiting.
	leftoverGrace = 500 * time.Millisecond
	// killWait is how long to wait for a killed process, which may be stuck in the kernel.
	killWait = time.Second
)

// Exit says how a program ended.
type Exit struct {
	Status   int // 128+N for signal N
	Signaled bool
}

// family is a program's descendants, as far as they can be told.
type family interface {
	// signal reaches the program and each descendant once.
	signal(syscall.Signal)
	// left reports whether a descendant remains. The program itself has ended.
	left() bool
	// disown is called when the run is over.
	disown()
}

// A process has one set of children, so what is known of them is kept here.
var (
	mu      sync.Mutex
	running = map[*Process]bool{} // started and not yet stopped
	launch  = launchGroup         // Adopt replaces it

	hurry     = make(chan struct{}) // closed by KillAll
	hurryOnce sync.Once
)

// Process is a started program and its descendants.
type Process struct {
	pid    int
	family family
	// wrapper is set for a program that only SIGKILL may reach.
	wrapper bool
	// reaping is held to reap the program, and by whoever needs its pid to stay its own.
	reaping sync.Mutex
	exited  chan struct{}
	exit    Exit
	stop    sync.Once
}

// Start runs cmd, whose standard files must be *os.File or nil. Call Stop in
// the end, also if the program has exited.
func Start(cmd *exec.Cmd) (*Process, error) { return start(cmd, &Process{}, startPlain) }

// A forker does what cmd.Start does.
type forker func(cmd *exec.Cmd) error

func start(cmd *exec.Cmd, p *Process, fork forker) (*Process, error) {
	if cmd.SysProcAttr == nil {
		cmd.SysProcAttr = &syscall.SysProcAttr{}
	}
	cmd.SysProcAttr.Setsid = true
	mu.Lock()
	launcher := launch
	mu.Unlock()
	p.exited = make(chan struct{})
	if err := launcher(cmd, p, fork); err != nil {
		return nil, err
	}
	// Releasing closes os's descriptor for the process; p reaps it instead.
	_ = cmd.Process.Release()
	go p.wait()
	mu.Lock()
	running[p] = true
	mu.Unlock()
	if closed(hurry) {
		p.family.signal(syscall.SIGKILL)
	}
	return p, nil
}

func (p *Process) wait() {
	if awaitExit(p.pid) {
		p.reaping.Lock()
		defer p.reaping.Unlock()
	}
	defer close(p.exited)
	var status syscall.WaitStatus
	for {
		if _, err := syscall.Wait4(p.pid, &status, 0, nil); err != syscall.EINTR {
			break
		}
	}
	p.exit = Exit{Status: status.ExitStatus()}
	if status.Signaled() {
		p.exit = Exit{Status: 128 + int(status.Signal()), Signaled: true}
	}
}

// Exited is closed once the program itself has ended; its descendants may live on.
func (p *Process) Exited() <-chan struct{} { return p.exited }

// Exit waits for the program to end and says how it did.
func (p *Process) Exit() Exit {
	<-p.exited
	return p.exit
}

// Stop sends SIGHUP, SIGTERM and SIGKILL, Grace apart, and returns as soon as
// the program and its descendants are gone.
func (p *Process) Stop() {
	p.stop.Do(func() {
		p.end()
		p.family.disown()
		mu.Lock()
		defer mu.Unlock()
		delete(running, p)
	})
}

func (p *Process) end() {
	grace := Grace
	if closed(p.exited) {
		grace = leftoverGrace
	}
	if p.gone() {
		return
	}
	for _, sig := range []syscall.Signal{syscall.SIGHUP, syscall.SIGTERM} {
		if closed(hurry) {
			break
		}
		p.family.signal(sig)
		if p.awaitGone(grace) {
			return
		}
	}
	poll(Grace, hurry, p.kill)
}

// kill is one round of SIGKILL, and reports whether nothing is left. A process
// that was forking during one round leaves a child for the next.
func (p *Process) kill() bool {
	if p.gone() {
		return true
	}
	p.family.signal(syscall.SIGKILL)
	return false
}

// KillAll sends SIGKILL to every program and its descendants, and makes every
// Stop, in progress or to come, return at once.
func KillAll() {
	mu.Lock()
	left := slices.Collect(maps.Keys(running))
	hurryOnce.Do(func() { close(hurry) })
	mu.Unlock()
	poll(killWait, nil, func() bool {
		left = slices.DeleteFunc(left, (*Process).kill)
		return len(left) == 0
	})
}

// spares reports whether sig must pass the program itself by.
func (p *Process) spares(sig syscall.Signal) bool { return p.wrapper && sig != syscall.SIGKILL }

func (p *Process) gone() bool { return closed(p.exited) && !p.family.left() }

func (p *Process) awaitGone(limit time.Duration) bool {
	began := time.Now()
	select {
	case <-p.exited:
		return poll(limit-time.Since(began), hurry, p.gone)
	case <-time.After(limit):
	case <-hurry:
	}
	return false
}

// poll asks done, ever less often, until it says yes, limit has passed or cancel is closed.
func poll(limit time.Duration, cancel <-chan struct{}, done func() bool) bool {
	deadline := time.After(limit)
	for pause := time.Millisecond; !done(); pause = min(pause*3/2, 50*time.Millisecond) {
		select {
		case <-time.After(pause):
		case <-deadline:
			return false
		case <-cancel:
			return false
		}
	}
	return true
}

func closed(ch <-chan struct{}) bool {
	select {
	case <-ch:
		return true
	default:
		return false
	}
}
