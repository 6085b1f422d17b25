package backup

import (
	"archive/tar"
	"bufio"
	"compress/flate"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/user"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
)

const maxLabel = 1 << 20

var errNotBackup = errors.New("it is not a file that lintel backup made")

type owner struct{ uid, gid int }

// unpacker writes a backup's entries into a folder. It trusts none of them.
type unpacker struct {
	root    *os.Root
	folders map[string]bool  // those made so far
	owners  map[string]owner // by user name, with the home's own under ""; nil unless root restores
	label   label
	report  Report
}

func newUnpacker(staging, home string) (*unpacker, error) {
	info, err := os.Stat(home)
	if err != nil {
		return nil, err
	}
	u := &unpacker{folders: map[string]bool{".": true}}
	if st := info.Sys().(*syscall.Stat_t); os.Geteuid() == 0 {
		u.owners = map[string]owner{"": {int(st.Uid), int(st.Gid)}}
	}
	u.root, err = os.OpenRoot(staging)
	return u, err
}

func (u *unpacker) unpack(backup io.Reader) error {
	zipped, err := gzip.NewReader(bufio.NewReaderSize(backup, 256<<10))
	if errors.Is(err, gzip.ErrHeader) || errors.Is(err, io.EOF) {
		return errNotBackup
	}
	if err == nil {
		err = u.entries(tar.NewReader(zipped))
	}
	if err == nil {
		_, err = io.Copy(io.Discard, zipped) // the checksum comes at the very end
	}
	_, garbled := errors.AsType[flate.CorruptInputError](err)
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("it is cut short; copy it again, or use another backup")
	case garbled, errors.Is(err, gzip.ErrChecksum), errors.Is(err, gzip.ErrHeader), errors.Is(err, tar.ErrHeader):
		return fmt.Errorf("it is damaged (%w); copy it again, or use another backup", err)
	case err != nil:
		return err
	}
	for name := range u.folders {
		f, err := u.root.Open(name)
		if err != nil {
			return err
		}
		if err := errors.Join(f.Sync(), f.Close()); err != nil {
			return err
		}
	}
	return nil
}

func (u *unpacker) entries(r *tar.Reader) error {
	if err := u.readLabel(r); err != nil {
		return err
	}
	for {
		h, err := r.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if err := u.entry(h, r); err != nil {
			if failure, ok := errors.AsType[*fs.PathError](err); ok {
				err = failure.Err // its path is not fit to print
			}
			return fmt.Errorf("%q: %w", h.Name, err)
		}
	}
}

func (u *unpacker) readLabel(r *tar.Reader) error {
	h, err := r.Next()
	if errors.Is(err, io.EOF) || errors.Is(err, tar.ErrHeader) || err == nil && (h.Name != labelName || h.Size > maxLabel) {
		return errNotBackup
	} else if err != nil {
		return err
	}
	text, err := io.ReadAll(r)
	switch {
	case err != nil:
		return err
	case json.Unmarshal(text, &u.label) != nil || u.label.Format < 1:
		return errNotBackup
	case u.label.Format > format:
		return fmt.Errorf("it is from a newer release of Lintel, %q; restore it with that one", u.label.Release)
	}
	u.report.Taken, u.report.Outside = u.label.Taken, u.label.Outside
	return nil
}

func (u *unpacker) entry(h *tar.Header, content io.Reader) error {
	name := strings.TrimSuffix(h.Name, "/")
	switch {
	case !filepath.IsLocal(name) || name != filepath.Clean(name):
		return errors.New("this path leaves the home")
	case !u.folders[filepath.Dir(name)]:
		return errors.New("this is in no folder of the backup")
	case name != databaseName && isTransient(name):
		return errors.New("no backup has this file")
	}
	return u.place(h, content)
}

func (u *unpacker) place(h *tar.Header, content io.Reader) (err error) {
	name, mode := strings.TrimSuffix(h.Name, "/"), fs.FileMode(h.Mode).Perm()
	switch {
	case h.Typeflag == tar.TypeDir:
		u.folders[name] = true
		if err = u.root.Mkdir(name, 0o700); err == nil {
			err = u.root.Chmod(name, mode|0o700)
		}
	case h.Typeflag == tar.TypeReg:
		if name == databaseName || topOf(name) == "hostkeys" {
			mode = 0o600
		}
		if err = u.writeFile(name, mode, content); err == nil {
			err = u.root.Chtimes(name, h.ModTime, h.ModTime)
		}
	case h.Typeflag != tar.TypeSymlink:
		return errors.New("this is no file, folder or symbolic link")
	case !linkStays(name, h.Linkname):
		return fmt.Errorf("this link to %q leaves the home", h.Linkname)
	default:
		err = u.root.Symlink(h.Linkname, name)
	}
	if err != nil || u.owners == nil {
		return err
	}
	o := u.ownerFor(h.Uname)
	return u.root.Lchown(name, o.uid, o.gid)
}

func (u *unpacker) writeFile(name string, mode fs.FileMode, content io.Reader) error {
	f, err := u.root.OpenFile(name, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
	if err != nil {
		return err
	}
	n, err := io.Copy(f, content)
	u.report.Files++
	u.report.Bytes += n
	return errors.Join(err, f.Chmod(mode), f.Sync(), f.Close())
}

// ownerFor gives a door's user its files back on a root server, the only kind that has such users.
func (u *unpacker) ownerFor(name string) owner {
	own := u.owners[""]
	if _, met := u.owners[name]; own.uid != 0 {
		return own
	} else if !met {
		if found, err := user.Lookup(name); err == nil {
			own.uid, _ = strconv.Atoi(found.Uid) // they are numbers on Unix
			own.gid, _ = strconv.Atoi(found.Gid)
		} else {
			u.report.Warnings = append(u.report.Warnings, fmt.Sprintf("there is no user %q here, so root has that user's files", name))
		}
		u.owners[name] = own
	}
	return u.owners[name]
}
