package proc

import (
	"bufio"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// startScript waits for the pid that the script prints.
func startScript(t *testing.T, script string) (*Process, int) {
	t.Helper()
	r, w, err := os.Pipe()
	must(t, err)
	defer r.Close()
	cmd := exec.Command("/bin/sh", "-c", script)
	cmd.Stdout = w
	p, err := Start(cmd)
	w.Close()
	must(t, err)
	line, _ := bufio.NewReader(r).ReadString('\n')
	pid, err := strconv.Atoi(strings.TrimSpace(line))
	must(t, err)
	return p, pid
}

func TestKillAllSkipsTheGraceAndSparesOtherChildren(t *testing.T) {
	// Neither Adopt nor KillAll can be undone, so they get a process of their own.
	if os.Getenv("LINTEL_TEST_ALONE") == "" {
		cmd := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$", "-test.timeout=30s")
		cmd.Env = append(os.Environ(), "LINTEL_TEST_ALONE=1")
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
		return
	}
	must(t, Adopt(t.TempDir()))
	other := exec.Command("/bin/sh", "-c", "read line")
	stdin, err := other.StdinPipe()
	must(t, err)
	must(t, other.Start())
	p, orphan := startScript(t, `(sleep 60 & echo $!); exec sleep 60`)
	KillAll()
	if syscall.Kill(orphan, 0) == nil {
		t.Error("the orphan is left")
	}
	late, err := Start(exec.Command("/bin/sh", "-c", "exec sleep 60"))
	must(t, err)
	for _, p := range []*Process{p, late} {
		if p.Stop(); p.Exit().Status != 128+int(syscall.SIGKILL) {
			t.Errorf("a program ended with %+v", p.Exit())
		}
	}
	_, err = stdin.Write([]byte("\n"))
	must(t, err)
	must(t, other.Wait())
}

// BenchmarkRun starts and ends a program with and without the tracking of descendants.
func BenchmarkRun(b *testing.B) {
	run := func(b *testing.B) {
		for b.Loop() {
			p, err := Start(exec.Command("/bin/true"))
			must(b, err)
			p.Exit()
			p.Stop()
		}
	}
	must(b, Adopt(b.TempDir()))
	both := func(b *testing.B) {
		launch = launchGroup
		b.Run("group", run)
		launch = theReaper.launch
		b.Run("adopted", run)
	}
	b.Run("alone", both)
	for range 2000 {
		p, err := Start(exec.Command("/bin/sleep", "100"))
		must(b, err)
		defer p.Stop()
	}
	b.Run("beside 2000", both)
}

// BenchmarkStopAtOnce gives the time in which 2,000 programs are all stopped.
func BenchmarkStopAtOnce(b *testing.B) {
	must(b, Adopt(b.TempDir()))
	for b.Loop() {
		b.StopTimer()
		all := make([]*Process, 2000)
		for i := range all {
			var err error
			all[i], err = Start(exec.Command("/bin/sleep", "100"))
			must(b, err)
		}
		b.StartTimer()
		var stopping sync.WaitGroup
		for _, p := range all {
			stopping.Go(p.Stop)
		}
		stopping.Wait()
	}
}
