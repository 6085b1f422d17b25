package sshd

import (
	"encoding/binary"

	"lintel/internal/terminal/caller"
)

// The payloads of RFC 4254's requests about a terminal.
type (
	ptyRequest struct {
		Term                      string
		Cols, Rows, Width, Height uint32
		Modes                     string
	}
	windowChange struct{ Cols, Rows, Width, Height uint32 }
)

func (r ptyRequest) info() caller.Info {
	info := caller.Info{Term: r.Term, Size: size(r.Cols, r.Rows), TTY: true, Modes: parseModes([]byte(r.Modes))}
	if r.Cols > 0 && r.Rows > 0 {
		info.Cell = caller.Pixels{Width: bounded(r.Width / r.Cols), Height: bounded(r.Height / r.Rows)}
	}
	return info
}

func size(cols, rows uint32) caller.Size {
	return caller.Size{Cols: bounded(cols), Rows: bounded(rows)}
}

// bounded makes a client's number fit any int.
func bounded(n uint32) int { return int(min(n, 1<<16)) }

// parseModes reads section 8's list as far as it is whole and known.
func parseModes(list []byte) caller.Modes {
	const entry, end, firstUndefined = 5, 0, 160
	modes := caller.Modes{}
	for ; len(list) >= entry && list[0] != end && list[0] < firstUndefined; list = list[entry:] {
		if value := binary.BigEndian.Uint32(list[1:]); value <= caller.NoKey {
			modes[caller.Mode(list[0])] = byte(value)
		}
	}
	return modes
}
