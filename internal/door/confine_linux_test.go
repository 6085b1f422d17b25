package door

import (
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/pprof"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"lintel/internal/config/manifest"
	"lintel/internal/door/dropfile"
	"lintel/internal/door/proc"
	"lintel/internal/door/sandbox"
	"lintel/internal/files/home"
	"lintel/internal/testing/prereq"
)

// TestMain adopts orphans as the server does, since bubblewrap leaves one at each run.
func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "lintel-door-")
	if err == nil {
		err = proc.Adopt(dir)
	}
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	m.Run()
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// isolatedShell is a launch of a script on a home that does not exist yet.
func isolatedShell(t testing.TB, script string) *Launch {
	prereq.Program(t, "bwrap")
	dir := filepath.Join(t.TempDir(), "home")
	return &Launch{
		Manifest: &manifest.Manifest{ID: "d", Slug: "d", Command: "/bin/sh", Args: []string{"-c", script}, WorkingDir: t.TempDir()},
		Sandbox:  &manifest.Sandbox{Mode: manifest.SandboxIsolated, FailClosed: true},
		Home:     home.Home{Dir: dir, Doors: filepath.Join(dir, "doors")},
		Lintel:   "/bin/true", Log: io.Discard, Call: dropfile.Call{UserID: 1, Node: 1},
	}
}

func output(t testing.TB, l *Launch) string {
	t.Helper()
	run, err := Start(l)
	must(t, err)
	<-run.Exited()
	run.Stop()
	var out strings.Builder
	run.Output(&out)
	run.Close()
	must(t, run.Clear())
	return out.String()
}

func TestSandboxWorks(t *testing.T) {
	prereq.Program(t, "bwrap")
	must(t, sandbox.Works())
	t.Setenv("PATH", t.TempDir())
	if sandbox.Works() == nil || !strings.Contains(sandbox.Describe(), "install") {
		t.Errorf("without bubblewrap: %v; %s", sandbox.Works(), sandbox.Describe())
	}
}

func TestGrantsThatLintelMakes(t *testing.T) {
	l := isolatedShell(t, `for d in . $HOME ../out; do touch $d/f && echo wrote $d; done; cat ../in/text`)
	pack := filepath.Join(l.Home.Data(), "packages")
	for _, name := range []string{"game", "in", "out"} {
		must(t, os.MkdirAll(filepath.Join(pack, name), 0o700))
	}
	must(t, os.WriteFile(pack+"/in/text", []byte("read\n"), 0o600))
	l.Manifest.WorkingDir = pack + "/game"
	if _, err := Start(l); err == nil {
		t.Fatal("a manifest alone opened the data folder")
	}
	s := l.Sandbox
	s.OwnRead, s.OwnWrite = []string{pack + "/game", pack + "/in"}, []string{pack + "/out"}
	s.ReadOnlyWorkingDir, s.ReadOnlyStorage = true, true
	if got := output(t, l); got != "wrote ../out\nread\n" {
		t.Errorf("got %q", got)
	}
}

func TestHomeThatIsMadeOfLinks(t *testing.T) {
	l := isolatedShell(t, `cat store/secret real/note; ls -A store; touch $HOME/f && echo saved; echo >game.json || echo guarded`)
	work := l.Manifest.WorkingDir
	for _, dir := range []string{work + "/store", work + "/real/doors"} {
		must(t, os.MkdirAll(dir, 0o700))
	}
	for _, file := range []string{"store/secret", "real/note", "game.json"} {
		must(t, os.WriteFile(filepath.Join(work, file), []byte("leak"), 0o600))
	}
	must(t, os.Symlink(work+"/real", l.Home.Dir))
	must(t, os.Symlink(work+"/store", l.Home.Data()))
	must(t, os.Symlink(work+"/game.json", l.Home.Doors+"/game.json"))
	if got := output(t, l); got != "doors\nsaved\nguarded\n" {
		t.Errorf("got %q", got)
	}
}

