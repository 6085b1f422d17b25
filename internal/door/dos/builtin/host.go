package builtin

import (
	"errors"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

const (
	lineFD = 3
	// niceness lets the server, and so every other caller's keys, go before a game that computes.
	niceness = 10
	// longWait is more than a tick, so only a game that has long been waiting asks for it.
	longWait = 100 * time.Millisecond
)

// socketHost is the real world: the server's end of the line, the clock and signals.
type socketHost struct {
	signals chan os.Signal
	tidy    bool // memory has been given back since the last output
}

func newSocketHost() *socketHost {
	h := &socketHost{signals: make(chan os.Signal, 1)}
	signal.Notify(h.signals, syscall.SIGHUP, syscall.SIGTERM, syscall.SIGINT)
	// On Linux niceness is a thread's, and only a process group names all threads.
	if unix.Getpgrp() == os.Getpid() {
		_ = unix.Setpriority(unix.PRIO_PGRP, 0, niceness) // it fails only if the server is nicer still
	}
	return h
}

func (*socketHost) Now() time.Time { return time.Now() }

func (h *socketHost) Interrupted() bool { return len(h.signals) > 0 }

// status is a shell's for a process that the signal has ended, or 0 if none came.
func (h *socketHost) status() int {
	if !h.Interrupted() {
		return 0
	}
	number, _ := (<-h.signals).(syscall.Signal)
	return 128 + int(number)
}

func (h *socketHost) Receive(p []byte, wait time.Duration) (n int, open bool) {
	if wait > longWait && !h.tidy {
		debug.FreeOSMemory()
		h.tidy = true
	}
	ready := []unix.PollFd{{Fd: lineFD, Events: unix.POLLIN}}[:min(len(p), 1)]
	if wait > 0 && !poll(ready, wait) || len(p) == 0 {
		return 0, true
	}
	n, _, err := unix.Recvfrom(lineFD, p, unix.MSG_DONTWAIT)
	return max(n, 0), n > 0 || errors.Is(err, unix.EAGAIN) || errors.Is(err, unix.EINTR)
}

// poll reports whether a descriptor became ready in time.
func poll(fds []unix.PollFd, wait time.Duration) bool {
	n, _ := unix.Poll(fds, int((wait+time.Millisecond-1)/time.Millisecond)) // a signal only cuts the wait short
	return n > 0
}

// Send waits for a caller who is slow, but not past a signal.
func (h *socketHost) Send(p []byte) {
	const patience = 100 * time.Millisecond
	for h.tidy = false; len(p) > 0; {
		n, err := unix.SendmsgN(lineFD, p, nil, nil, unix.MSG_DONTWAIT)
		switch {
		case err == nil:
			p = p[n:]
		case h.Interrupted(), !errors.Is(err, unix.EAGAIN) && !errors.Is(err, unix.EINTR):
			return
		default:
			poll([]unix.PollFd{{Fd: lineFD, Events: unix.POLLOUT}}, patience)
		}
	}
}
