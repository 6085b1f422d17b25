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
	"lintel/internal/door/dos"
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

func checkDOSBox(e *facts) []Finding {
	const cure = "apt install dosbox, or brew install dosbox-staging"
	path, err := dos.Find()
	needy := e.slugs(func(m *manifest.Manifest) bool { return isDOS(m) && !m.DOS.Optional })
	switch {
	case err == nil:
		return e.checkDOSStarts(path, needy != "")
	case needy != "":
		return found(Error, cure, "DOSBox is not on PATH, so these doors do not start: %s", needy)
	case e.slugs(isDOS) != "":
		return found(Note, cure, "DOSBox is not on PATH, so these doors are not listed: %s", e.slugs(isDOS))
	}
	return ok("not installed, and no door needs it")
}

func (e *facts) checkDOSStarts(path string, needed bool) []Finding {
	var box *manifest.Sandbox
	cure := "reinstall it, or put another DOSBox first on PATH; see docs/sysops/dos.md"
	if e.slugs(func(m *manifest.Manifest) bool { return isDOS(m) && e.isolated(m) }) != "" && sandbox.Works() == nil {
		box, path = &manifest.Sandbox{Mode: manifest.SandboxIsolated, FailClosed: true}, path+", isolated,"
		cure = "install a DOSBox under /usr, where isolated doors see its files, and put it first on PATH; see docs/sysops/dos.md"
	}
	err := tryDOS(e.Options.Lintel, box)
	switch {
	case err == nil:
		return ok("%s ran a DOS program", path)
	case needed:
		return found(Error, cure, "%s cannot run a DOS program: %v", path, err)
	}
	return found(Warning, cure, "%s cannot run a DOS program: %v", path, err)
}

// tryDOS starts the probe as any DOS door is started, in a home of its own.
func tryDOS(lintel string, box *manifest.Sandbox) error {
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
	m := &manifest.Manifest{ID: "probe", Slug: "probe", Runtime: manifest.RuntimeDOS, Command: "PROBE.BAT", WorkingDir: game, DOS: &manifest.DOS{Fossil: true}}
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
	tail := smoke.LogTail(logPath)
	return fmt.Errorf("nothing came on COM1, and its log ends %q", strings.Join(tail[max(0, len(tail)-3):], " / "))
}
