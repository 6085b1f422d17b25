package doctor

import (
	"strings"
	"testing"

	"lintel/internal/config/manifest"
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

func TestRoomForDOSCallersDependsOnTheEngine(t *testing.T) {
	for options, want := range map[manifest.DOS]string{
		{Engine: manifest.EngineBuiltin}:                "",
		{Engine: manifest.EngineBuiltin, Cycles: "max"}: "",
		{Engine: manifest.EngineDOSBox}:                 "at most 28",
		{Engine: manifest.EngineDOSBox, Cycles: "max"}:  "at most 2 ",
	} {
		e := &facts{machine: machine{cores: 2}, doors: []*manifest.Manifest{{Slug: "game", Runtime: manifest.RuntimeDOS, DOS: &options, MaxNodes: 100}}}
		if f := checkProcessor(e)[0]; (f.Level == OK) != (want == "") || !strings.Contains(f.Cure, want) {
			t.Errorf("%+v: %+v", options, f)
		}
	}
}
