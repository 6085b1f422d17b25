package builtin

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"runtime"
	"runtime/debug"
	"slices"

	"lintel/internal/door/dos"
	"lintel/internal/door/dos/drive"
	"lintel/internal/door/dos/kernel"
	"lintel/internal/door/dos/pc"
	"lintel/internal/door/dos/trace"
)

// Main runs the machine that Write described in the current folder, with the
// caller's line as descriptor 3, and gives the process's exit status.
func Main() int {
	// The machine is one goroutine with little garbage, and there is one for each caller.
	runtime.GOMAXPROCS(1)
	debug.SetGCPercent(25)
	m, err := readMachine()
	if err != nil {
		fmt.Fprintln(os.Stderr, "lintel: only the server runs this command, to start a DOS door:", err)
		return 1
	}
	host := newSocketHost()
	ended := run(m, host)
	result, err := json.Marshal(ended)
	if err = errors.Join(err, os.WriteFile(resultFile, result, 0o600)); err != nil {
		fmt.Fprintln(os.Stderr, "lintel: cannot store how the DOS program ended:", err)
		return 1
	}
	if ended.Stopped {
		return host.status()
	}
	return 0
}

func readMachine() (dos.Machine, error) {
	var m storedMachine
	text, err := os.ReadFile(machineFile)
	if err == nil {
		err = json.Unmarshal(text, &m)
	}
	m.Program.Path = string(m.Path)
	return m.Machine, err
}

func run(spec dos.Machine, host pc.Host) stored {
	dirs := map[byte]string{systemDir[0]: systemDir}
	for _, d := range spec.Drives {
		dirs[d.Letter] = d.Dir
	}
	drives, err := drive.Mount(dirs)
	if err != nil {
		return stored{Fault: "cannot open the door's folders as DOS drives: " + err.Error()}
	}
	defer drives.Close()
	drives.Select(spec.Start)
	drives.KeepTurns()
	var env []string
	for _, name := range slices.Sorted(maps.Keys(spec.Env)) {
		env = append(env, name+"="+spec.Env[name])
	}

	m := pc.New(host, pc.Options{Fossil: spec.Fossil, Mirror: spec.Mirror, Turns: drives})
	m.Trace.First = logLack
	errorlevel, err := kernel.New(m, drives, spec.Fossil).Run(spec.Program.Path, spec.Program.Tail, env)
	m.Finish()
	result := stored{Errorlevel: errorlevel, Stopped: errors.Is(err, ErrStopped), Screen: m.Screen(), Trace: m.Trace.Events()}
	if err != nil {
		result.Fault = err.Error()
	}
	return result
}

// logLack puts in the run's log what may keep a game from working.
func logLack(e trace.Event) {
	switch e.Kind {
	case trace.Unsupported:
		fmt.Fprintf(os.Stderr, "lintel: the built-in DOS does not provide %s; if the game fails, write \"dos\": {\"engine\": \"dosbox\"}\n", e.Name)
	case trace.BadCommand:
		fmt.Fprintf(os.Stderr, "lintel: a batch file ran %s, which is not there; put it in the game's folder, or correct the batch file\n", e.Name)
	}
}
