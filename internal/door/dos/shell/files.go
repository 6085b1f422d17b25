package shell

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"lintel/internal/door/dos/drive"
)

const (
	errRename      failure = "Duplicate file name or file not found"
	errParameter   failure = "Invalid parameter"
	errMoveSeveral failure = "Cannot move multiple files to a single file"
)

// delete does not ask before it empties a folder: nobody would see the question, and DOSBox does not ask.
func (s *shell) delete(tail string) error {
	names, err := exactly(1, tail)
	if err != nil {
		return err
	}
	return s.eachFile(s.contents(names[0]), s.drives.Remove)
}

func (s *shell) rename(tail string) error {
	names, err := exactly(2, tail)
	if err != nil {
		return err
	}
	if folder, _ := splitName(names[1]); folder != "" || isDevice(names[1]) {
		return errParameter
	}
	err = s.eachFile(names[0], func(from drive.Path) error {
		to, err := s.drives.Resolve(string(from.Dir().Join(names[1])))
		if err != nil {
			return err
		}
		return s.drives.Rename(from, fill(to, from.Base()))
	})
	if err != nil && !errors.Is(err, drive.SharingViolation) {
		return errRename
	}
	return err
}

func (s *shell) typeFile(tail string) error {
	names, err := exactly(1, tail)
	if err != nil {
		return err
	}
	handle, err := s.open(names[0], drive.Read, drive.OpenExisting)
	if err != nil {
		return failure(err.Error() + " - " + names[0])
	}
	defer s.sys.Close(handle)
	return s.pour(stdout, handle, isDevice(names[0]), true)
}

// attrib shows or changes ReadOnly, which is the one attribute that a drive keeps.
func (s *shell) attrib(tail string) error {
	names, _ := arguments(drive.Upper(tail))
	changes, pattern := false, "*.*"
	for _, name := range names {
		if len(name) == 2 && strings.Contains("+-", name[:1]) && strings.Contains("RASH", name[1:]) {
			changes = true
		} else {
			pattern = name
		}
	}
	return s.eachFile(pattern, func(p drive.Path) error {
		switch {
		case slices.Contains(names, "+R"):
			return s.drives.SetAttributes(p, drive.ReadOnly)
		case slices.Contains(names, "-R"):
			return s.drives.SetAttributes(p, 0)
		case changes:
			return nil
		}
		e, err := s.drives.Stat(p)
		if e.Attributes&drive.ReadOnly != 0 {
			s.say("  A    R     " + string(p))
		} else if err == nil {
			s.say("  A          " + string(p))
		}
		return err
	})
}

func (s *shell) move(tail string) error {
	names, _ := arguments(tail)
	if len(names) < 2 {
		return errMissing
	}
	sources, target := names[:len(names)-1], names[len(names)-1]
	to, err := s.drives.Resolve(s.contents(target))
	if err != nil || isDevice(target) {
		return cmp.Or[error](err, errParameter)
	}
	if from, e, _ := s.stat(sources[0]); e.Attributes&drive.Directory != 0 {
		return s.drives.Rename(from, to)
	}
	if files, _ := s.findFiles(sources[0]); !to.HasWildcard() && (len(files) > 1 || len(sources) > 1) {
		return errMoveSeveral
	}
	for _, source := range sources {
		err = cmp.Or(err, s.eachFile(source, func(from drive.Path) error { return s.moveFile(from, fill(to, from.Base())) }))
	}
	return err
}

// moveFile replaces a file that is in the way, as MOVE does in a batch file.
func (s *shell) moveFile(from, to drive.Path) error {
	err := s.drives.Rename(from, to)
	if errors.Is(err, drive.NotSameDevice) || errors.Is(err, drive.AccessDenied) {
		if err = s.copyFiles([]operand{{name: string(from)}}, operand{name: string(to)}); err == nil {
			err = s.drives.Remove(from)
		}
	}
	if err == nil {
		s.say(string(from) + " => " + string(to) + " [OK]")
	}
	return err
}
