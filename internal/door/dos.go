package door

import (
	"errors"
	"maps"
	"path/filepath"
	"strconv"

	"lintel/internal/config/manifest"
	"lintel/internal/door/dos"
	"lintel/internal/door/dropfile"
)

const dosNodeDir = `D:\`

// DOSDir is where DOSBox starts. It holds the configuration and Lintel's DOS
// programs, for one run.
func (l *Launch) DOSDir() string { return l.NodeDir() + ".dos" }

// DOSDrives are the host folders that a DOS door sees. With DOSDir, dos.Find
// and the lintel binary, they are all that its process needs.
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
	return machine, err
}

func (l *Launch) dosProgram() (dos.Program, error) {
	switch m := l.Manifest; {
	case l.Setup == nil:
		return dos.NewProgram(m.WorkingDir, m.Command, l.Args())
	case l.Setup.Program == "":
		return dos.Program{}, nil
	default:
		return dos.NewProgram(m.WorkingDir, l.Setup.Program, l.Setup.Args)
	}
}
