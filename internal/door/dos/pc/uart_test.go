package pc_test

import (
	"strings"
	"testing"
	"time"

	"lintel/internal/door/dos/pc"
)

func TestUARTRegisters(t *testing.T) {
	boot(t).steps("", []step{
		{"the BIOS lists four ports", "", "@400=F803F802E803E802"},
		{"at rest", "", ":3F9=00 :3FA=01 :3FD=60 :3FE=B0"},
		{"a game with no port's address yet sees no carrier", "", ":6=00"},
		{"send", ":3F8=68 :3F8=69", "line=hi :3FD=60"},
		{"every port is the one line", ":2F8=32 :3E8=33 :2E8=34", "line=234"},
		{"receive", "line=ab", ":3FD=61 :3F8=61 :3FD=61 :3F8=62 :3FD=60"},
		{"the divisor", ":3FB=83 :3F8=0C :3F9=01", ":3F8=0C :3F9=01 :3FB=83 line="},
		{"hides the registers under it", ":3FB=03", ":3F9=00"},
		{"scratch", ":3FF=5A", ":3FF=5A"},
		{"the FIFOs of a 16550A", ":3FA=C7", ":3FA=C1"},
		{"and without them", ":3FA=00", ":3FA=01"},
		{"an empty transmitter is reported once", ":3F9=F2", ":3F9=02 :3FA=02 :3FA=01"},
		{"input comes before it", ":3F9=03 :3F8=2E line=c", ":3FA=04 :3F8=63 :3FA=02 :3FA=01 line=."},
		{"loopback of data", ":3F9=00 :3FC=1A :3F8=55", ":3FD=61 :3F8=55 :3FD=60 line="},
		{"of RTS and OUT2, as DSR falls", "", ":3FE=92 :3FE=90"},
		{"and its end", ":3FC=03", ":3FE=B2 :3FE=B0"},
		{"lost carrier", ":3F9=08 carrier=0", ":3FA=00 :3FE=1A :3FE=10 :3FA=01"},
	})
}

func TestUARTInterrupts(t *testing.T) {
	paste := strings.Repeat("0123456789", 30)
	const (
		echo        = "50 52 BAF803 EC EE 5A 58" // one byte for each interrupt
		echoCOM2    = "50 52 BAF802 EC EE 5A 58"
		modemStatus = "50 52 BAFE03 EC A20000 5A 58"
		sendThree   = "50 52 BAFA03 EC 2E803E000F03 7706 B2F8 B078 EE 90 5A 58"
	)
	for _, c := range []struct {
		name               string
		vector             byte
		handler, set, want string
	}{
		{"a paste", 0x0c, echo, ":21=A8 :3FC=0B :3F9=01 line=" + paste, "@10F00=2C01 line=" + paste},
		{"COM2 has IRQ 3", 0x0b, echoCOM2, ":21=B0 :2FC=0B :2F9=01 line=ab", "line=ab"},
		{"none without OUT2", 0x0c, echo, ":21=A8 :3FC=03 :3F9=01 line=a", "@10F00=00 :3FD=61"},
		{"none while masked", 0x0c, echo, ":3FC=0B :3F9=01 line=a", "@10F00=00 :3FD=61"},
		{"sending", 0x0c, sendThree, ":21=A8 :3FC=0B :3F9=02", "@10F00=04 line=xxx"},
		{"lost carrier", 0x0c, modemStatus, ":21=A8 :3FC=0B :3F9=08 carrier=0", "@10F00=01 @20000=1A"},
	} {
		m := boot(t)
		m.pass(3 * time.Second)
		m.SetVector(c.vector, m.counter(c.handler+endInterrupt))
		m.set(c.set)
		m.pass(tick)
		m.check(c.name, c.want)
	}
}

func TestBIOSSerialCalls(t *testing.T) {
	bootAt(t, evening, pc.Options{}).steps("CD14", []step{
		{"no FOSSIL answers", "AH=04", "AX=0400"},
		{"send", "AX=0141", "AH=60 line=A"},
		{"status", "line=b AH=03", "AX=61B0"},
		{"receive", "AH=02", "AX=0062"},
		{"time out", "AH=02", "AH=80"},
	})
}

func TestTypedAheadKeysOutliveTheFirstPurge(t *testing.T) {
	boot(t).steps("CD14", []step{
		{"purge", "line=y AH=0A", ""},
		{"first output", "AX=013F", "line=?"},
		{"read", "AH=0C", "AX=0079"},
	})
}
