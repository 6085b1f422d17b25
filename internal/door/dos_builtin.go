package door

import (
	"errors"
	"fmt"
	"os"

	"lintel/internal/door/dos"
	"lintel/internal/door/dos/builtin"
	"lintel/internal/door/dos/pc"
)

// builtinSerial is the built-in engine's COM1, which is a socket that it inherits.
type builtinSerial struct {
	socket
	launch *Launch
}

func openBuiltin(l *Launch, machine dos.Machine, com1 *os.File) (serial, error) {
	if err := builtin.Write(l.DOSDir(), machine); err != nil {
		return nil, err
	}
	return builtinSerial{socket{newStream(com1)}, l}, nil
}

// A serial line has no end of input: the machine would take one for lost carrier.
func (s builtinSerial) closeInput() {}

func (s builtinSerial) conclude(exit Exit) Exit {
	result := builtin.ReadResult(s.launch.DOSDir())
	if s.launch.Traced != nil {
		s.launch.Traced(result.Trace)
	}
	if errors.Is(result.Err, builtin.ErrStopped) {
		exit.Crashed = true // the machine outlived its signal just to leave its screen behind
	}
	exit = dosExit(exit, result.Result, s.launch.Log)
	// A DOS extender mostly gives up by itself, with words that do not name the cure.
	if exit.Status != 0 && !exit.Crashed && s.launch.Setup == nil && ProtectedMode(s.launch.Manifest) {
		fmt.Fprintln(s.launch.Log, "lintel:", pc.ErrProtectedMode)
	}
	return exit
}
