package shell

import (
	"cmp"
	"strings"

	"lintel/internal/door/dos/drive"
)

const (
	errMakeDir   failure = "Unable to create directory"
	errRemoveDir failure = "Invalid path, not directory, or directory not empty"
	errPushed    failure = "Too many directories are pushed"
)

func (s *shell) changeDir(tail string) error {
	name := strings.Trim(tail, separators+`"`)
	p, err := s.drives.Resolve(cmp.Or(name, "."))
	switch {
	case err == nil && (name == "" || isDrive(name)):
		s.say(string(p))
	case err != nil || s.drives.ChangeDir(p) != nil:
		return errInvalidFolder
	}
	return nil
}

func (s *shell) makeDir(tail string) error { return s.onFolder(tail, s.drives.MakeDir, errMakeDir) }

func (s *shell) removeDir(tail string) error {
	return s.onFolder(tail, s.drives.RemoveDir, errRemoveDir)
}

func (s *shell) onFolder(tail string, do func(drive.Path) error, failed failure) error {
	names, err := exactly(1, tail)
	if err != nil {
		return err
	}
	if p, err := s.drives.Resolve(names[0]); err != nil || isDevice(names[0]) || do(p) != nil {
		return failed
	}
	return nil
}

func (s *shell) pushDir(tail string) error {
	if len(s.pushed) == maxDepth {
		return errPushed
	}
	from := s.currentDir()
	if err := s.onFolder(tail, s.enter, errInvalidFolder); err != nil {
		return err
	}
	s.pushed = append(s.pushed, from)
	return nil
}

func (s *shell) popDir(string) error {
	if len(s.pushed) == 0 {
		return nil
	}
	last := s.pushed[len(s.pushed)-1]
	s.pushed = s.pushed[:len(s.pushed)-1]
	return s.enter(last)
}

func (s *shell) enter(p drive.Path) error {
	if err := s.drives.ChangeDir(p); err != nil {
		return err
	}
	s.drives.Select(p.Drive())
	return nil
}

func (s *shell) trueName(tail string) error {
	name, _ := nextWord(tail)
	p, err := s.drives.Resolve(cmp.Or(name, "."))
	if err == nil {
		s.say(string(p))
	}
	return err
}
