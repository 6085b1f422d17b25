package door

import (
	"errors"
	"os"
	"syscall"

	"lintel/internal/door/dos"
	"lintel/internal/door/dos/builtin"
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
	if errors.Is(result.Err, builtin.ErrStopped) && exit.Status == 0 {
		// The machine outlives the hang-up's signal just to leave its screen behind.
		exit = Exit{Status: 128 + int(syscall.SIGHUP), Crashed: true}
	}
	return dosExit(exit, result.Result, s.launch.Log)
}
