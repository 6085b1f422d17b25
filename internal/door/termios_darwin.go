package door

import "golang.org/x/sys/unix"

const getTermios, setTermios = unix.TIOCGETA, unix.TIOCSETA

// noKey is _POSIX_VDISABLE.
const noKey = 0xff

type termiosFlag = uint64
