package door

import (
	"errors"
	"slices"

	"lintel/internal/config/manifest"
	"lintel/internal/door/dos"
	"lintel/internal/door/dos/dosbox"
	"lintel/internal/door/sandbox"
)

// newBox works out what the run needs of the host, for a launch that has a sandbox.
func (l *Launch) newBox() (*sandbox.Box, error) {
	m := l.Manifest
	spec := sandbox.Spec{
		Sandbox: *l.Sandbox, Home: l.Home, Lintel: l.Lintel, WorkingDir: m.WorkingDir,
		Programs: []string{m.Command}, RunDirs: []string{l.NodeDir()}, Storage: l.LastingDirs(), DataDir: l.DataDir(), Hosts: l.hosts(),
	}
	spec.OwnRead = slices.Concat(spec.OwnRead, l.hostDirs())
	if m.Runtime == manifest.RuntimeDOS {
		spec.Programs, spec.RunDirs = []string{l.Lintel}, append(spec.RunDirs, l.DOSDir())
		if DOSEngine(m) == manifest.EngineDOSBox {
			path, err := dosbox.Find()
			if err != nil {
				return nil, err
			}
			spec.Programs = append(spec.Programs, path)
		}
		// The game is not among the programs, which are read-only: many keep their settings in their own file.
		if l.Setup == nil {
			if _, err := dos.Locate(m.WorkingDir, m.Command); err != nil {
				return nil, err
			}
		}
	} else if m.Uses("lintel") {
		spec.Programs = append(spec.Programs, l.Lintel)
	}
	return sandbox.New(spec)
}

// CheckSandbox says why the launch's sandbox could not be set up. It changes nothing.
func (l *Launch) CheckSandbox() error {
	if !sandbox.Confines(l.Sandbox) {
		return nil
	}
	_, err := l.newBox()
	return err
}

// BwrapArgv gives the bubblewrap command line of an isolated launch, as
// sandbox.Box.Argv describes it. It starts and writes nothing.
func (l *Launch) BwrapArgv() ([]string, error) {
	if l.Sandbox == nil || l.Sandbox.Mode != manifest.SandboxIsolated {
		return nil, errors.New("the door is not isolated")
	}
	box, err := l.newBox()
	if err != nil {
		return nil, err
	}
	cmd := l.command()
	if l.Manifest.Runtime == manifest.RuntimeDOS {
		if err := l.runEngine(cmd, DOSEngine(l.Manifest)); err != nil {
			return nil, err
		}
	}
	return box.Argv(cmd)
}
