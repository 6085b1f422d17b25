package door

import (
	"errors"
	"maps"
	"path/filepath"
	"strconv"

	"lintel/internal/config/manifest"
	"lintel/internal/door/dos"
	"lintel/internal/door/dos/dosbox"
	"lintel/internal/door/dos/drive"
	"lintel/internal/door/dropfile"
)

const dosNodeDir = `D:\`

// DOSEngine is what runs a DOS door here. One that names no engine keeps
// DOSBox where that is installed, since it was set up and tried on it.
func DOSEngine(m *manifest.Manifest) manifest.Engine {
	if m.DOS.Engine != "" {
		return m.DOS.Engine
	}
	if _, err := dosbox.Find(); err == nil {
		return manifest.EngineDOSBox
	}
	return manifest.EngineBuiltin
}

// RunsOn reports whether m is a DOS door that the engine runs here.
func RunsOn(m *manifest.Manifest, engine manifest.Engine) bool {
	return m.Runtime == manifest.RuntimeDOS && DOSEngine(m) == engine
}

// NeedsDOSBox reports whether a door cannot work without DOSBox.
func NeedsDOSBox(m *manifest.Manifest) bool {
	if m.Runtime != manifest.RuntimeDOS {
		return false
	}
	if m.DOS.Engine != "" {
		return m.DOS.Engine == manifest.EngineDOSBox
	}
	return ProtectedMode(m)
}

// ProtectedMode reports whether a DOS door's program leaves real mode.
func ProtectedMode(m *manifest.Manifest) bool {
	program, err := dos.Locate(m.WorkingDir, m.Command)
	return err == nil && dos.ProtectedMode(program)
}

// DOSDir is where the engine starts. It holds what the engine is told and
// what it leaves behind, for one run.
func (l *Launch) DOSDir() string { return l.NodeDir() + ".dos" }

// DOSDrives are the host folders that a DOS door sees. With DOSDir, the lintel
// binary and any DOSBox, they are all that its process needs.
func (l *Launch) DOSDrives() []dos.Drive {
	m := l.Manifest
	drives := []dos.Drive{{Letter: 'C', Dir: m.WorkingDir}, {Letter: 'D', Dir: l.NodeDir()}}
	if m.Uses("data_dir") {
		drives = append(drives, dos.Drive{Letter: 'E', Dir: l.DataDir()})
	}
	if m.Uses("user_dir") {
		drives = append(drives, dos.Drive{Letter: 'F', Dir: l.UserDir()})
	}
	return drives
}

// dosValues puts the tokens' values in DOS terms.
func dosValues(v manifest.Values) manifest.Values {
	v.Handle = dos.Word(v.Handle)
	v.DropfileDir, v.ManifestDir, v.DataDir, v.UserDir = dosNodeDir, `C:\`, `E:\`, `F:\`
	for format := range v.Dropfiles {
		v.Dropfiles[format] = dosNodeDir + dropfile.Name(format)
	}
	return v
}

// DOSMachine is the computer that a DOS door runs on.
func (l *Launch) DOSMachine() (dos.Machine, error) {
	m := l.Manifest
	if m.Uses("lintel") || m.Uses("manifest_dir") && filepath.Dir(m.File) != m.WorkingDir {
		return dos.Machine{}, errors.New(`args: {lintel} and {manifest_dir} name host paths that DOS cannot see; put the file in working_dir and write C:\NAME`)
	}
	program, err := l.dosProgram()
	machine := dos.Machine{
		Drives: l.DOSDrives(), Start: 'C', Program: program,
		Env: map[string]string{}, Cycles: m.DOS.Cycles, Fossil: m.DOS.Fossil,
	}
	if l.Setup != nil {
		machine.Mirror, machine.Fossil = true, false // the mirror has the port
	} else if m.StartsInNodeDir() {
		machine.Start = 'D'
	}
	maps.Copy(machine.Env, m.Env)
	if l.HasCaller() {
		machine.Env["LINTEL_NODE"] = strconv.Itoa(l.Call.Node)
	}
	for _, d := range m.Dropfiles {
		if d.Format == manifest.BBSDevDRP && d.ExposePath == manifest.ExposeEnv {
			machine.Env[bbsDevVariable] = dosNodeDir + dropfile.Name(d.Format)
		}
	}
	return machine, err
}

func (l *Launch) dosProgram() (dos.Program, error) {
	m, shortName := l.Manifest, drive.ShortName
	if DOSEngine(m) == manifest.EngineDOSBox {
		shortName = dosbox.ShortName
	}
	switch {
	case l.Setup == nil:
		return dos.NewProgram(m.WorkingDir, m.Command, l.Args(), shortName)
	case l.Setup.Program == "":
		return dos.Program{}, nil
	default:
		return dos.NewProgram(m.WorkingDir, l.Setup.Program, l.Setup.Args, shortName)
	}
}
