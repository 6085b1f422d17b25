package sandbox

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

const (
	cgroupMount = "/sys/fs/cgroup"
	serverLeaf  = "lintel-server"
	runPrefix   = "lintel-door-" // then the server's process id
)

// cgroups are the folders in which this process may make a cgroup for a run. Either may be empty.
type cgroups struct {
	v2     string // with the memory and pids controllers
	v1Pids string
}

// ownCgroups belongs to the process, as its place among the cgroups does.
var ownCgroups = sync.OnceValue(func() (c cgroups) {
	table, _ := os.ReadFile("/proc/self/cgroup") // without it there are rlimits
	for line := range strings.Lines(string(table)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		switch {
		case len(fields) < 3:
		case fields[0] == "0":
			if dir := filepath.Join(cgroupMount, fields[2]); takeOver(dir) {
				c.v2 = dir
				sweep(dir)
			}
		case fields[1] == "pids":
			if dir := filepath.Join(cgroupMount, "pids", fields[2]); unix.Access(dir, unix.W_OK) == nil {
				c.v1Pids = dir
				sweep(dir)
			}
		}
	}
	return c
})

// takeOver readies a delegated cgroup for children with caps. Such a cgroup
// may hold no process itself, so this one moves to a leaf.
func takeOver(dir string) bool {
	controllers, self := words(dir, "cgroup.controllers"), strconv.Itoa(os.Getpid())
	if !slices.Contains(controllers, "memory") || !slices.Contains(controllers, "pids") ||
		!delegated(dir) || !slices.Equal(words(dir, "cgroup.procs"), []string{self}) {
		return false
	}
	leaf := filepath.Join(dir, serverLeaf)
	if err := os.Mkdir(leaf, 0o755); err != nil && !errors.Is(err, fs.ErrExist) {
		return false
	}
	return set(leaf, "cgroup.procs", self) == nil && set(dir, "cgroup.subtree_control", "+memory +pids") == nil
}

// delegated goes by ownership or, since root may write to any cgroup, by systemd's mark.
func delegated(dir string) bool {
	if os.Geteuid() != 0 {
		return unix.Access(filepath.Join(dir, "cgroup.subtree_control"), unix.W_OK) == nil
	}
	return slices.ContainsFunc([]string{"trusted.delegate", "user.delegate"}, func(mark string) bool {
		_, err := unix.Getxattr(dir, mark, nil)
		return err == nil
	})
}

// sweep removes the empty cgroups of servers that were killed.
func sweep(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		var pid int
		if _, err := fmt.Sscanf(e.Name(), runPrefix+"%d-", &pid); err == nil && pid > 0 && syscall.Kill(pid, 0) == syscall.ESRCH {
			_ = syscall.Rmdir(filepath.Join(dir, e.Name())) // one still in use waits for the next start
		}
	}
}

func words(dir, file string) []string {
	text, _ := os.ReadFile(filepath.Join(dir, file))
	return strings.Fields(string(text))
}

func set(dir, file, value string) error {
	f, err := os.OpenFile(filepath.Join(dir, file), os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	_, err = f.WriteString(value)
	return errors.Join(err, f.Close())
}

// applyCaps arranges for the run to start in a cgroup where it can, and gives the shell commands that set the rest.
func (b *Box) applyCaps(attr *syscall.SysProcAttr, h *inheritedFiles) (rlimits string, err error) {
	memory, processes := uint64(b.spec.MemoryMB)<<20, b.spec.MaxProcesses
	if memory == 0 && processes == 0 {
		return "", nil
	}
	own := ownCgroups()
	if own.v2 != "" {
		return "", b.capByV2(own.v2, attr, h)
	}
	if memory > 0 {
		// The address space would be too strict a measure: runtimes reserve far more than they use.
		var stack unix.Rlimit
		if err := unix.Getrlimit(unix.RLIMIT_STACK, &stack); err != nil {
			return "", err
		}
		rlimits = fmt.Sprintf("ulimit -d %d && ulimit -Ss %d && ulimit -Hs %d || exit; ", memory>>10, min(stack.Cur, memory)>>10, min(stack.Max, memory)>>10)
	}
	switch {
	case processes == 0:
	case b.user.uid != 0:
		// The count is of the sandbox's user namespace, in which bubblewrap has one process.
		// Most shells call the limit -u; dash calls it -p.
		rlimits += fmt.Sprintf("ulimit -u %[1]d 2>/dev/null || ulimit -p %[1]d || exit; ", processes+1)
	case own.v1Pids == "":
		return "", errors.New("max_processes: no rlimit binds root and no cgroup is delegated; give the door a user, or the service Delegate=yes")
	default:
		if err := b.makeCgroup(own.v1Pids); err != nil {
			return "", err
		}
		tasks, err := os.OpenFile(filepath.Join(b.cgroup, "tasks"), os.O_WRONLY, 0)
		if err != nil {
			return "", err
		}
		h.put(tasksFD, tasks)
	}
	return rlimits, nil
}

func (b *Box) makeCgroup(parent string) (err error) {
	b.cgroup, err = os.MkdirTemp(parent, fmt.Sprint(runPrefix, os.Getpid(), "-"))
	if err != nil || b.spec.MaxProcesses == 0 {
		return err
	}
	const bubblewraps = 2
	return set(b.cgroup, "pids.max", strconv.Itoa(b.spec.MaxProcesses+bubblewraps))
}

func (b *Box) capByV2(parent string, attr *syscall.SysProcAttr, h *inheritedFiles) error {
	if err := b.makeCgroup(parent); err != nil {
		return err
	}
	if mb := b.spec.MemoryMB; mb > 0 {
		b.memoryCgroup = true
		if err := set(b.cgroup, "memory.max", strconv.Itoa(mb<<20)); err != nil {
			return err
		}
		if err := set(b.cgroup, "memory.swap.max", "0"); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	dir, err := os.Open(b.cgroup)
	if err != nil {
		return err
	}
	h.ours = append(h.ours, dir)
	attr.UseCgroupFD, attr.CgroupFD = true, int(dir.Fd())
	return nil
}

// Close frees what the run was given. Call it once its processes have ended.
func (b *Box) Close() error {
	if b == nil || b.cgroup == "" {
		return nil
	}
	// The kernel lets go of a process a moment after it has ended.
	err := os.Remove(b.cgroup)
	for pause := time.Millisecond; errors.Is(err, syscall.EBUSY) && pause < time.Second; pause *= 2 {
		time.Sleep(pause)
		err = os.Remove(b.cgroup)
	}
	return err
}
