package home

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"syscall"
	"time"
)

// LockPackages keeps other processes from changing the installed packages until
// unlock is called. It calls waiting once if another has them. A home with no
// folder for packages has nothing to lock.
func (h Home) LockPackages(ctx context.Context, waiting func()) (unlock func(), err error) {
	dir, err := os.Open(h.Packages())
	if errors.Is(err, fs.ErrNotExist) {
		return func() {}, nil
	} else if err != nil {
		return nil, err
	}
	for first := true; ; first = false {
		err = syscall.Flock(int(dir.Fd()), syscall.LOCK_EX|syscall.LOCK_NB)
		if err == nil {
			return func() { dir.Close() }, nil
		} else if !errors.Is(err, syscall.EWOULDBLOCK) {
			return nil, errors.Join(err, dir.Close())
		}
		if first {
			waiting()
		}
		select {
		case <-ctx.Done():
			return nil, errors.Join(ctx.Err(), dir.Close())
		case <-time.After(50 * time.Millisecond):
		}
	}
}
