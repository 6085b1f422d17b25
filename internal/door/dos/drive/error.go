package drive

import (
	"errors"
	"fmt"
	"syscall"
)

// Error is a DOS error code. The methods of Set and File return no other kind.
type Error uint16

// The codes, as INT 21h returns them.
const (
	InvalidFunction   Error = 1
	FileNotFound      Error = 2
	PathNotFound      Error = 3
	TooManyFiles      Error = 4
	AccessDenied      Error = 5
	InvalidHandle     Error = 6
	InvalidAccess     Error = 12
	InvalidDrive      Error = 15
	CurrentDirectory  Error = 16
	NotSameDevice     Error = 17
	NoMoreFiles       Error = 18
	SharingViolation  Error = 32
	LockViolation     Error = 33
	SharingBufferFull Error = 36
	DiskFull          Error = 39
	FileExists        Error = 80
)

var errorText = [...]string{
	InvalidFunction:   "Invalid function",
	FileNotFound:      "File not found",
	PathNotFound:      "Path not found",
	TooManyFiles:      "Too many open files",
	AccessDenied:      "Access denied",
	InvalidHandle:     "Invalid handle",
	InvalidAccess:     "Invalid access code",
	InvalidDrive:      "Invalid drive specification",
	CurrentDirectory:  "Attempt to remove current directory",
	NotSameDevice:     "Not same device",
	NoMoreFiles:       "No more files",
	SharingViolation:  "Sharing violation",
	LockViolation:     "Lock violation",
	SharingBufferFull: "Sharing buffer overflow",
	DiskFull:          "Insufficient disk space",
	FileExists:        "File exists",
}

func (e Error) Error() string {
	if int(e) < len(errorText) && errorText[e] != "" {
		return errorText[e]
	}
	return fmt.Sprintf("DOS error %d", uint16(e))
}

// fromHost gives the Error that is nearest to one of the host's, and nil for nil.
func fromHost(err error) error {
	if err == nil {
		return nil
	}
	var errno syscall.Errno
	if !errors.As(err, &errno) {
		return AccessDenied
	}
	switch errno {
	case syscall.ENOENT:
		return FileNotFound
	case syscall.ENOTDIR:
		return PathNotFound
	case syscall.EMFILE, syscall.ENFILE:
		return TooManyFiles
	case syscall.ENOSPC, syscall.EDQUOT, syscall.EFBIG:
		return DiskFull
	case syscall.ENOLCK:
		return SharingBufferFull
	case syscall.EXDEV:
		return NotSameDevice
	}
	return AccessDenied
}
