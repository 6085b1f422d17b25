package pc_test

import (
	"strings"
	"testing"
	"time"
)

func TestBIOSDescribesTheMachine(t *testing.T) {
	m := boot(t)
	m.steps("CD11", []step{{"a coprocessor, colour and four serial ports", "", "AX=0822 @FFFFE=FC"}})
	m.steps("CD12", []step{{"640 KB", "", "AX=0280"}})
	m.steps("CD13", []step{{"no sectors", "AX=0201", "CF=1"}})
	m.steps("CD15", []step{
		{"no extended memory outside XMS", "AH=88", "AX=0000 CF=0"},
		{"no protected mode", "AH=89", "AH=86 CF=1"},
	})
	m.near("a wait of a million microseconds", m.run("B90F00 BA4042 B486 CD15"), time.Second, time.Millisecond)
}

func TestCrashesAreNamed(t *testing.T) {
	for _, c := range []struct{ code, want string }{
		{"31C9 F7F1", "crashed at 1000:0002: it divided by zero"},
		{"90 0F0B 9090", "crashed at 1000:0001: 0F 0B 90 90 is no instruction"},
		{"0FFFF0 90", "crashed at 1000:0000: 0F FF F0 90 is no instruction"},
		{"A1FFFF", "crashed at 1000:0000: it reached past the end of a segment"},
		{"BDFFFF 8B4600", "crashed at 1000:0003: its stack ran past the end"},
		{"BC0100 50", "its stack is out of bounds"},
		{"0F20C0 0C01 0F22C0", "needs protected mode, which the built-in DOS lacks; install DOSBox"},
		{"B80100 0F01F0", "needs protected mode"},
		{"FA F4", "halted the processor for good"},
		{"EA0000FFFF", "rebooted"},
		{"B80017 CD14", "rebooted"},
	} {
		m := boot(t)
		if m.try(c.code); m.Err() == nil || !strings.Contains(m.Err().Error(), c.want) {
			t.Errorf("%s: the machine stopped with %v, want %q", c.code, m.Err(), c.want)
		}
	}
}
