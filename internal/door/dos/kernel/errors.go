package kernel

import (
	"errors"
	"time"

	"lintel/internal/door/dos/drive"
	"lintel/internal/door/dos/x86"
)

// The codes that are not about files.
const (
	blocksDestroyed drive.Error = 7
	noMemory        drive.Error = 8
	invalidBlock    drive.Error = 9
	badEnvironment  drive.Error = 10
	badFormat       drive.Error = 11
)

// waitError is no failure: the call must be made again once there is some input.
type waitError string

func (e waitError) Error() string { return "waiting for " + string(e) }

func describe(err error) string {
	switch code(err) {
	case noMemory:
		return "it needs more than 640 KB of memory"
	case badFormat:
		return "it is damaged, or no DOS program"
	case badEnvironment:
		return "its variables are too long"
	}
	return err.Error()
}

func code(err error) drive.Error {
	c := drive.AccessDenied
	errors.As(err, &c)
	return c
}

// answer ends a call that tells of failure by the carry flag.
func (k *Kernel) answer(function byte, err error) {
	var wait waitError
	if errors.As(err, &wait) {
		k.Again(string(wait))
		return
	}
	if k.ReturnFlag(x86.Carry, err != nil); err == nil {
		return
	}
	k.lastError = code(err)
	k.AX.Set(uint16(k.lastError))
	// The calls of DOS 2 give only the codes of DOS 2, and leave the true one for function 59h.
	if k.lastError > drive.NoMoreFiles && function < 0x5a {
		k.AX.Set(uint16(drive.AccessDenied))
	}
}

// extendedError gives the last error with its class, the action that DOS advises and where it lay.
func (k *Kernel) extendedError() {
	class, action, locus := byte(7), byte(4), byte(1) // the program's own fault; give up; unknown
	switch k.lastError {
	case 0:
		class, action, locus = 0, 0, 0
	case drive.FileNotFound, drive.PathNotFound, drive.InvalidDrive, drive.NoMoreFiles:
		class, action, locus = 8, 3, 2
	case drive.AccessDenied, drive.CurrentDirectory:
		class, action, locus = 3, 3, 2
	case drive.SharingViolation, drive.LockViolation:
		class, action, locus = 10, 2, 2
	case drive.FileExists:
		class, action, locus = 12, 3, 2
	case drive.TooManyFiles, drive.SharingBufferFull, drive.DiskFull:
		class = 1
	case noMemory:
		class, locus = 1, 5
	}
	k.AX.Set(uint16(k.lastError))
	k.BX.SetBytes(class, action)
	k.CX.SetHi(locus)
}

// longestRetry ends the retries, which double from a millisecond.
const longestRetry = 64 * time.Millisecond

// patiently tries again while another node is in the way, as SHARE does. Many games count on that, and never retry.
func (k *Kernel) patiently(try func() error) error {
	for pause := time.Millisecond; ; pause *= 2 {
		err := try()
		if pause > longestRetry || !errors.Is(err, drive.SharingViolation) && !errors.Is(err, drive.LockViolation) {
			return err
		}
		k.Rest(pause)
	}
}
