package proc

import (
	"bufio"
	"errors"
	"os"
	"os/exec"
	"testing"

	"golang.org/x/sys/unix"
)

func TestReadOnlyDevIsTheWrappersAlone(t *testing.T) {
	r, w, err := os.Pipe()
	must(t, err)
	defer r.Close()
	// The change would be to the mode that the file has already.
	cmd := exec.Command("/bin/sh", "-c", `echo >/dev/null && ! chmod u+r /dev/null && ! chmod u+r /proc/self/fd/0 && echo held`)
	cmd.Stdout = w
	p, err := StartWrapper(cmd, true)
	w.Close()
	if errors.Is(err, unix.EPERM) {
		t.Skip("it takes root")
	}
	must(t, err)
	defer p.Stop()
	if line, _ := bufio.NewReader(r).ReadString('\n'); line != "held\n" {
		t.Error("the wrapper could change /dev/null, or not write to it")
	}
	must(t, mounter().do(func() error {
		if !sameFile("/proc/thread-self/ns/mnt", "/proc/self/ns/mnt") {
			return errors.New("the thread kept the wrapper's mounts")
		}
		return nil
	}))
	var dev unix.Statfs_t
	if must(t, unix.Statfs("/dev", &dev)); dev.Flags&unix.ST_RDONLY != 0 {
		t.Error("the host's /dev is read-only")
	}
}
