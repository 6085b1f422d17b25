package ftests

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"lintel/internal/testing/harness"
)

// descriptors leaves out the database's, whose pool grows to a fixed size.
func descriptors(pid int) (open []string) {
	links, _ := filepath.Glob(fmt.Sprintf("/proc/%d/fd/*", pid))
	for _, link := range links {
		if target, _ := os.Readlink(link); !strings.Contains(target, "lintel.db") {
			open = append(open, target)
		}
	}
	return open
}

func children(pid int) (pids []string) {
	lists, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/children", pid))
	for _, list := range lists {
		text, _ := os.ReadFile(list)
		pids = append(pids, strings.Fields(string(text))...)
	}
	return pids
}

// goroutines ends the server to count those that are not the runtime's own.
func goroutines(b *harness.Board) int {
	b.Stop(syscall.SIGQUIT)
	return strings.Count(b.Log.String(), "\ncreated by ") - strings.Count(b.Log.String(), "\ncreated by runtime")
}

func TestFiveHundredLaunchesLeaveNothing(t *testing.T) {
	t.Parallel()
	b := harness.NewStarterBoard(t)
	b.Lintel("door", "list")
	b.Settings(`{"limits": {"connects_per_minute_per_address": 0}}`)
	b.Script("terminal", "echo hi")
	b.Script("pipes", "echo hi", `"pty": false`)
	b.Script("classic", "echo hi", classic)
	b.Door("broken", `"command": "/no/such/game"`)
	slugs := []string{"terminal", "pipes", "classic", "night-porter", "broken"}
	ada := b.User("ada", "user")

	after := func(launches int) int {
		b.Serve()
		// The server opens this last of its own descriptors just after it starts to listen.
		harness.Eventually(t, "the doors folder to be watched", func() bool { return slices.Contains(descriptors(b.PID()), "anon_inode:inotify") })
		began := descriptors(b.PID())
		for i := range launches {
			slug := slugs[i%len(slugs)]
			client, err := ada.Dial()
			harness.Must(t, err)
			session, err := client.NewSession()
			harness.Must(t, err)
			if out, err := session.CombinedOutput(slug); (err != nil) != (slug == "broken") {
				t.Fatalf("launch %d, of %s: %v\n%s", i, slug, err, out)
			}
			client.Close()
		}
		// Polled without allocating in the server, so that no finalizer can hide a leak.
		harness.Eventually(t, fmt.Sprint("the descriptors to be back at ", began), func() bool { return len(descriptors(b.PID())) <= len(began) })
		if left := children(b.PID()); left != nil {
			t.Errorf("children are left: %v", left)
		}
		b.AwaitAudit(launches)
		return goroutines(b)
	}
	if began, ended := after(0), after(500); ended > began || began == 0 {
		t.Errorf("%d goroutines before and %d after", began, ended)
	}
}
