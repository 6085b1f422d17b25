package drive

import (
	"slices"

	"golang.org/x/sys/unix"
)

const maxLocks = 1024

type region struct{ start, length int64 }

func (r region) overlaps(other region) bool {
	return max(r.start, other.start) < min(r.start+r.length, other.start+other.length)
}

// Lock keeps every other handle from a region, which may lie beyond the end. It does not wait.
func (f *File) Lock(at, length uint32) error {
	r := region{int64(at), int64(length)}
	switch {
	case f.host == nil:
		return InvalidHandle
	case slices.ContainsFunc(f.locks, r.overlaps):
		return LockViolation
	case f.set.locks == maxLocks:
		return SharingBufferFull
	}
	if length > 0 {
		defer f.set.takeTurn(f.drive)()
		if err := markAlone(f.host, r.start, r.length); err != nil {
			return err
		}
	}
	f.locks = append(f.locks, r)
	f.set.locks++
	return nil
}

// Unlock frees a region exactly as it was locked.
func (f *File) Unlock(at, length uint32) error {
	r := region{int64(at), int64(length)}
	i := slices.Index(f.locks, r)
	if i < 0 {
		return LockViolation
	}
	if length > 0 {
		if err := setMark(f.host, unix.F_UNLCK, r.start, r.length); err != nil {
			return err
		}
	}
	f.locks = slices.Delete(f.locks, i, i+1)
	f.set.locks--
	return nil
}
