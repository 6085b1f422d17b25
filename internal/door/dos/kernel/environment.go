package kernel

import (
	"slices"
	"strings"

	"lintel/internal/door/dos/drive"
	"lintel/internal/door/dos/pc"
)

const maxEnvironment = 32 << 10

// withDefaults adds the variables that every DOS has, unless env sets them.
func withDefaults(env []string) []string {
	var all []string
	for _, pair := range []string{"COMSPEC=" + string(commandPath), "PATH=" + string(commandPath.Dir())} {
		name := pair[:strings.IndexByte(pair, '=')+1]
		if !slices.ContainsFunc(env, func(other string) bool { return strings.HasPrefix(drive.Upper(other), name) }) {
			all = append(all, pair)
		}
	}
	for _, pair := range env {
		name, value, _ := strings.Cut(pair, "=")
		all = append(all, drive.Upper(name)+"="+value)
	}
	return all
}

// environmentText is the variables as they lie in memory, without the two zeros that end them.
func environmentText(env []string) string { return strings.Join(env, "\x00") }

func (k *Kernel) environmentAt(seg uint16) (string, error) {
	if seg == 0 || k.Byte(pc.At(seg, 0)) == 0 {
		return "", nil
	}
	text, _, ended := strings.Cut(string(k.Bytes(pc.At(seg, 0), maxEnvironment)), "\x00\x00")
	if !ended {
		return "", badEnvironment
	}
	return text, nil
}

// newEnvironment stores variables for a program, and after them its path.
func (k *Kernel) newEnvironment(text string, program drive.Path) (uint16, error) {
	if len(text) > maxEnvironment {
		return 0, badEnvironment
	}
	text += "\x00\x00\x01\x00" + string(program) + "\x00"
	seg, _, err := k.allocate(uint16((len(text) + 15) / 16))
	if err == nil {
		k.PutText(pc.At(seg, 0), text)
	}
	return seg, err
}
