package doctor

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/door/dos/dosbox"
	"lintel/internal/door/sandbox"
	"lintel/internal/files/home"
	"lintel/internal/sysop/smoke"
)

const (
	// dosProbe speaks on COM1 only if it was started in its own folder.
	dosProbe    = "@if exist PROBE.BAT echo " + dosGreeting + ">COM1\r\n"
	dosGreeting = "ready"
	dosPatience = 30 * time.Second
)

func isDOS(m *manifest.Manifest) bool { return m.Runtime == manifest.RuntimeDOS }

func checkBuiltinDOS(e *facts) []Finding {
	return e.checkDOSStarts(manifest.EngineBuiltin, "the built-in DOS", e.probeSandbox(manifest.EngineBuiltin),
		"check that "+e.Options.Lintel+" may be run by the doors' user; see docs/sysops/dos.md")
}

func checkDOSBox(e *facts) []Finding {
	path, err := dosbox.Find()
	if err != nil {
		return e.missDOSBox()
	}
	box, cure := e.probeSandbox(manifest.EngineDOSBox), "reinstall it, or put another DOSBox first on PATH; see docs/sysops/dosbox.md"
	if box != nil {
		cure = "install a DOSBox under /usr, where isolated doors see its files, and put it first on PATH; see docs/sysops/dosbox.md"
	}
	return e.checkDOSStarts(manifest.EngineDOSBox, path, box, cure)
}

func (e *facts) missDOSBox() []Finding {
	const cure = "apt install dosbox, or brew install dosbox-staging"
	if needy := e.slugs(func(m *manifest.Manifest) bool { return door.NeedsDOSBox(m) && !m.DOS.Optional }); needy != "" {
		return found(Error, cure, "DOSBox is not on PATH, so these doors do not start: %s", needy)
	}
	if hidden := e.slugs(door.NeedsDOSBox); hidden != "" {
		return found(Note, cure, "DOSBox is not on PATH, so these doors are not listed: %s", hidden)
	}
	return ok("not installed, and no door needs it")
}

// probeSandbox isolates an engine's probe if a door on that engine is isolated.
func (e *facts) probeSandbox(engine manifest.Engine) *manifest.Sandbox {
	if e.slugs(func(m *manifest.Manifest) bool { return door.RunsOn(m, engine) && e.isolated(m) }) == "" || sandbox.Works() != nil {
		return nil
	}
	return &manifest.Sandbox{Mode: manifest.SandboxIsolated, FailClosed: true}
}

func (e *facts) checkDOSStarts(engine manifest.Engine, name string, box *manifest.Sandbox, cure string) []Finding {
	if box != nil {
		name += ", isolated,"
	}
	err := tryDOS(e.Options.Lintel, engine, box)
	if err == nil {
		return ok("%s ran a DOS program", name)
	}
	level := Warning
	if e.slugs(func(m *manifest.Manifest) bool { return door.RunsOn(m, engine) && !m.DOS.Optional }) != "" {
		level = Error
	}
	return found(level, cure, "%s cannot run a DOS program: %v", name, err)
}

// tryDOS starts the probe as any DOS door is started, in a home of its own.
func tryDOS(lintel string, engine manifest.Engine, box *manifest.Sandbox) error {
	dir, err := os.MkdirTemp("", "lintel-doctor-")
	if err != nil {
		return err
	}
	defer door.RemoveTree(dir) //nolint:errcheck // it is a temporary folder
	h, game := home.Home{Dir: dir, Doors: filepath.Join(dir, "doors")}, filepath.Join(dir, "game")
	if err := errors.Join(h.Create(), os.Mkdir(game, 0o755), os.WriteFile(filepath.Join(game, "PROBE.BAT"), []byte(dosProbe), 0o644)); err != nil {
		return err
	}
	logPath := filepath.Join(dir, "probe.log")
	log := door.NewLog(logPath, 0)
	defer log.Close()
	m := &manifest.Manifest{ID: "probe", Slug: "probe", Runtime: manifest.RuntimeDOS, Command: "PROBE.BAT", WorkingDir: game, DOS: &manifest.DOS{Engine: engine, Fossil: true}}
	run, err := door.Start(&door.Launch{Manifest: m, Sandbox: box, Home: h, Lintel: lintel, Log: log})
	if err != nil {
		return err
	}
	var said strings.Builder
	var listening sync.WaitGroup
	listening.Go(func() { run.Output(&said) })
	select {
	case <-run.Exited():
	case <-time.After(dosPatience):
	}
	run.Stop()
	listening.Wait()
	run.Close()
	if err := run.Clear(); err != nil || strings.Contains(said.String(), dosGreeting) {
		return err
	}
	tail := smoke.LogTail(logPath, m)
	return fmt.Errorf("nothing came on COM1, and its log ends %q", strings.Join(tail[max(0, len(tail)-3):], " / "))
}
