package sandbox

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"

	"lintel/internal/config/manifest"
	"lintel/internal/door/proc"
	"lintel/internal/files/home"
)

// Unwritable is a place where a door would save, and cannot.
type Unwritable struct {
	Problem, Cure string
	// Fatal is set where the door has nowhere else that it is known to save in.
	Fatal bool
}

// FindUnwritable tries the door's own folders as the user that the server would
// run it as, and gives nil if all is well. s may be nil. It changes nothing.
func FindUnwritable(h home.Home, m *manifest.Manifest, s *manifest.Sandbox) *Unwritable {
	s = cmp.Or(s, &manifest.Sandbox{Mode: manifest.SandboxNone})
	paths := savePaths(h, m, s)
	if len(paths) == 0 {
		return nil
	}
	spec := Spec{Sandbox: manifest.Sandbox{Mode: s.Mode, User: s.User, Group: s.Group, Write: s.Write}, Home: h, Lintel: "/bin/sh", WorkingDir: m.WorkingDir}
	if !Confines(s) {
		spec.WorkingDir = resolve(m.WorkingDir).real // only a sandbox refuses a link
	}
	b, err := New(spec)
	if err != nil {
		return nil // the door does not start, and says why
	}
	who := b.credential(h)
	path := b.firstUnwritable(who, paths)
	if path == "" {
		return readOnlyToService(h, paths)
	}
	name, top := strconv.Itoa(int(who.Uid)), path
	if u, err := user.LookupId(name); err == nil {
		name = u.Username
	}
	if filepath.Dir(path) == m.WorkingDir {
		top = m.WorkingDir
	}
	found := &Unwritable{
		Problem: fmt.Sprintf("the door runs as %s, who cannot write %s, so a game that saves there loses its players' progress", name, path),
		Cure:    fmt.Sprintf("run sudo chown -R %s: %s && sudo chmod -R u+w %[2]s, and see that %[1]s may enter the folders above it", name, shellQuote(top)),
		Fatal:   path == m.WorkingDir && len(m.Dropfiles) > 0 && !m.Uses("data_dir") && !m.Uses("user_dir"),
	}
	if errors.Is(unix.Access(path, unix.W_OK), syscall.EROFS) {
		found.Cure = "it is on a read-only file system; " + moveCure
	}
	return found
}

const moveCure = "move the game to a folder in the board's doors folder, and correct its manifest"

// savePaths lists those that exist of the places that the manifest gives a door to write in.
func savePaths(h home.Home, m *manifest.Manifest, s *manifest.Sandbox) []string {
	if m.Runtime.InServer() || m.Origin != nil {
		return nil // Lintel makes these doors' folders
	}
	paths := OwnFolders(h, m, s)
	if len(m.Dropfiles) > 0 && slices.Contains(paths, m.WorkingDir) {
		paths = append(paths, dataFiles(m)...)
	}
	return paths[:min(len(paths), maxTried)]
}

// OwnFolders lists the places that exist, that a door may write in and that are
// its own, apart from its data and user folders. s may be nil.
func OwnFolders(h home.Home, m *manifest.Manifest, s *manifest.Sandbox) []string {
	s = cmp.Or(s, &manifest.Sandbox{})
	paths := slices.Concat(s.Write, s.OwnWrite)
	if m.WorkingDir != "" && !s.ReadOnlyWorkingDir {
		paths = slices.Insert(paths, 0, m.WorkingDir)
	}
	l := newLayout(Spec{Home: h})
	return slices.DeleteFunc(paths, func(path string) bool {
		r := resolve(path)
		return r.err != nil || r.real == l.doors.real || l.shared(r.real)
	})
}

// dataFiles are those beside a classic game that their owner may write and nobody runs.
func dataFiles(m *manifest.Manifest) (paths []string) {
	entries, _ := os.ReadDir(m.WorkingDir) // the folder itself is tried first
	for _, e := range entries {
		path := filepath.Join(m.WorkingDir, e.Name())
		runs := strings.EqualFold(e.Name(), filepath.Base(m.Command)) || slices.Contains(m.Args, path)
		if info, err := e.Info(); err == nil && !runs && info.Mode().IsRegular() && info.Mode()&0o300 == 0o200 {
			paths = append(paths, path)
		}
	}
	return paths
}

// credential says whom the server runs the door as. A command that root gives
// takes the owner of the board's data for the server's user.
func (b *Box) credential(h home.Home) *syscall.Credential {
	who := &syscall.Credential{Uid: uint32(b.user.uid), Gid: uint32(b.user.gid)}
	info, err := os.Stat(h.Data())
	if err != nil || b.user.uid != 0 || owner(info) == 0 {
		return who
	}
	who.Uid, who.Gid = uint32(owner(info)), info.Sys().(*syscall.Stat_t).Gid
	if u, err := user.LookupId(strconv.Itoa(owner(info))); err == nil {
		groups, _ := u.GroupIds() // without them a warning may be needless
		for _, group := range groups {
			if gid, err := strconv.Atoi(group); err == nil {
				who.Groups = append(who.Groups, uint32(gid))
			}
		}
	}
	return who
}

const (
	// tryScript exits with the number of the first path that cannot be written.
	tryScript = `n=0; for path; do n=$((n + 1)); test -w "$path" || exit $n; done`
	// maxTried keeps those numbers below the shell's own.
	maxTried = 125
)

// firstUnwritable asks the kernel, since a mode says nothing of ACLs and mounts.
func (b *Box) firstUnwritable(who *syscall.Credential, paths []string) string {
	null, err := os.OpenFile(os.DevNull, os.O_WRONLY, 0)
	if err != nil {
		return ""
	}
	defer null.Close()
	cmd := &exec.Cmd{
		Path: "/bin/sh", Args: append([]string{"/bin/sh", "-c", tryScript, "sh"}, paths...),
		Env: []string{}, Dir: "/", Stderr: null, SysProcAttr: &syscall.SysProcAttr{},
	}
	start := proc.Start
	if who.Uid == 0 && b.view != nil {
		start = b.isolate // where root has no capabilities
	} else if os.Geteuid() == 0 && who.Uid != 0 {
		cmd.SysProcAttr.Credential = who
	}
	p, err := start(cmd)
	if err != nil {
		return "" // nor does the door start
	}
	defer p.Stop()
	if n := p.Exit().Status; n > 0 && n <= len(paths) {
		return paths[n-1]
	}
	return ""
}

// readOnlyToService knows what a shell cannot see: the packaged unit has ProtectSystem=full.
func readOnlyToService(h home.Home, paths []string) *Unwritable {
	if h.Dir != home.ServiceDir || !home.Packaged() {
		return nil
	}
	for _, path := range paths {
		if at := resolve(path).real; within(at, "/usr") || within(at, "/etc") {
			return &Unwritable{Problem: "the packaged service sees /usr and /etc read-only, so the door cannot save in " + path, Cure: moveCure}
		}
	}
	return nil
}

func shellQuote(word string) string { return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'" }
