package x86

import (
	"bytes"
	"strings"
	"testing"
)

func expect(t *testing.T, c *CPU, reason Reason, ip uint16) Stop {
	t.Helper()
	_, stop := c.Run(1000)
	if stop.Reason != reason || c.IP != ip {
		t.Fatalf("stopped with %+v at %X, want reason %d at %X", stop, c.IP, reason, ip)
	}
	return stop
}

func TestHostCallsAndHalts(t *testing.T) {
	c, _ := load([]byte{0x0F, 0xFF, 0x21, 0xF4})
	if stop := expect(t, c, HostCall, 0x103); stop.Call != 0x21 {
		t.Errorf("call %X", stop.Call)
	}
	expect(t, c, Halted, 0x104)
}

func TestARepeatCountsByItsLength(t *testing.T) {
	c, _ := load(assemble(t, "mov di,200h | mov cx,5000 | rep stosb"))
	if n, _ := c.Run(1002); n != 1002 || c.R[CX] != 4000 || c.IP != 0x106 {
		t.Errorf("executed %d, with CX %d at %X", n, c.R[CX], c.IP)
	}
}

func TestInterruptsWaitForShadows(t *testing.T) {
	for source, ip := range map[string]uint16{
		"nop | sti | nop | nop":            0x103,
		"sti | mov ss,ax | nop | nop":      0x104,
		"sti | cli | nop | sti | nop":      0x105,
		"push 200h | popf | nop":           0x104,
		"mov cx,9 | sti | rep stosb | nop": 0x104,
	} {
		c, _ := load(assemble(t, source))
		c.WantsInterrupt = true
		expect(t, c, Interruptible, ip)
		c.Interrupt(8)
		expect(t, c, HostCall, 8*4+3)
		expect(t, c, Interruptible, ip)
	}
}

func TestBreakEndsARepeatedOutput(t *testing.T) {
	c, ports := load(assemble(t, "mov si,100h | mov dx,7 | mov cx,9 | rep outsw"))
	ports.onOut = c.Break
	expect(t, c, Budget, 0x109)
	if !bytes.Equal(ports.written, []byte{7, 0xBE, 8, 0}) || c.R[CX] != 8 {
		t.Errorf("wrote % X, with CX %d", ports.written, c.R[CX])
	}
}

func TestEnteringProtectedModeStops(t *testing.T) {
	for _, source := range []string{"inc ax | lmsw ax", "inc ax | mov cr0,eax"} {
		c, _ := load(assemble(t, source))
		if stop := expect(t, c, ProtectedMode, 0x101); !strings.Contains(stop.Detail, "1000:0101") {
			t.Error(stop.Detail)
		}
	}
}

func TestAFaultThatCannotBeTakenShutsDown(t *testing.T) {
	c, _ := load(assemble(t, "mov sp,1 | push ax"))
	expect(t, c, Shutdown, 0x103)
	c, _ = load(assemble(t, "lidt [0] | int3"))
	expect(t, c, Shutdown, 0x106)
	c, _ = load(nil)
	c.R[SP] = 3
	c.Interrupt(8)
	expect(t, c, Shutdown, origin)
}

func TestAPendingCoprocessorErrorStopsAWait(t *testing.T) {
	c, _ := load(assemble(t, "fldcw [0] | fld1 | fidiv word [0] | fnstsw ax | wait"))
	expect(t, c, FPUError, 0x10C)
	c.FPU.Acknowledge()
	expect(t, c, Halted, 0x10E)
}

func TestAddressesWrapUnlessA20IsOpen(t *testing.T) {
	for open, second := range map[bool]int{false: 0, true: megabyte} {
		c, _ := load(assemble(t, "dec ax | mov ds,ax | mov word [0Fh],1234h"))
		c.A20 = open
		c.Run(10)
		if m := c.Memory(); m[megabyte-1] != 0x34 || m[second] != 0x12 {
			t.Errorf("with A20 %v, the word is not at FFFFF and %X", open, second)
		}
	}
}

func TestTheHostWritesOverCodeButNotPastMemory(t *testing.T) {
	c, _ := load(assemble(t, "l: inc ax | jmp l"))
	expect(t, c, Budget, origin)
	c.Write(programBase+origin, []byte{0xF4})
	c.Write(MemorySize-1, bytes.Repeat([]byte{1}, 100))
	c.Write(0xFFFFFFFF, []byte{1})
	expect(t, c, Halted, origin+1)
	if c.Seg(CS) != programSegment || c.Memory()[MemorySize-1] != 1 {
		t.Error("the write was not clipped to memory")
	}
}

func TestWatchedCountsReadsOfTheBIOSDataArea(t *testing.T) {
	c, _ := load(assemble(t, "mov ds,ax | l: mov ax,[46Ch] | mov [46Ch],ax | mov ax,[500h] | mov ax,[3FEh] | jmp l"))
	if c.Run(1 + 5*20); c.Watched != 20 {
		t.Errorf("counted %d of 20", c.Watched)
	}
	c.WatchLimit = 23
	if expect(t, c, Budget, 0x105); c.Watched != 23 {
		t.Errorf("stopped at %d, want 23", c.Watched)
	}
}

func TestSpinning(t *testing.T) {
	for source, want := range map[string]bool{
		"jmp $":                                         true,
		"l: call f | jz l | f: cmp ax,[0] | ret":        true,
		"l: inc word [0] | dec word [0] | jmp l":        true,
		"l: inc ax | jmp l":                             false,
		"l: inc word [0] | xor ax,ax | jmp l":           false,
		"l: not word [0] | mov cx,999 | loop $ | jmp l": false,
		"l: fld1 | faddp | jmp l":                       true,
		"fldz | l: fld1 | faddp | jmp l":                false,
	} {
		c, _ := load(assemble(t, source))
		c.Run(50)
		if got := c.Spinning(100); got != want {
			t.Errorf("%s: Spinning is %v", source, got)
		}
	}
}

func TestSpinningLeavesTheHostAlone(t *testing.T) {
	for _, instruction := range []string{"in al,0", "out 0,al", "outsb", "hlt", "db 0Fh,0FFh,1"} {
		c, ports := load(assemble(t, "l: nop |"+instruction+"| jmp l"))
		if c.Spinning(100) || c.IP != origin+1 || len(ports.written) > 0 {
			t.Errorf("%s: Spinning went on to %X", instruction, c.IP)
		}
	}
}

func TestChangingCodeTakesNoNewEntries(t *testing.T) {
	c, _ := load(assemble(t, "l: inc word [n+1] | n: mov ax,0 | inc word [d] | jmp l | d: dw 0"))
	if c.Run(4000); c.cache.newest != 4 || c.R[AX] != 1000 {
		t.Errorf("took %d entries, and AX is %d", c.cache.newest, c.R[AX])
	}
}

func TestMoreCodeThanTheCacheHolds(t *testing.T) {
	check(t, []program{{"mov cx,2 | l: times 10000 db 40h,43h | dec cx | jnz l", "ax=4E20 bx=4E20"}})
}
