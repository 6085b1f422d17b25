package door

import (
	"golang.org/x/sys/unix"
	xterm "golang.org/x/term"

	"lintel/internal/config/manifest"
	"lintel/internal/terminal/caller"
)

var (
	editingKeys = map[caller.Mode]int{
		caller.InterruptKey: unix.VINTR, caller.QuitKey: unix.VQUIT, caller.KillKey: unix.VKILL, caller.EOFKey: unix.VEOF,
		caller.ReprintKey: unix.VREPRINT, caller.WordEraseKey: unix.VWERASE, caller.LiteralKey: unix.VLNEXT,
	}
	echoFlags = map[caller.Mode]termiosFlag{
		caller.Echo: unix.ECHO, caller.EchoErase: unix.ECHOE, caller.EchoKill: unix.ECHOK,
		caller.EchoNewline: unix.ECHONL, caller.EchoControl: unix.ECHOCTL, caller.EchoKillAll: unix.ECHOKE,
	}
)

// setMode gives a new PTY the caller's keys and echo, and the manifest's kind of line.
func setMode(fd int, l *Launch) error {
	mode, err := unix.IoctlGetTermios(fd, getTermios)
	if err != nil {
		return err
	}
	for name, value := range l.Modes {
		if index, ok := editingKeys[name]; ok && value == caller.NoKey {
			mode.Cc[index] = noKey
		} else if ok {
			mode.Cc[index] = value
		} else if value == 0 {
			mode.Lflag &^= echoFlags[name]
		} else {
			mode.Lflag |= echoFlags[name]
		}
	}
	mode.Cc[unix.VERASE] = l.eraseKey()
	// Nobody on a BBS means Ctrl-S to freeze a game. The keys go too, since curses turns IXON back on.
	mode.Iflag &^= unix.IXON
	mode.Cc[unix.VSTOP], mode.Cc[unix.VSTART] = noKey, noKey
	if l.Manifest.OutputEncoding == manifest.UTF8 {
		mode.Iflag |= unix.IUTF8
	}
	if err := unix.IoctlSetTermios(fd, setTermios, mode); err != nil || l.Manifest.TTYMode != manifest.Raw {
		return err
	}
	_, err = xterm.MakeRaw(fd)
	return err
}

// eraseKey is the byte that the door reads for Backspace.
func (l *Launch) eraseKey() byte {
	if l.emulated() {
		return '\b'
	}
	return l.Modes.Erase(l.Term)
}

// takesKeys reports whether a terminal is set up for typing now, and not for
// raw bytes. A cooked door may start a file transfer.
func takesKeys(fd int) bool {
	mode, err := unix.IoctlGetTermios(fd, getTermios)
	return err == nil && (mode.Lflag&(unix.ICANON|unix.ISIG) != 0 || mode.Iflag&unix.ICRNL != 0)
}
