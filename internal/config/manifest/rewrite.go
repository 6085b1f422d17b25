package manifest

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"syscall"

	"lintel/internal/config/jsonfile"
	"lintel/internal/files/home"
)

// SetVisibility changes that one value in the manifest at path.
func SetVisibility(path string, v Visibility) error {
	v, err := ParseVisibility(string(v))
	if err != nil {
		return err
	}
	return setOne(path, "visibility", jsonfile.Text(string(v)))
}

// SetEnabled changes that one value in the manifest at path.
func SetEnabled(path string, enabled bool) error {
	return setOne(path, "enabled", jsonfile.Literal(strconv.FormatBool(enabled)))
}

func setOne(path, key string, value jsonfile.Literal) error {
	_, err := rewrite(path, func(d *jsonfile.Draft) error { return d.Set([]string{key}, value) })
	return err
}

// rewrite edits the manifest at path, or the file that it links to. A reader
// sees the old file or the new, whole, with the same mode and owner.
func rewrite(path string, edit func(*jsonfile.Draft) error) (changed bool, err error) {
	if _, problems := jsonfile.ReadFile(path); problems != nil {
		return false, errors.New(problems.String())
	}
	if path, err = filepath.EvalSymlinks(path); err != nil {
		return false, err
	}
	lock, info, err := lockFile(path)
	if err != nil {
		return false, err
	}
	defer lock.Close()
	old, problems := jsonfile.ReadFile(path)
	if problems != nil {
		return false, errors.New(problems.String())
	}
	draft, err := jsonfile.NewDraft(path, old)
	if err != nil {
		return false, fmt.Errorf("%w\nLintel changes only a file that it can read as JSON; mend that in an editor", err)
	}
	if err := edit(draft); err != nil {
		return false, err
	}
	edited, err := draft.Bytes()
	if err != nil || bytes.Equal(edited, old) {
		return false, err
	}
	if err := home.WriteFile(path, edited, info.Mode().Perm()); err != nil {
		return false, explainWrite(path, err)
	}
	// Or sudo could take the file from the server's user. Other users can keep at most its group.
	owner := info.Sys().(*syscall.Stat_t)
	if os.Geteuid() == 0 {
		return true, os.Lchown(path, int(owner.Uid), int(owner.Gid))
	}
	_ = os.Lchown(path, -1, int(owner.Gid))
	return true, nil
}

// lockFile makes edits take turns, so that none undoes another. Closing the file unlocks it.
func lockFile(path string) (*os.File, fs.FileInfo, error) {
	for {
		f, err := os.Open(path)
		if err != nil {
			return nil, nil, err
		}
		_ = syscall.Flock(int(f.Fd()), syscall.LOCK_EX) // a file system with no locks can still be edited
		locked, lockedErr := f.Stat()
		current, currentErr := os.Stat(path)
		if os.SameFile(locked, current) { // or the edit before has put a new file there
			return f, current, nil
		}
		if err := errors.Join(lockedErr, currentErr, f.Close()); err != nil {
			return nil, nil, err
		}
	}
}

func explainWrite(path string, err error) error {
	if cause, ok := errors.AsType[syscall.Errno](err); ok && (cause.Is(fs.ErrPermission) || cause == syscall.EROFS) {
		return fmt.Errorf("cannot change %s, since Lintel may not write in %s (%w); let the user that runs Lintel write there, or use `lintel door` as a user who may",
			filepath.Base(path), filepath.Dir(path), cause)
	}
	return fmt.Errorf("cannot replace %s: %w", path, err)
}
