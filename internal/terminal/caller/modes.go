package caller

import "lintel/internal/terminal/term"

// Mode is one of a terminal's settings, numbered as in section 8 of RFC 4254.
type Mode uint8

// The modes that Lintel passes on. The rest say how a line is processed, which is the manifest's choice.
const (
	InterruptKey Mode = 1
	QuitKey      Mode = 2
	EraseKey     Mode = 3
	KillKey      Mode = 4
	EOFKey       Mode = 5
	ReprintKey   Mode = 12
	WordEraseKey Mode = 13
	LiteralKey   Mode = 14

	Echo        Mode = 53
	EchoErase   Mode = 54
	EchoKill    Mode = 55
	EchoNewline Mode = 56
	EchoControl Mode = 60
	EchoKillAll Mode = 61
)

// NoKey is the value of a key mode that no key has.
const NoKey = 255

// Modes are the settings that a client has stated: a key's byte, or 0 or 1 for a flag.
type Modes map[Mode]byte

// Erase is the byte that the Backspace key sends, on a terminal of this name.
func (m Modes) Erase(termName string) byte {
	key, stated := m[EraseKey]
	switch {
	case term.IsSyncTERM(termName): // also through a jump host, whose own settings would be stated
		return '\b'
	case stated && key != 0 && key != NoKey:
		return key
	case term.IsBBS(termName):
		return '\b'
	}
	return 0x7f
}
