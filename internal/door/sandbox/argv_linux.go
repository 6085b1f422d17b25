package sandbox

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// defaultTmpMB bounds /tmp and /dev/shm, which are memory, for a door with no memory_mb.
const defaultTmpMB = 256

// tool finds one of the system's programs, where the sandbox sees it too.
func tool(name string) string {
	for _, dir := range []string{"/usr/bin", "/bin", "/usr/local/bin"} {
		if path, err := exec.LookPath(filepath.Join(dir, name)); err == nil {
			return path
		}
	}
	return name
}

func findBwrap() (string, error) {
	path, err := exec.LookPath("bwrap")
	if err != nil {
		return "", errors.New("the mode isolated needs bubblewrap, and bwrap is not on PATH; install it (apt install bubblewrap)")
	}
	return path, nil
}

func available() error {
	if len(abis) == 0 {
		return errors.New("the mode isolated has a system call filter for amd64 and arm64 only; use restricted_user_process_group here")
	}
	_, err := findBwrap()
	return err
}

// Argv gives a bubblewrap command line that runs cmd in this box, once its
// folders exist. A launch differs in what needs open descriptors: it passes
// the mounts and environment that way, and adds the filter, /etc/passwd, /etc/hosts and the caps.
func (b *Box) Argv(cmd *exec.Cmd) ([]string, error) {
	if b == nil || b.view == nil {
		return nil, errors.New("the door is not isolated")
	}
	bwrap, err := findBwrap()
	if err != nil {
		return nil, err
	}
	options := b.options(cmd, func(option, source, path string) []string { return []string{option, source, path} })
	return slices.Concat([]string{bwrap}, options, b.remountOptions(), envOptions(cmd.Env), []string{"--"}, cmd.Args), nil
}

// options builds the sandbox. bind gives the options for one path that doors may have touched.
func (b *Box) options(cmd *exec.Cmd, bind func(option, source, path string) []string) []string {
	args := []string{"--unshare-user", "--unshare-pid", "--unshare-ipc", "--unshare-uts", "--unshare-cgroup-try", "--cap-drop", "ALL"}
	if !b.spec.Network {
		args = append(args, "--unshare-net")
	}
	v := b.view
	size := strconv.Itoa(cmp.Or(b.spec.MemoryMB, defaultTmpMB) << 20)
	for _, path := range v.paths() {
		switch a := v.mounts[path]; {
		case a == system:
			args = append(args, "--ro-bind", path, path)
		case a == readOnly:
			args = append(args, bind("--ro-bind", v.source(path), path)...)
		case a == writable:
			args = append(args, bind("--bind", v.source(path), path)...)
		case a == hidden && isDir(path):
			args = append(args, "--tmpfs", path)
		case a == hidden:
			args = append(args, "--ro-bind", os.DevNull, path)
		case path == "/tmp":
			args = append(args, "--size", size, "--tmpfs", path)
		case path == "/dev":
			args = append(args, "--dev", path, "--size", size, "--tmpfs", "/dev/shm")
		case path == "/proc":
			args = append(args, "--proc", path)
			if b.user.uid == 0 {
				args = append(args, hideRootsProc()...)
			}
		}
	}
	for _, at := range slices.Sorted(maps.Keys(v.links)) {
		if !v.at(at).showsHost() {
			args = append(args, "--symlink", v.links[at], at)
		}
	}
	return append(args, "--chdir", cmd.Dir)
}

// remountOptions come last, and make read-only what bubblewrap had to write in.
func (b *Box) remountOptions() (args []string) {
	v := b.view
	for _, path := range v.paths() {
		if a := v.mounts[path]; a == hidden && isDir(path) || a == fresh && path != "/tmp" {
			args = append(args, "--remount-ro", path)
		}
	}
	if v.at("/") == absent {
		args = append(args, "--remount-ro", "/")
	}
	return args
}

func envOptions(env []string) []string {
	args := []string{"--clearenv"}
	for _, pair := range env {
		name, value, _ := strings.Cut(pair, "=")
		args = append(args, "--setenv", name, value)
	}
	return args
}

// hideRootsProc covers the kernel's files that ask for uid 0 and no capability.
var hideRootsProc = sync.OnceValue(func() (args []string) {
	entries, _ := os.ReadDir("/proc") // without it bubblewrap fails, and says so
	for _, e := range entries {
		if !e.Type().IsRegular() {
			continue
		}
		if info, err := e.Info(); err == nil && (info.Mode()&0o404 == fs.FileMode(0o400) || e.Name() == "keys") {
			args = append(args, "--ro-bind", os.DevNull, "/proc/"+e.Name())
		}
	}
	return args
})

// accountFiles are an /etc/passwd and an /etc/group that name the door's user alone.
func (b *Box) accountFiles() (passwd, group string) {
	u := b.user
	return fmt.Sprintf("%s:x:%d:%d::/tmp:/bin/sh\n", u.name, u.uid, u.gid), fmt.Sprintf("%s:x:%d:\n", u.name, u.gid)
}

func isDir(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
