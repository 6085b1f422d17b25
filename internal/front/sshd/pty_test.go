package sshd

import (
	"maps"
	"testing"

	"lintel/internal/terminal/caller"
)

func TestModesAreReadAsFarAsTheyAreKnown(t *testing.T) {
	const erase, speed, echo = "\x03\x00\x00\x00\x08", "\x80\x00\x00\x96\x00", "\x35\x00\x00\x00\x01"
	for list, want := range map[string]caller.Modes{
		"":                                    {},
		erase + speed + echo + "\x00":         {caller.EraseKey: 8, caller.Echo: 1},
		erase + "\x00\x00\x00\x00\x00" + echo: {caller.EraseKey: 8},
		erase + "\xa0\x00\x00\x00\x00" + echo: {caller.EraseKey: 8},
		erase + echo[:4]:                      {caller.EraseKey: 8},
	} {
		if got := parseModes([]byte(list)); !maps.Equal(got, want) {
			t.Errorf("%q gave %v, want %v", list, got, want)
		}
	}
}

func FuzzModes(f *testing.F) {
	f.Add([]byte("\x03\x00\x00\x00\x08\x35\xff\xff\xff\xff\x01"))
	f.Fuzz(func(t *testing.T, list []byte) {
		if modes := parseModes(list); len(modes) > len(list)/5 || modes.Erase("xterm") == 0 {
			t.Fatalf("%q gave %v", list, modes)
		}
	})
}
