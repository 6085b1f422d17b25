package shell

import (
	"cmp"
	"strings"

	"lintel/internal/door/dos/drive"
)

func (s *shell) currentDir() drive.Path { return s.drives.CurrentDir(s.drives.Current()) }

// open opens in compatibility mode, as COMMAND.COM does.
func (s *shell) open(name string, access byte, action drive.Action) (int, error) {
	if isDevice(name) {
		name = strings.TrimSuffix(name, ":")
	}
	return s.sys.Open(name, access|drive.Compatible, action)
}

func (s *shell) stat(name string) (drive.Path, drive.Entry, error) {
	p, err := s.drives.Resolve(name)
	if err != nil {
		return "", drive.Entry{}, err
	}
	e, err := s.drives.Stat(p)
	return p, e, err
}

func (s *shell) isFolder(name string) bool {
	_, e, err := s.stat(name)
	return err == nil && e.Attributes&drive.Directory != 0
}

// contents makes the name of a folder stand for all that is in it.
func (s *shell) contents(name string) string {
	switch {
	case isDrive(name):
		return name + "*.*"
	case s.isFolder(name):
		return name + `\*.*`
	}
	return name
}

// findFiles fails if no file matches.
func (s *shell) findFiles(pattern string) ([]drive.Path, error) {
	p, err := s.drives.Resolve(pattern)
	if err != nil {
		return nil, err
	}
	entries, err := s.drives.Find(p, 0)
	if len(entries) == 0 {
		return nil, cmp.Or[error](err, drive.FileNotFound)
	}
	files := make([]drive.Path, len(entries))
	for i, e := range entries {
		files[i] = p.Dir().Join(e.Name)
	}
	return files, nil
}

// eachFile goes on after a failure, and gives the first.
func (s *shell) eachFile(pattern string, do func(drive.Path) error) error {
	files, err := s.findFiles(pattern)
	for _, p := range files {
		if s.done() {
			break
		}
		err = cmp.Or(err, do(p))
	}
	return err
}

// fill gives the path that a pattern makes of a name, where each ? keeps the name's character.
func fill(pattern drive.Path, name string) drive.Path {
	wantBase, wantExtension, _ := strings.Cut(pattern.Base(), ".")
	base, extension, _ := strings.Cut(name, ".")
	return pattern.Dir().Join(strings.TrimSuffix(fillField(wantBase, base)+"."+fillField(wantExtension, extension), "."))
}

func fillField(pattern, field string) string {
	var out []byte
	for i := range len(pattern) {
		if pattern[i] != '?' {
			out = append(out, pattern[i])
		} else if i < len(field) {
			out = append(out, field[i])
		}
	}
	return string(out)
}
