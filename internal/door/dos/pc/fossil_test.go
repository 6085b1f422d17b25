package pc_test

import (
	"bytes"
	"testing"
	"time"

	"lintel/internal/door/dos/pc"
	"lintel/internal/door/dos/x86"
)

func TestFossilSignature(t *testing.T) {
	m := boot(t)
	if got := m.Bytes(m.Vector(0x14).Addr()+6, 3); !bytes.Equal(got, []byte{0x54, 0x19, 0x1b}) {
		t.Errorf("six bytes into the handler is % X, want 1954h and the last function", got)
	}
}

func TestFossilFunctions(t *testing.T) {
	boot(t).steps("CD14", []step{
		{"initialise", "AH=04", "AX=1954 BH=05 BL=1B"},
		{"set the speed", "AX=0023", "AX=6088"},
		{"send, keeping the other registers", "AX=0141 BX=1234 CX=5678", "AX=6088 BX=1234 CX=5678 line=A"},
		{"send at once, on any port", "AX=0B42 DX=1", "AX=0001 line=B"},
		{"port FFh leads nowhere", "AX=0143 DX=FF", "line="},
		{"but can be initialised", "AH=04 DX=FF", "AX=1954"},
		{"write a block", "AH=19 CX=2 DI=1 @20000=78797A77", "AX=0002 line=yz"},
		{"flush", "AH=08", "line="},
		{"peek at nothing", "AH=0C", "AX=FFFF"},
		{"status with input", "line=abcdef AH=03", "AX=6188"},
		{"peek", "AH=0C", "AX=0061"},
		{"receive", "AH=02", "AX=0061"},
		{"read a block", "AH=18 CX=2", "AX=0002 @20000=62637A"},
		{"read what is left", "AH=18 CX=100", "AX=0003 @20000=64656677"},
		{"purge the input", "line=x AH=0A", ""},
		{"which is gone", "AH=03", "AX=6088"},
		{"the timer", "AH=07", "AL=1C AH=12 DX=0037"},
		{"break", "AX=1A01", "line="},
		{"information", "AH=1B CX=100", "AX=0013 @20000=130005 @20010=5019"},
		{"as much as fits", "AH=1B CX=2 @20000=FFFFFF", "AX=0002 @20000=1300FF"},

		{"stop the transmitter", "AX=1002", "AX=0000"},
		{"output is held", "AX=0144", "AH=20 line="},
		{"purge it", "AH=09", ""},
		{"hold more", "AX=0145", "line="},
		{"start it, and watch for Ctrl-C", "AX=1001", "line=E"},
		{"which is not input", "line=\x03 AH=0C", "AX=FFFF"},
		{"but is reported", "AX=1001", "AX=0001"},
		{"once", "AX=1000", "AX=0000"},
		{"obey XOFF", "AX=0F01", ""},
		{"which holds output", "line=\x13 AX=0146", "AH=20 line="},
		{"until XON", "line=\x11 AH=03", "AH=60 line=F"},
		{"deinitialise", "AH=05", ""},
		{"XOFF is a key again", "line=\x13 AH=02", "AX=0013"},

		{"no local key", "AH=0D", "AX=FFFF"},
		{"peek at one", "AH=0D @41A=1E002000611E", "AX=1E61"},
		{"take it", "AH=0E", "AX=1E61"},
		{"move the cursor", "AH=11 DX=0102", "@450=0201"},
		{"write through ANSI", "AX=1347", "@B80A4=47"},
		{"write through the BIOS", "AX=151B", "@B80A6=1B line="},
		{"find the cursor", "AH=12", "DX=0104"},

		{"add an application", "AX=7E80 DX=100 @20100=B83412CB", "AX=1954 BX=0180"},
		{"not twice", "AX=7E80 DX=200", "AX=1954 BX=0080"},
		{"nor under a code of the driver's", "AX=7E03 DX=100", "BX=0003"},
		{"call it", "AH=80", "AX=1234"},
		{"another may not remove it", "AX=7F80 DX=200", "BX=0080"},
		{"remove it", "AX=7F80 DX=100", "AX=1954 BX=0180"},

		{"lower DTR", "AX=0600", ""},
		{"the modem hangs up", "AH=03", "AL=08"},
		{"raise it", "AX=0601", ""},
		{"the modem is back", "AH=03", "AL=88"},
		{"lost carrier leaves the last keys", "line=q carrier=0 AH=03", "AX=6108"},
		{"to be read", "AH=02", "AX=0071"},
	})
}

func TestFossilWaits(t *testing.T) {
	m := boot(t)
	m.steps("CD14", []step{
		{"obey XOFF", "AX=0F01", ""},
		{"fill the buffer", "line=\x13 AH=19 CX=FFFF", ""},
		{"no room", "AX=0B41", "AX=0000"},
	})
	m.after(time.Second, "\x11")
	m.near("sending to a full buffer", m.run("B84101 CD14"), time.Second, tick)
	m.after(time.Second, "k")
	m.near("receiving", m.run("B402 CD14"), time.Second, time.Millisecond)
	m.check("receiving", "AX=006B")
	m.host.hangUp, m.host.arrival = true, m.host.now.Add(time.Second)
	m.near("receiving from a caller who hangs up", m.run("B402 CD14"), time.Second, tick)
}

func TestFossilTimerChain(t *testing.T) {
	m := boot(t)
	m.Point(x86.ES, m.DX, m.counter("31DB CB")) // it spoils BX
	m.steps("CD14", []step{{"add", "AX=1601 DX=800 BX=1234", "AX=0000"}})
	m.run("F4 F4 F4")
	m.check("three ticks", "@10F00=03 BX=1234")
	m.steps("CD14 F4", []step{
		{"remove", "AX=1600 DX=800", "AX=0000 @10F00=03"},
		{"remove again", "AX=1600 DX=800", "AX=FFFF"},
	})
}

func TestFossilWatchdog(t *testing.T) {
	m := boot(t)
	m.run("B80114 CD14 F4 F4")
	if m.set("carrier=0"); m.Err() == nil {
		t.Error("the machine outlived its caller")
	}
}

func TestFossilLeavesTheMirrorsLineAlone(t *testing.T) {
	m := bootAt(t, evening, pc.Options{Fossil: true, Mirror: true})
	m.run("B8010F CD14 B80310 CD14") // obey XOFF, watch for Ctrl-C and stop the transmitter
	if m.pass(tick); len(m.host.sent) == 0 {
		t.Error("the screen's records are held, and would pile up")
	}
	m.steps("CD16", []step{
		{"R has XOFF's scan code", "line=r\x132\x03 AH=00", "AX=1372"},
		{"and 2 has Ctrl-C's", "AH=00", "AX=0332"},
	})
}
