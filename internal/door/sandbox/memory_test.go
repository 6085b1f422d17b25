package sandbox

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"lintel/internal/config/manifest"
	"lintel/internal/door/proc"
)

func TestMemoryIsBlamedOnlyAsFarAsIsKnown(t *testing.T) {
	capped := Spec{Sandbox: manifest.Sandbox{MemoryMB: 48}}
	inCgroup := func(kills int) *Box {
		b := &Box{spec: capped, cgroup: t.TempDir(), memoryCgroup: true}
		events := fmt.Appendf(nil, "low 0\nhigh 0\nmax 31\noom 1\noom_kill %d\noom_group_kill 0\n", kills)
		must(t, os.WriteFile(filepath.Join(b.cgroup, "memory.events"), events, 0o600))
		return b
	}
	killed, faulted := proc.Exit{Status: 137, Signaled: true}, proc.Exit{Status: 139, Signaled: true}
	for name, tc := range map[string]struct {
		box   *Box
		exit  proc.Exit
		kills int
		want  string
	}{
		"the cgroup's kill":        {inCgroup(1), killed, 1, "killed for want of memory, with memory_mb at 48"},
		"a wrapper's child":        {inCgroup(1), proc.Exit{Status: 1}, 1, "killed for want of memory"},
		"a kill that it survived":  {inCgroup(1), proc.Exit{}, 1, ""},
		"a fault in a cgroup":      {inCgroup(0), faulted, 0, ""},
		"a fault under an rlimit":  {&Box{spec: capped}, faulted, 0, "SIGSEGV, perhaps for want of memory, with memory_mb at 48"},
		"an error under an rlimit": {&Box{spec: capped}, proc.Exit{Status: 1}, 0, ""},
		"a fault with no cap":      {&Box{}, faulted, 1, ""},
		"the machine's kill":       {nil, killed, 1, "SIGKILL, probably for want of memory"},
		"someone's kill":           {nil, killed, 0, ""},
	} {
		if got := tc.box.MemoryCause(tc.exit, tc.kills); !strings.HasPrefix(got, tc.want) || tc.want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", name, got, tc.want)
		}
	}
}
