package bench

import (
	"bytes"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// server is a running Lintel or OpenSSH.
type server struct {
	name, address string
	user          string // the SSH user name
	cmd           *exec.Cmd
	stop          func()
	way           *way // nil for SSH
}

func freeAddress() (string, error) {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return "", err
	}
	defer l.Close()
	return l.Addr().String(), nil
}

// start runs a server until the part ends, and waits until it listens.
func (b *bench) start(s *server, program string, args ...string) (*server, error) {
	log, err := os.CreateTemp(b.dir, "log-")
	if err != nil {
		return nil, err
	}
	defer log.Close()
	s.cmd = exec.CommandContext(b.ctx, program, args...)
	// As under a service manager: in one session the kernel would schedule server and client as one.
	s.cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	s.cmd.Cancel = func() error { return s.cmd.Process.Signal(syscall.SIGTERM) }
	s.cmd.Stdout, s.cmd.Stderr, s.cmd.WaitDelay = log, log, time.Minute
	if err := s.cmd.Start(); err != nil {
		return nil, err
	}
	exited := make(chan struct{})
	go func() {
		_ = s.cmd.Wait()
		close(exited)
	}()
	s.stop = func() {
		_ = s.cmd.Cancel()
		<-exited
	}
	b.running = append(b.running, s)
	for {
		if conn, err := net.Dial("tcp", s.address); err == nil {
			return s, conn.Close()
		}
		select {
		case <-exited:
			said, _ := os.ReadFile(log.Name())
			return nil, fmt.Errorf("%s did not start:\n%s", s.name, said)
		case <-time.After(20 * time.Millisecond):
		}
	}
}

func (b *bench) stopServers() {
	for _, s := range b.running {
		s.stop()
	}
	b.running = nil
}

// startLintel adds env, as NAME=value, to the server's environment.
func (b *bench) startLintel(load Load, env ...string) (*server, error) {
	home, err := b.home(load)
	address, addressErr := freeAddress()
	if err := errors.Join(err, addressErr); err != nil {
		return nil, err
	}
	return b.start(&server{name: "lintel", address: address, user: "caller"}, "env", append(env, b.Lintel, "serve", "--home", home, "--listen", address)...)
}

// Leaving out PAM, which Debian turns on, only makes OpenSSH faster and smaller.
const sshdConfig = `ListenAddress %s
HostKey %s
AuthorizedKeysFile %s
ForceCommand . %s
PidFile none
StrictModes no
UsePAM no
PrintMotd no
MaxStartups 1000
`

// asCaller gives a root sshd an ordinary user with a plain shell, and keeps
// that user and its login records out of the machine's own files.
const asCaller = `mount --bind "$0" /etc/passwd && mount -t tmpfs none /var/log && mount -t tmpfs -o mode=755 none /run && mkdir /run/sshd && exec "$@"`

func (b *bench) startOpenSSH() (*server, error) {
	const sshd = "/usr/sbin/sshd"
	if _, err := exec.LookPath(sshd); err != nil {
		return nil, fmt.Errorf("%w; install openssh-server", err)
	}
	address, err := freeAddress()
	if err != nil {
		return nil, err
	}
	config := fmt.Appendf(nil, sshdConfig, address, b.path("host_key"), b.path("authorized_keys"), b.path("door.sh"))
	if err := os.WriteFile(b.path("sshd_config"), config, 0o644); err != nil {
		return nil, err
	}
	s := &server{name: "sshd", address: address, user: "lintel-bench"}
	args := []string{"-D", "-e", "-f", b.path("sshd_config")}
	if os.Geteuid() != 0 {
		return b.startAsOrdinaryUser(s, sshd, args)
	}
	passwd, err := os.ReadFile("/etc/passwd")
	if err == nil {
		err = os.WriteFile(b.path("passwd"), fmt.Appendf(passwd, "%s:*:64999:65534::%s:/bin/sh\n", s.user, b.dir), 0o644)
	}
	if err != nil {
		return nil, err
	}
	return b.start(s, "unshare", append([]string{"--mount", "sh", "-c", asCaller, b.path("passwd"), sshd}, args...)...)
}

// asOneself shows sshd a machine with one user, who has a plain shell, and no
// group tty. It gives each terminal to that group, and drops the call if it may
// not, as where /dev/pts is mounted without gid=.
const asOneself = `mount --bind "$0" /etc/passwd && mount --bind /dev/null /etc/group && exec "$@"`

