package sandbox

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"slices"
	"strconv"
	"syscall"

	"lintel/internal/config/manifest"
)

// identity is the system user that a door runs as.
type identity struct {
	name     string
	uid, gid int
}

// foreign is true where the server has to change user to start the door.
func (i identity) foreign() bool { return i.uid != os.Geteuid() || i.gid != os.Getegid() }

func identify(s manifest.Sandbox) (identity, error) {
	id := identity{"door", os.Geteuid(), os.Getegid()}
	restricted := s.Mode == manifest.SandboxRestricted
	if s.User != "" {
		u, err := user.Lookup(s.User)
		if err != nil {
			u, err = user.LookupId(s.User)
		}
		if err != nil {
			return id, fmt.Errorf("user: this machine has no user %q; make one with useradd --system", s.User)
		}
		id.name = u.Username
		id.uid, _ = strconv.Atoi(u.Uid) // always numbers on Unix
		id.gid, _ = strconv.Atoi(u.Gid)
	}
	if s.Group != "" {
		g, err := user.LookupGroup(s.Group)
		if err != nil {
			g, err = user.LookupGroupId(s.Group)
		}
		if err != nil {
			return id, fmt.Errorf("group: this machine has no group %q; make one with groupadd --system", s.Group)
		}
		id.gid, _ = strconv.Atoi(g.Gid)
	}
	switch {
	case os.Geteuid() != 0 && (restricted || id.foreign()):
		return id, errors.New("only a server that runs as root can start a door as another user or group; start it as root, or use the mode isolated with neither")
	case restricted && id.uid == 0:
		return id, errors.New("user: root is not restricted in any way; name an ordinary user")
	}
	return id, nil
}

// Give makes a file that Lintel has just created the door's own.
func (b *Box) Give(f *os.File) error {
	if b == nil || !b.user.foreign() {
		return nil
	}
	return f.Chown(b.user.uid, b.user.gid)
}

func (b *Box) handOver(cmd *exec.Cmd) error {
	if os.Geteuid() != 0 {
		return nil
	}
	for _, stream := range []*os.File{asFile(cmd.Stdin), asFile(cmd.Stdout), asFile(cmd.Stderr)} {
		// Opening /dev/stdout or the terminal by name checks the owner.
		if stream != nil {
			if err := b.Give(stream); err != nil && cmd.SysProcAttr.Setctty {
				return err
			}
		}
	}
	for _, dir := range slices.Concat(b.spec.RunDirs, b.spec.Storage) {
		if err := errors.Join(b.openWayTo(dir), b.giveTree(dir)); err != nil {
			return err
		}
	}
	return nil
}

// asFile gives the file behind one of a command's streams, or nil.
func asFile[Stream any](s Stream) *os.File {
	f, _ := any(s).(*os.File)
	return f
}

// openWayTo lets another user cross Lintel's folders above dir, whatever the umask was.
func (b *Box) openWayTo(dir string) error {
	for dir = filepath.Dir(dir); b.user.foreign() && dir != b.spec.Home.Dir && within(dir, b.spec.Home.Dir); dir = filepath.Dir(dir) {
		if info, err := os.Stat(dir); err == nil && info.Mode()&0o011 != 0o011 {
			if err := os.Chmod(dir, info.Mode()|0o011); err != nil {
				return err
			}
		}
	}
	return nil
}

// giveTree changes the owner of a folder that is not the door's yet, and of
// what is in it. It follows no link and passes over files with a second name,
// which may be anybody's.
func (b *Box) giveTree(dir string) error {
	info, err := os.Lstat(dir)
	if err != nil || owner(info) == b.user.uid {
		return err
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer root.Close()
	err = fs.WalkDir(root.FS(), ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || name == "." {
			return nil // what cannot be listed keeps its owner
		}
		info, err := root.Lstat(name)
		if err != nil || !info.IsDir() && info.Sys().(*syscall.Stat_t).Nlink > 1 {
			return nil
		}
		return root.Lchown(name, b.user.uid, b.user.gid)
	})
	if err != nil {
		return err
	}
	// The folder itself comes last, so that work cut short is done again.
	return root.Lchown(".", b.user.uid, b.user.gid)
}

func owner(info fs.FileInfo) int { return int(info.Sys().(*syscall.Stat_t).Uid) }

// keepSecrets sees to the permissions that are all that holds a restricted door back.
func (b *Box) keepSecrets() error {
	h := b.spec.Home
	secrets := []string{h.HostKeys(), h.Database(), h.Database() + "-wal", h.Database() + "-shm"}
	for _, path := range append([]string{h.Dir, h.Doors, h.Data(), h.Settings(), b.spec.Lintel}, secrets...) {
		info, err := os.Stat(path)
		switch {
		case err != nil:
		case owner(info) == b.user.uid:
			return fmt.Errorf("user: %s owns %s and so could take over the board; give that to root, or name another user", b.user.name, path)
		case slices.Contains(secrets, path) && info.Mode()&0o077 != 0:
			if err := os.Chmod(path, info.Mode()&^0o077); err != nil {
				return err
			}
		}
	}
	return nil
}
