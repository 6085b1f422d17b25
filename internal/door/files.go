package door

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"lintel/internal/config/manifest"
	"lintel/internal/door/dropfile"
	"lintel/internal/door/sandbox"
	"lintel/internal/files/home"
)

// doorContext is the file that DOOR_CONTEXT names.
type doorContext struct {
	DoorID        string `json:"door_id"`
	UserID        string `json:"user_id"`
	Handle        string `json:"handle"`
	Role          string `json:"role"`
	SecurityLevel int    `json:"security_level"`
	SessionID     string `json:"session_id"`
	Width         int    `json:"terminal_width"`
	Height        int    `json:"terminal_height"`
}

// writeFiles fills the node folder and, for a door that looks nowhere else, its working folder.
func (r *Run) writeFiles(l *Launch) error {
	m, dir := l.Manifest, l.NodeDir()
	if err := r.makeRunDir(dir); err != nil {
		return err
	}
	if m.Runtime == manifest.RuntimeDOS {
		if err := r.makeRunDir(l.DOSDir()); err != nil {
			return err
		}
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer root.Close()
	context, err := json.Marshal(doorContext{
		DoorID: m.ID, UserID: l.userID(), Handle: l.Call.Handle, Role: l.Role.String(),
		SecurityLevel: l.Call.SecurityLevel, SessionID: l.SessionID, Width: l.Call.Cols, Height: l.Call.Rows,
	})
	if err != nil {
		return err
	}
	if err := createFile(root, contextFile, append(context, '\n'), r.box); err != nil {
		return err
	}
	if err := writeTerminfo(root, l.description()); err != nil {
		return err
	}
	for _, d := range m.Dropfiles {
		if err := writeDropfile(root, l, d, r.box); err != nil {
			return err
		}
	}
	readOnly := l.Sandbox != nil && l.Sandbox.ReadOnlyWorkingDir
	if len(m.Dropfiles) > 0 && m.MaxNodes == 1 && !m.StartsInNodeDir() && !readOnly {
		return r.copyToWorkingDir(l)
	}
	return nil
}

// makeRunDir makes an empty private folder that Clear removes.
func (r *Run) makeRunDir(dir string) error {
	if err := RemoveTree(dir); err != nil {
		return err
	}
	r.undo = append(r.undo, func() error { return RemoveTree(dir) })
	return makePrivateDir(dir)
}

func writeDropfile(root *os.Root, l *Launch, d manifest.Dropfile, box *sandbox.Box) error {
	data := dropfile.Render(d.Format, d.Encoding, l.Facts())
	for i, name := range dropfile.Names(d.Format, l.Call.Node, l.Manifest.Runtime == manifest.RuntimeDOS) {
		// Where the file system ignores case, a later spelling is there already.
		if err := createFile(root, name, data, box); err != nil && (i == 0 || !errors.Is(err, fs.ErrExist)) {
			return err
		}
	}
	return nil
}

// createFile neither follows a link nor replaces a file.
func createFile(root *os.Root, name string, data []byte, box *sandbox.Box) error {
	f, err := root.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return fmt.Errorf("in %s: %w", root.Name(), err)
	}
	_, err = f.Write(data)
	return errors.Join(err, box.Give(f), f.Close())
}

func makePrivateDir(dir string) error {
	if info, err := os.Lstat(dir); err == nil && info.IsDir() {
		if info.Mode()&0o700 != 0o700 {
			return os.Chmod(dir, info.Mode()|0o700) // a door locked itself out
		}
		return nil
	}
	if err := os.MkdirAll(filepath.Dir(dir), home.Passable); err != nil {
		return err
	}
	err := os.Mkdir(dir, 0o700)
	if info, statErr := os.Lstat(dir); statErr == nil && info.IsDir() {
		return nil // ours, or another node's of the same moment
	}
	return err
}

// RemoveTree deletes a folder that a door has had, following no link, also
// where the door took away the permissions that deleting needs.
func RemoveTree(dir string) error {
	if err := os.RemoveAll(dir); !errors.Is(err, fs.ErrPermission) {
		return err
	}
	if info, err := os.Lstat(dir); err != nil || !info.IsDir() {
		return os.Remove(dir)
	}
	if err := os.Chmod(dir, 0o700); err != nil {
		return err
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer root.Close()
	// What cannot be opened up here fails again below, with its name.
	unlockFolders(root)
	return os.RemoveAll(dir)
}

// unlockFolders does not use fs.WalkDir, which cannot enter a name that is not UTF-8.
func unlockFolders(root *os.Root) {
	entries, _ := fs.ReadDir(root.FS(), ".")
	for _, e := range entries {
		if !e.IsDir() || root.Chmod(e.Name(), 0o700) != nil {
			continue
		}
		if sub, err := root.OpenRoot(e.Name()); err == nil {
			unlockFolders(sub)
			sub.Close()
		}
	}
}
