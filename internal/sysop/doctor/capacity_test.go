package doctor

import (
	"strings"
	"testing"
)

func TestRoomForPTYs(t *testing.T) {
	for _, tc := range []struct {
		callers int
		level   Level
		cure    string
	}{
		{3072, OK, ""},
		{3073, Warning, "kernel.pty.max=4097"},
		{0, Warning, "at most 3072"},
	} {
		e := &facts{machine: machine{ptys: kernel("pty/max"), ptyReserve: 1024}}
		e.machine.ptys.n, e.settings.Limits.Callers = 4096, tc.callers
		if f := checkPTYs(e)[0]; f.Level != tc.level || !strings.Contains(f.Cure, tc.cure) {
			t.Errorf("%d callers: %+v", tc.callers, f)
		}
	}
}
