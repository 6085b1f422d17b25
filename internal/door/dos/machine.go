// Package dos describes the run of a DOS program in terms that both engines share.
// The engines are the packages builtin and dosbox.
package dos

import "time"

// The size of the DOS screen.
const (
	Cols = 80
	Rows = 25
)

// HoldKeys is how long keys are held for a game that waits in silence. A game empties
// its input as it starts, so they are otherwise held until its first output.
const HoldKeys = 2 * time.Second

// Drive is a host folder that DOS sees.
type Drive struct {
	Letter byte
	Dir    string
}

// Machine is a DOS computer that runs one program.
type Machine struct {
	Drives  []Drive
	Start   byte // the drive in whose root the program starts
	Program Program
	Env     map[string]string
	Cycles  string // for DOSBox: a count, "auto", "max", or empty for the default
	Fossil  bool
	// Mirror puts the screen and keyboard on COM1, for a Console and a Keyboard.
	// With it, the zero Program is a prompt.
	Mirror bool
}