func (b *bench) startAsOrdinaryUser(s *server, sshd string, args []string) (*server, error) {
	me, err := user.Current()
	if err != nil {
		return nil, err
	}
	s.user = me.Username
	if err := os.WriteFile(b.path("passwd"), fmt.Appendf(nil, "%s:*:%s:%s::%s:/bin/sh\n", s.user, me.Uid, me.Gid, b.dir), 0o644); err != nil {
		return nil, err
	}
	private := []string{"--map-current-user", "--keep-caps", "--mount", "sh", "-c", asOneself, b.path("passwd")}
	if exec.CommandContext(b.ctx, "unshare", append(private, "true")...).Run() != nil {
		return b.start(s, sshd, args...) // user namespaces are forbidden, and most machines need none
	}
	return b.start(s, "unshare", slices.Concat(private, []string{sshd}, args)...)
}

func (b *bench) startBoth() (ours, theirs *server, err error) {
	if ours, err = b.startLintel(b.Usual); err == nil {
		theirs, err = b.startOpenSSH()
	}
	return ours, theirs, err
}

// procNumber reads the number after a label in one of a process's files in /proc.
func procNumber(pid int, file, label string) (float64, error) {
	text, err := os.ReadFile(fmt.Sprintf("/proc/%d/%s", pid, file))
	if err != nil {
		return 0, err
	}
	_, rest, found := bytes.Cut(text, []byte("\n"+label))
	if !found {
		return 0, fmt.Errorf("process %d's %s has no %s", pid, file, label)
	}
	return strconv.ParseFloat(string(bytes.Fields(rest)[0]), 64)
}

// pssKB adds up the server's own processes, which leaves the doors out.
func (s *server) pssKB() (float64, error) {
	var sum func(pid int) (float64, error)
	sum = func(pid int) (float64, error) {
		if name, _ := os.ReadFile(fmt.Sprintf("/proc/%d/comm", pid)); !bytes.HasPrefix(name, []byte(s.name)) {
			return 0, nil
		}
		total, err := procNumber(pid, "smaps_rollup", "Pss:")
		children, _ := os.ReadFile(fmt.Sprintf("/proc/%d/task/%[1]d/children", pid))
		for child := range strings.FieldsSeq(string(children)) {
			id, _ := strconv.Atoi(child)
			kb, _ := sum(id) // it may have just ended
			total += kb
		}
		return total, err
	}
	return sum(s.cmd.Process.Pid)
}

// cpu is the processor time that the server's threads have had.
func (s *server) cpu() (time.Duration, error) { return processCPU(s.cmd.Process.Pid) }

func processCPU(pid int) (total time.Duration, err error) {
	dir := fmt.Sprintf("/proc/%d/task/", pid)
	threads, err := os.ReadDir(dir)
	for _, thread := range threads {
		var nanos time.Duration
		text, readErr := os.ReadFile(dir + thread.Name() + "/schedstat")
		if _, scanErr := fmt.Sscan(string(text), &nanos); readErr != nil || scanErr != nil {
			return 0, errors.Join(readErr, scanErr)
		}
		total += nanos
	}
	return total, err
}

// doors lists the processes that descend from the server.
func (s *server) doors() []int {
	family := []int{s.cmd.Process.Pid}
	for i := 0; i < len(family); i++ {
		lists, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/children", family[i]))
		for _, list := range lists {
			children, _ := os.ReadFile(list) // the thread may have just ended
			for child := range strings.FieldsSeq(string(children)) {
				id, _ := strconv.Atoi(child)
				family = append(family, id)
			}
		}
	}
	return family[1:]
}

func (s *server) doorsPSSKB() (float64, error) {
	return sumOver(s.doors(), func(pid int) (float64, error) { return procNumber(pid, "smaps_rollup", "Pss:") })
}

func (s *server) doorsCPU() (time.Duration, error) { return sumOver(s.doors(), processCPU) }

func sumOver[T float64 | time.Duration](pids []int, figure func(pid int) (T, error)) (total T, err error) {
	if len(pids) == 0 {
		return 0, errors.New("no door is running")
	}
	for _, pid := range pids {
		n, err := figure(pid)
		if err != nil {
			return 0, err
		}
		total += n
	}
	return total, nil
}

// ticks is the first line of /proc/stat: the time that all cores have spent in each state.
type ticks [8]float64

func machineTimes() (t ticks) {
	text, _ := os.ReadFile("/proc/stat") // without it the shares print as NaN
	var label string
	_, _ = fmt.Sscan(string(text), &label, &t[0], &t[1], &t[2], &t[3], &t[4], &t[5], &t[6], &t[7])
	return t
}

// since gives percentages. Stolen time is what a virtual machine wanted and did not get.
func (t ticks) since(before ticks) (busy, stolen float64) {
	const idle, ioWait, steal = 3, 4, 7
	total := 0.0
	for i := range t {
		t[i] -= before[i]
		total += t[i]
	}
	return 100 * (total - t[idle] - t[ioWait] - t[steal]) / total, 100 * t[steal] / total
}
