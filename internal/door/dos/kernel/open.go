package kernel

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"lintel/internal/door/dos/drive"
	"lintel/internal/door/dos/pc"
	"lintel/internal/door/dos/trace"
)

const maxName = 128

func (k *Kernel) nameAt(at pc.Addr) string { return k.Text(at, 0, maxName) }

func (k *Kernel) resolve(name string) (drive.Path, error) {
	path, err := k.drives.Resolve(name)
	if err != nil && name != "" {
		k.Trace.Add(trace.NotFound, name)
	}
	return path, err
}

// note puts in the trace what was done, or why it was not.
func (k *Kernel) note(done trace.Kind, name string, err error) {
	switch {
	case err == nil:
		k.Trace.Add(done, name)
	case errors.Is(err, drive.FileNotFound), errors.Is(err, drive.PathNotFound):
		k.Trace.Add(trace.NotFound, name)
	default:
		k.Trace.Add(trace.Refused, name+": "+err.Error())
	}
}

func (k *Kernel) open(name string, mode byte, action drive.Action, attributes byte) (handle uint16, created bool, err error) {
	if _, err := k.freeHandle(); err != nil || !slices.Contains(k.streams[:], nil) { // before a file is emptied for nothing
		k.note(trace.Opened, name, drive.TooManyFiles)
		return 0, false, drive.TooManyFiles
	}
	s := &stream{mode: mode, device: deviceNamed(name)}
	if s.device == notDevice {
		if s.path, err = k.resolve(name); err != nil {
			return 0, false, err
		}
		if s.file, created, err = k.openFile(s.path, mode&^noInherit, action, attributes); err != nil {
			return 0, false, err
		}
	} else if k.lacksFolder(name) {
		return 0, false, drive.PathNotFound
	}
	handle, err = k.newHandle(s)
	return handle, created, err
}

// lacksFolder is for a device's name. Programs open DIR\NUL to learn whether DIR exists, and \DEV always does.
func (k *Kernel) lacksFolder(name string) bool {
	path, err := k.drives.Resolve(name)
	if err != nil {
		return errors.Is(err, drive.PathNotFound)
	}
	_, err = k.drives.Stat(path.Dir())
	return err != nil && path.Dir().Base() != "DEV"
}

func (k *Kernel) openFile(path drive.Path, mode byte, action drive.Action, attributes byte) (f *drive.File, created bool, err error) {
	err = k.patiently(func() error {
		f, created, err = k.drives.Open(path, mode, action, attributes)
		return err
	})
	if created || action == drive.CreateOrTruncate {
		k.note(trace.Created, string(path), err)
	} else {
		k.note(trace.Opened, string(path), err)
	}
	return f, created, err
}

// openCall is the functions that give a handle for a name.
func (k *Kernel) openCall() (err error) {
	var handle uint16
	switch name := k.nameAt(k.InDS(k.DX)); k.AX.Hi() {
	case 0x3c:
		handle, _, err = k.open(name, drive.ReadWrite, drive.CreateOrTruncate, k.CX.Lo())
	case 0x3d:
		handle, _, err = k.open(name, k.AX.Lo(), drive.OpenExisting, 0)
	case 0x5a:
		handle, err = k.openTemporary(name)
	case 0x5b:
		handle, _, err = k.open(name, drive.ReadWrite, drive.CreateNew, k.CX.Lo())
	default:
		handle, err = k.extendedOpen()
	}
	k.AX.Set(handle)
	return err
}

func (k *Kernel) openTemporary(dir string) (handle uint16, err error) {
	const tries = 10
	if dir != "" && !strings.ContainsAny(dir[len(dir)-1:], `\/:`) {
		dir += `\`
	}
	for range tries {
		name := fmt.Sprintf("%s%08X", dir, rand.Uint32())
		if handle, _, err = k.open(name, drive.ReadWrite, drive.CreateNew, k.CX.Lo()); err == nil {
			k.PutText(k.InDS(k.DX), name+"\x00")
		}
		if !errors.Is(err, drive.FileExists) {
			break
		}
	}
	return handle, err
}

var extendedActions = map[byte]drive.Action{
	0x01: drive.OpenExisting, 0x02: drive.TruncateExisting, 0x10: drive.CreateNew, 0x11: drive.OpenOrCreate, 0x12: drive.CreateOrTruncate,
}

func (k *Kernel) extendedOpen() (uint16, error) {
	const opened, made, replaced = 1, 2, 3
	action, known := extendedActions[k.DX.Lo()]
	if !known {
		return 0, drive.InvalidFunction
	}
	handle, created, err := k.open(k.nameAt(k.InDS(k.SI)), k.BX.Lo(), action, k.CX.Lo())
	switch {
	case created:
		k.CX.Set(made)
	case k.DX.Lo()&2 != 0:
		k.CX.Set(replaced)
	default:
		k.CX.Set(opened)
	}
	return handle, err
}
