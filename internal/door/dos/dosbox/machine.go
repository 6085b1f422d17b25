package dosbox

import (
	"cmp"
	_ "embed" // for the launcher and the mirror
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"lintel/internal/door/dos"
	"lintel/internal/door/dos/fossil"
)

//go:embed launcher.bin
var launcher []byte

//go:embed mirror.bin
var mirror []byte

const (
	// defaultCycles is about a 486. A door that polls costs host time in proportion.
	defaultCycles = "10000"
	// maxEnv keeps the variables within the environment of DOSBox's shell.
	maxEnv = 600

	configFile = "dosbox.conf"
	toolDrive  = 'Y' // Lintel's own DOS programs
)

// Write fills dir, an empty private folder, for Command. The machine sends
// token on COM1 before it starts the program.
func Write(dir string, m dos.Machine, token Token) error {
	config, err := Config(m)
	if err != nil {
		return err
	}
	// Drives are mounted through links, so that DOS never parses a host path.
	for _, d := range m.Drives {
		if err := os.Symlink(d.Dir, filepath.Join(dir, string(d.Letter))); err != nil {
			return err
		}
	}
	tools := filepath.Join(dir, string(toolDrive))
	if err := os.Mkdir(tools, 0o700); err != nil {
		return err
	}
	for path, data := range map[string][]byte{
		filepath.Join(dir, configFile):     []byte(config),
		filepath.Join(tools, "LAUNCH.COM"): slices.Concat(launcher, job(m, token)),
		filepath.Join(tools, "FOSSIL.COM"): fossil.Driver,
		filepath.Join(tools, "BATCH.BAT"):  []byte(batch(m)),
		filepath.Join(tools, "MIRROR.COM"): mirror,
		filepath.Join(tools, resultFile):   nil,
	} {
		if err := os.WriteFile(path, data, 0o600); err != nil {
			return err
		}
	}
	return nil
}

func toolPath(name string) string { return string(toolDrive) + `:\` + name }

// batch is what the DOS shell runs, for a program that needs one.
func batch(m dos.Machine) string {
	text := "@cls\r\n"
	if m.Mirror {
		text += "@" + toolPath("MIRROR.COM") + "\r\n"
	}
	if m.Program.Path == "" {
		return text + "@echo Type EXIT to leave.\r\n"
	}
	return text + "@call " + m.Program.Path + m.Program.Tail + "\r\n@exit\r\n"
}

// job is what the launcher finds after its own last byte.
func job(m dos.Machine, token Token) []byte {
	var job struct {
		flags [2]byte
		drive byte
		path  [dos.MaxPath + 1]byte
		tail  [dos.MaxTail + 2]byte
	}
	p := m.Program
	job.drive = m.Start - 'A'
	if m.Fossil {
		job.flags[0] = 1
	}
	if p.IsBatch() || m.Mirror {
		// Under COMMAND /C, DOSBox would run on past an EXIT in the batch file.
		job.flags[1], p = 1, dos.Program{Path: `Z:\COMMAND.COM`, Tail: " /INIT " + toolPath("BATCH.BAT")}
	}
	copy(job.path[:], p.Path)
	job.tail[0] = byte(len(p.Tail))
	copy(job.tail[1:], p.Tail+"\r")
	return slices.Concat(token[:], job.flags[:], []byte{job.drive}, job.path[:], job.tail[:])
}

// hardware leaves out all that a door has no use for, since each device costs host
// time. The settings with spaces keep DOSBox-X from asking questions, and
// automount would have DOSBox Staging take Y: for itself.
const hardware = `[sdl]
output=surface
waitonerror=false
usescancodes=false
[dosbox]
memsize=16
working directory option=noprompt
quit warning=false
automount=false
[render]
frameskip=10
scaler=none
[mixer]
nosound=true
rate=8000
[midi]
mpu401=none
mididevice=none
[sblaster]
sbtype=none
oplmode=none
[speaker]
pcspeaker=false
tandy=off
disney=false
[joystick]
joysticktype=none
[dos]
keyboardlayout=none
`

// Config is DOSBox's configuration, but for COM1. It mounts the drives from
// the folder that Write fills, forbids further mounts, and then runs the launcher.
// It stays on Z:, where no CONFIG of a game's own can run in place of DOSBox's.
func Config(m dos.Machine) (string, error) {
	cycles := cmp.Or(m.Cycles, defaultCycles)
	if cycles != "auto" && cycles != "max" {
		cycles = "fixed " + cycles
	}
	lines := []string{hardware + "[cpu]", "cycles=" + cycles, "[autoexec]", "@echo off"}
	for _, d := range append(slices.Clone(m.Drives), dos.Drive{Letter: toolDrive}) {
		lines = append(lines, fmt.Sprintf("mount %c ./%[1]c", d.Letter))
	}
	lines = append(lines, "config -securemode")
	size := 0
	for _, name := range slices.Sorted(maps.Keys(m.Env)) {
		pair := name + "=" + m.Env[name]
		if !dos.Printable(pair) || strings.ContainsAny(pair, dos.ShellSigns) {
			return "", fmt.Errorf("env: %s holds one of %s or is not printable ASCII, which DOS cannot set; remove those characters", name, dos.ShellSigns)
		}
		if size += len(pair) + 1; size > maxEnv {
			return "", fmt.Errorf("env: DOS has room for %d characters of variables; remove some", maxEnv)
		}
		lines = append(lines, "set "+pair)
	}
	lines = append(lines, "cls", toolPath("LAUNCH.COM"), "exit")
	return strings.Join(lines, "\n") + "\n", nil
}
