package proc

import (
	"fmt"
	"os"
	"testing"
)

func FuzzAProcessNameCannotForgeItsStat(f *testing.F) {
	f.Add("sh")
	f.Add("a) Z 1 1 1 (\n")
	f.Fuzz(func(t *testing.T, name string) {
		parseStat(7, []byte(name))
		got, ok := parseStat(7, fmt.Appendf(nil, "7 (%s) S 2 3 4 0 -1 0 0 0 0 0 0 0 0 0 20 0 1 0 99 0\n", name))
		if want := (task{identity: identity{7, 99}, parent: 2, group: 3, session: 4}); !ok || got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	})
}

func FuzzATagIsReadAsItWasWorn(f *testing.F) {
	f.Add("Max file locks            unlimited            unlimited            locks")
	f.Fuzz(func(t *testing.T, text string) {
		parseTag(text)
		worn := instanceTag(text) | 1
		var read tag
		if err := worn.wear(func() error { read = readTag(os.Getpid()); return nil }); err != nil {
			t.Fatal(err)
		}
		if after := readTag(os.Getpid()); read != worn || after == worn {
			t.Errorf("wore %d, read %d, and %d afterwards", worn, read, after)
		}
	})
}
