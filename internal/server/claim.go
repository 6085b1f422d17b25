package server

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"sync"
	"syscall"
	"time"

	"lintel/internal/board/upkeep"
	"lintel/internal/files/home"
)

const (
	// pulse is how often the server notes that it is alive, which dates the runs that a crash cuts short.
	pulse = 15 * time.Second
	// A server that was killed a moment ago may not have let go yet.
	claimPatience = 500 * time.Millisecond
)

// claimed holds the files that this process has locked. It must not open one
// again, since closing any descriptor of a file drops the lock.
var claimed struct {
	sync.Mutex
	files []os.FileInfo
}

func claimedHere(path string) bool {
	info, err := os.Stat(path)
	return err == nil && slices.ContainsFunc(claimed.files, func(f os.FileInfo) bool { return os.SameFile(f, info) })
}

// claimHome makes this process the home's only server until release is called or it dies.
func claimHome(h home.Home) (release func(), err error) {
	if err := h.Create(); err != nil {
		return nil, err
	}
	claimed.Lock()
	defer claimed.Unlock()
	path := upkeep.ServerFile(h)
	if claimedHere(path) {
		return nil, errServed(h, os.Getpid())
	}
	f, err := os.OpenFile(path, os.O_CREATE|os.O_RDWR, 0o600)
	if err != nil {
		return nil, fmt.Errorf("cannot claim the home: %w", err)
	}
	info, err := f.Stat()
	if err == nil {
		err = lockServerFile(h, f)
	}
	if err != nil {
		f.Close()
		return nil, err
	}
	claimed.files = append(claimed.files, info)
	stop := make(chan struct{})
	var beating sync.WaitGroup
	beating.Go(func() { beat(path, stop) })
	return sync.OnceFunc(func() {
		close(stop)
		beating.Wait()
		claimed.Lock()
		defer claimed.Unlock()
		claimed.files = slices.DeleteFunc(claimed.files, func(f os.FileInfo) bool { return os.SameFile(f, info) })
		f.Close()
	}), nil
}

func lockServerFile(h home.Home, f *os.File) error {
	for began := time.Now(); ; time.Sleep(10 * time.Millisecond) {
		err := syscall.FcntlFlock(f.Fd(), syscall.F_SETLK, &syscall.Flock_t{Type: syscall.F_WRLCK})
		switch {
		case err == nil:
			return nil
		case !errors.Is(err, syscall.EAGAIN) && !errors.Is(err, syscall.EACCES):
			return fmt.Errorf("cannot lock %s (%w); keep the home on a file system that has locks", f.Name(), err)
		case time.Since(began) > claimPatience:
			pid, _ := holder(f)
			return errServed(h, pid)
		}
	}
}

func errServed(h home.Home, pid int) error {
	who := fmt.Sprint("pid ", pid)
	if pid <= 0 {
		who = "in another container or on another machine"
	}
	return fmt.Errorf("another server (%s) is already using the home %s; stop it first, or choose another home with --home", who, h.Dir)
}

func holder(f *os.File) (pid int, held bool) {
	lock := syscall.Flock_t{Type: syscall.F_WRLCK}
	err := syscall.FcntlFlock(f.Fd(), syscall.F_GETLK, &lock)
	return int(lock.Pid), err == nil && lock.Type != syscall.F_UNLCK
}

func beat(path string, stop <-chan struct{}) {
	tick := time.NewTicker(pulse)
	defer tick.Stop()
	for {
		select {
		case <-stop:
			return
		case now := <-tick.C:
			_ = os.Chtimes(path, now, now) // a missed beat only dates a crash earlier
		}
	}
}

// Serving reports whether a server, in this process or another, is using the home.
func Serving(h home.Home) bool {
	claimed.Lock()
	defer claimed.Unlock()
	path := upkeep.ServerFile(h)
	if claimedHere(path) {
		return true
	}
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer f.Close()
	_, held := holder(f)
	return held
}
