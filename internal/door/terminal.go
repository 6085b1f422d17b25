package door

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
	xterm "golang.org/x/term"

	"lintel/internal/terminal/caller"
	"lintel/internal/terminal/wire"
)

// terminal is a line through a PTY.
type terminal struct {
	stream // the master
	// slave stays open here so that a door may close and reopen its terminal,
	// and so that the keys it leaves unread can be taken back.
	slave   *os.File
	cell    caller.Pixels
	afterCR bool
}

func openTerminal(cmd *exec.Cmd, l *Launch) (line, []*os.File, error) {
	master, slave, err := pty.Open()
	if err != nil {
		return nil, nil, fmt.Errorf("cannot open a PTY: %w", err)
	}
	if master, err = pollable(master); err != nil {
		slave.Close()
		return nil, nil, err
	}
	t := &terminal{stream: newStream(master), slave: slave, cell: l.Cell}
	t.resize(caller.Size{Cols: l.Call.Cols, Rows: l.Call.Rows})
	if err := setMode(int(slave.Fd()), l); err != nil {
		t.close()
		return nil, nil, err
	}
	cmd.Stdin, cmd.Stdout, cmd.Stderr = slave, slave, slave
	cmd.SysProcAttr.Setctty = true
	return t, nil, nil
}

// Write makes one Enter of CR LF and of CR NUL, unless the door wants raw bytes.
func (t *terminal) Write(p []byte) (int, error) {
	keys, afterCR := p, t.afterCR
	if (afterCR || bytes.IndexByte(p, '\r') >= 0) && t.takesKeys() {
		keys = make([]byte, 0, len(p))
		for _, b := range p {
			if !afterCR || b != '\n' && b != 0 {
				keys = append(keys, b)
			}
			afterCR = b == '\r'
		}
	}
	t.afterCR = bytes.HasSuffix(p, []byte("\r"))
	if _, err := wire.WriteAll(t.raw, keys); err != nil {
		return 0, err
	}
	return len(p), nil
}

// takesKeys asks the master, which has the slave's settings.
func (t *terminal) takesKeys() (takes bool) {
	_ = t.raw.Control(func(fd uintptr) { takes = takesKeys(int(fd)) }) // it can fail only once the door has gone
	return takes
}

// A terminal has no end of input, only a hang-up.
func (t *terminal) closeInput() {}

func (t *terminal) resize(s caller.Size) {
	// It can fail only once the door has gone.
	_ = t.raw.Control(func(fd uintptr) {
		_ = unix.IoctlSetWinsize(int(fd), unix.TIOCSWINSZ, &unix.Winsize{
			Col: uint16(s.Cols), Row: uint16(s.Rows),
			Xpixel: uint16(s.Cols * t.cell.Width), Ypixel: uint16(s.Rows * t.cell.Height),
		})
	})
}

func (t *terminal) close() []byte {
	defer closeAll(t.file, t.slave)
	// Raw mode releases a line that has no Enter yet.
	fd := int(t.slave.Fd())
	if _, err := xterm.MakeRaw(fd); err != nil {
		return nil
	}
	return readUnread(fd)
}
