package term

// Control bytes.
const (
	bel      = 0x07
	shiftOut = 0x0e
	shiftIn  = 0x0f
	can      = 0x18
	sub      = 0x1a
	esc      = 0x1b
	del      = 0x7f
)

// place is where a stream stands in the grammar of escape sequences (ECMA-48).
type place uint8

const (
	inText         place = iota
	afterEscape          // ESC
	inIntermediate       // ESC and a byte such as "("
	inCSI                // ESC [
	inString             // ESC ], ESC P and their like, until ST or BEL
	afterStringEsc       // an ESC inside a string, most likely the start of ST
)

func opensString(b byte) bool { return b == ']' || b == 'P' || b == '_' || b == '^' || b == 'X' }

func endsCSI(b byte) bool { return b >= '@' && b <= '~' }
