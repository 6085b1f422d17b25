package doctor

import (
	"math"
	"os"
	"path"
	"runtime"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// measure reads this process's limits. Those that only Linux has are absent elsewhere.
func measure() machine {
	m := machine{
		ptys: kernel("pty/max"), ptyReserve: kernel("pty/reserve").n, cores: runtime.GOMAXPROCS(0),
		// The Go runtime has raised the soft limit to the hard one, as it does in the server.
		descriptors: rlimit(unix.RLIMIT_NOFILE, "ulimit -Hn", "set LimitNOFILE=%d in the service, or nofile in /etc/security/limits.conf"),
	}
	bounds := append(cgroupTasks(), kernel("pid_max"), kernel("threads-max"))
	if os.Geteuid() != 0 {
		bounds = append(bounds, rlimit(unix.RLIMIT_NPROC, "ulimit -u", "set LimitNPROC=%d in the service, or nproc in /etc/security/limits.conf"))
	}
	for _, l := range bounds {
		if l.n != 0 && (m.tasks.n == 0 || l.n < m.tasks.n) {
			m.tasks = l
		}
	}
	return m
}

// number gives 0 for a file that is missing or says "max".
func number(file string) uint64 {
	text, _ := os.ReadFile(file)
	n, _ := strconv.ParseUint(strings.TrimSpace(string(text)), 10, 64)
	return n
}

func kernel(file string) limit {
	name := "kernel." + strings.ReplaceAll(file, "/", ".")
	return limit{number("/proc/sys/kernel/" + file), name, "run sysctl -w " + name + "=%d, and put that in /etc/sysctl.d"}
}

func rlimit(resource int, name, raise string) limit {
	var l unix.Rlimit
	if unix.Getrlimit(resource, &l) != nil || l.Cur >= math.MaxInt64 {
		return limit{}
	}
	return limit{l.Cur, name, raise}
}

// cgroupTasks gives pids.max of this process's cgroup and of those above it.
func cgroupTasks() (bounds []limit) {
	text, _ := os.ReadFile("/proc/self/cgroup")
	for line := range strings.Lines(string(text)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) != 3 || fields[1] != "" && fields[1] != "pids" {
			continue
		}
		for group := path.Clean("/" + fields[2]); ; group = path.Dir(group) {
			n := number(path.Join("/sys/fs/cgroup", fields[1], group, "pids.max"))
			bounds = append(bounds, limit{n, "the cgroup's pids.max", "set TasksMax=%d in the service, or raise the container's limit"})
			if group == "/" {
				break
			}
		}
	}
	return bounds
}
