package door

import "golang.org/x/sys/unix"

const getTermios, setTermios = unix.TCGETS, unix.TCSETS

// noKey is _POSIX_VDISABLE.
const noKey = 0

type termiosFlag = uint32
