package door

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"time"

	"lintel/internal/config/manifest"
	"lintel/internal/door/dos"
	"lintel/internal/door/dos/builtin"
	"lintel/internal/door/dos/dosbox"
)

// DOSGrace is the time that a DOS game has to notice dropped carrier and exit.
// Some do not look during a pause, and the signal that follows saves nothing.
const DOSGrace = 10 * time.Second

// DOSScreenHeading is the line of a log above the DOS screen, if that was not blank.
const DOSScreenHeading = "lintel: the DOS screen at the end:"

// serial is a line through an engine's COM1.
type serial interface {
	line
	modem
	emulated
}

// runEngine makes cmd run the engine in place of the game.
func (l *Launch) runEngine(cmd *exec.Cmd, engine manifest.Engine) error {
	cmd.Path, cmd.Dir = l.Lintel, l.DOSDir()
	// A nil environment would be the server's own.
	cmd.Args, cmd.Env = []string{l.Lintel, builtin.Command}, []string{}
	if engine == manifest.EngineDOSBox {
		path, err := dosbox.Find()
		if err != nil {
			return err
		}
		cmd.Args, cmd.Env = dosbox.Command(l.Lintel, path, cmd.Dir)
	}
	if zone, set := boardZone(); set {
		cmd.Env = append(cmd.Env, "TZ="+zone)
	}
	return nil
}

func openSerial(cmd *exec.Cmd, l *Launch) (line, []*os.File, error) {
	engine := DOSEngine(l.Manifest)
	if err := l.runEngine(cmd, engine); err != nil {
		return nil, nil, err
	}
	machine, err := l.DOSMachine()
	if err != nil {
		return nil, nil, err
	}
	ours, theirs, err := socketPair()
	if err != nil {
		return nil, nil, err
	}
	open := openBuiltin
	if engine == manifest.EngineDOSBox {
		open = openDOSBox
	}
	s, err := open(l, machine, ours)
	if err != nil {
		closeAll(ours, theirs)
		return nil, nil, err
	}
	cmd.ExtraFiles = []*os.File{theirs}
	if l.Setup != nil {
		return &console{serial: s, screen: dos.NewConsole(l.Call.Cols, l.Call.Rows)}, cmd.ExtraFiles, nil
	}
	return s, cmd.ExtraFiles, nil
}

// dosExit replaces the engine's exit with the DOS program's, and logs its screen.
func dosExit(engine Exit, result dos.Result, log io.Writer) Exit {
	if result.Screen != "" {
		fmt.Fprint(log, DOSScreenHeading+"\n", result.Screen)
	}
	switch {
	case result.Err == nil:
		return Exit{Status: result.Errorlevel}
	case engine.Crashed:
		return engine
	}
	fmt.Fprintln(log, "lintel:", result.Err)
	return Exit{Status: max(engine.Status, 1), Crashed: true, Cause: result.Err.Error()}
}