func TestSharedWorkingDirsGrantNothing(t *testing.T) {
	outside := t.TempDir()
	for _, dir := range []string{"/", "/tmp", "/etc", "/usr/bin"} {
		l := isolatedShell(t, "pwd; ls -d /etc/shadow "+outside+"; test -w /usr/bin && echo writable")
		l.Manifest.WorkingDir = dir
		if got := output(t, l); got != dir+"\n" {
			t.Errorf("in %s: %q", dir, got)
		}
	}
}

func TestTheLocaleIsTheDoorsOwn(t *testing.T) {
	l := isolatedShell(t, `echo ${LC_ALL-unset}`)
	if got := output(t, l); got != "unset\n" {
		t.Errorf("LC_ALL is %q", got)
	}
	l.Manifest.Env = map[string]string{"LC_ALL": "POSIX"}
	if got := output(t, l); got != "POSIX\n" {
		t.Errorf("the manifest's LC_ALL became %q", got)
	}
}

func TestIsolatedDoorsHoldNoThreads(t *testing.T) {
	const doors = 24
	threads := pprof.Lookup("threadcreate")
	before := threads.Count()
	for range doors {
		run, err := Start(isolatedShell(t, "exec sleep 60"))
		must(t, err)
		defer run.Close()
		defer run.Stop()
	}
	if added := threads.Count() - before; added >= doors {
		t.Errorf("%d doors took %d threads", doors, added)
	}
}

// firstByte notes when it is first written to.
type firstByte struct{ at time.Time }

func (f *firstByte) Write(p []byte) (int, error) {
	if f.at.IsZero() {
		f.at = time.Now()
	}
	return len(p), nil
}

// BenchmarkIsolatedLaunch gives the median time to a door's first byte, in
// alternating rounds: through Start, and with bubblewrap run on the launch's
// BwrapArgv. The bare side has the same namespaces, mounts, environment and
// program, and writes to a pipe. Its folders are there already, and it has no
// system call filter, /etc/passwd, terminal or caps: all those count as added.
func BenchmarkIsolatedLaunch(b *testing.B) {
	b.Run("stdio", func(b *testing.B) { compareLaunch(b, func(*Launch) {}) })
	b.Run("pty+caps", func(b *testing.B) {
		compareLaunch(b, func(l *Launch) {
			l.Manifest.PTY = true
			l.Sandbox.MemoryMB = 256
		})
	})
}

func compareLaunch(b *testing.B, adjust func(*Launch)) {
	l := isolatedShell(b, "echo")
	adjust(l)
	output(b, l)
	argv, err := l.BwrapArgv()
	must(b, err)
	var ours, bare []time.Duration
	for b.Loop() {
		bare, ours = append(bare, timeBare(b, l, argv)), append(ours, timeLaunch(b, l))
	}
	median := func(times []time.Duration) float64 {
		slices.Sort(times)
		return times[len(times)/2].Seconds() * 1000
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(median(bare), "bare-ms")
	b.ReportMetric(median(ours), "lintel-ms")
	b.ReportMetric(median(ours)-median(bare), "added-ms")
}

// settle lets the kernel free the last round's namespaces, which would slow the next.
func settle() { time.Sleep(10 * time.Millisecond) }

func (f *firstByte) since(b *testing.B, began time.Time) time.Duration {
	if f.at.IsZero() {
		b.Fatal("the door wrote nothing")
	}
	return f.at.Sub(began)
}

func timeBare(b *testing.B, l *Launch, argv []string) time.Duration {
	must(b, os.Mkdir(l.NodeDir(), 0o700))
	var first firstByte
	cmd := exec.Command(argv[0], argv[1:]...)
	cmd.Stdout = &first
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true} // or its orphan would never be reaped
	settle()
	began := time.Now()
	must(b, cmd.Run())
	must(b, os.Remove(l.NodeDir()))
	return first.since(b, began)
}

func timeLaunch(b *testing.B, l *Launch) time.Duration {
	var first firstByte
	settle()
	began := time.Now()
	run, err := Start(l)
	must(b, err)
	var ending sync.WaitGroup
	ending.Go(func() {
		<-run.Exited()
		run.Stop()
	})
	run.Output(&first)
	ending.Wait()
	run.Close()
	must(b, run.Clear())
	return first.since(b, began)
}
