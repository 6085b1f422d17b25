package term

import "testing"

func TestRepliesAreNotKeys(t *testing.T) {
	for _, reply := range []string{
		"\x1b[24;80R", "\x1b[?62;4c", "\x1b[>0;276;0c", "\x1b[=67;84;101;114;109c", "\x1b[0n", "\x1b[?2026;2$y", "\x1b[I", "\x1b[O",
		"\x1b[8;24;80t", "\x1b[?0u", "\x1b]11;rgb:0000/0000/0000\a", "\x1b]10;rgb:ff/ff/ff\x1b\\", "\x1bP>|tmux 3.4\x1b\\",
	} {
		// A cut right after the first byte is the Escape key, by design.
		for at := 2; at <= len(reply); at++ {
			var d KeyDetector
			if d.HasKey([]byte(reply[:at])) || d.HasKey([]byte(reply[at:]+reply)) {
				t.Errorf("%q cut at %d counted as a key", reply, at)
			}
			if !d.HasKey([]byte("x")) {
				t.Errorf("the key after %q was missed", reply)
			}
		}
	}
}

func TestKeysAreKeys(t *testing.T) {
	for _, key := range []string{
		"a", "\r", "\x00", "é", "\x1b", "\x1b\x1b", "\x1bx", "\x1b[A", "\x1bOP", "\x1bOR", "\x1b[15~", "\x1b[1;5C", "\x1b[c",
		"\x1b[97;5u", "\x1b[<0;3;4M", "\x1b[1;1Rx", "\x1b]hello", "\x1bP1\r", "\x1b\x1b[1;1R",
	} {
		if !new(KeyDetector).HasKey([]byte(key)) {
			t.Errorf("%q did not count as a key", key)
		}
	}
}

func FuzzEnterIsAlwaysAKey(f *testing.F) {
	f.Add([]byte("\x1b]11;"))
	f.Fuzz(func(t *testing.T, before []byte) {
		var d KeyDetector
		d.HasKey(before)
		if !d.HasKey([]byte("\r")) {
			t.Errorf("Enter was missed after %q", before)
		}
	})
}
