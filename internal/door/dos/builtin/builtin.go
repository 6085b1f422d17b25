// Package builtin runs Lintel's own DOS as a child process: what the server
// leaves for it in the run's folder, its main function, and what it leaves behind.
package builtin

import (
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"syscall"

	"lintel/internal/door/dos"
	"lintel/internal/door/dos/kernel"
	"lintel/internal/door/dos/pc"
	"lintel/internal/door/dos/trace"
)

// Command is the first argument that makes the lintel binary a DOS computer.
const Command = "dos-machine"

const (
	machineFile = "machine.json"
	resultFile  = "result.json"
	systemDir   = "Z" // the drive that has COMMAND.COM
	maxResult   = 1 << 20
)

// ErrStopped is the Err of a result when the program was ended from outside.
var ErrStopped = pc.ErrInterrupted

// errNoResult is mostly the Go runtime's failure to start within a door's caps.
var errNoResult = errors.New(`the built-in DOS died; it needs a "memory_mb" of 128 and a "max_processes" of 8 at least, if "sandbox" sets those`)

// storedMachine has the program's path as bytes too, since that is CP437 and JSON's strings are not.
type storedMachine struct {
	dos.Machine
	Path []byte
}

// Write fills dir, an empty private folder in which Main must start.
func Write(dir string, m dos.Machine) error {
	text, err := json.Marshal(storedMachine{m, []byte(m.Program.Path)})
	if err != nil {
		return err
	}
	return errors.Join(
		os.WriteFile(filepath.Join(dir, machineFile), text, 0o600),
		os.Mkdir(filepath.Join(dir, systemDir), 0o700),
		os.WriteFile(filepath.Join(dir, systemDir, "COMMAND.COM"), kernel.CommandCom(), 0o600),
	)
}

// Result is how a program ended, and what it did.
type Result struct {
	dos.Result
	Trace []trace.Event
}

// stored is a Result in its file.
type stored struct {
	Errorlevel byte
	Stopped    bool
	Fault      string
	Screen     []byte
	Trace      []trace.Event
}

// ReadResult reads the result from the folder of a machine that has stopped.
func ReadResult(dir string) Result {
	var s stored
	// Another process of the door's user could have put anything here.
	f, err := os.OpenFile(filepath.Join(dir, resultFile), os.O_RDONLY|syscall.O_NONBLOCK|syscall.O_NOFOLLOW, 0)
	if err == nil {
		defer f.Close()
		err = json.NewDecoder(io.LimitReader(f, maxResult)).Decode(&s)
	}
	r := Result{dos.Result{Errorlevel: int(s.Errorlevel), Screen: dos.ScreenText(s.Screen)}, s.Trace}
	switch {
	case err != nil:
		r.Err = errNoResult
	case s.Stopped:
		r.Err = ErrStopped
	case s.Fault != "":
		r.Err = errors.New(s.Fault)
	}
	return r
}
