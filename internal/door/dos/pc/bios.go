package pc

import (
	"errors"
	"fmt"
	"time"

	"lintel/internal/door/dos/x86"
)

// The BIOS's data area.
const (
	bdaSerialPorts Addr = 0x400
	bdaEquipment   Addr = 0x410
	bdaMemoryKB    Addr = 0x413
	bdaShiftKeys   Addr = 0x417
	bdaKeyHead     Addr = 0x41a
	bdaKeyTail     Addr = 0x41c
	bdaVideoMode   Addr = 0x449
	bdaColumns     Addr = 0x44a
	bdaPageSize    Addr = 0x44c
	bdaPageStart   Addr = 0x44e
	bdaCursors     Addr = 0x450
	bdaCursorShape Addr = 0x460
	bdaPage        Addr = 0x462
	bdaCRTC        Addr = 0x463
	bdaTicks       Addr = 0x46c
	bdaMidnight    Addr = 0x470
	bdaKeyBuffer   Addr = 0x480
	bdaLastRow     Addr = 0x484
	bdaKeyboard    Addr = 0x496
)

// MemoryTop is the segment after the 640 KB that programs may use.
const MemoryTop = 0xa000

const (
	invalidOpcode = 6
	fpuInterrupt  = 0x75
	// equipment is a coprocessor, 80 columns in colour and four serial ports.
	equipment = 0x0002 | 0x0020 | 4<<9
)

// endOfInterrupt tells the interrupt controller so, and keeps every register.
var endOfInterrupt = []byte{0x50, 0xb0, 0x20, 0xe6, 0x20, 0x58} // push ax; mov al, 20h; out 20h, al; pop ax

var errReboot = errors.New("the DOS program rebooted its computer")

func (m *Machine) installBIOS() {
	iret := []byte{opIRET}
	nothing, handled := m.Stub(iret), m.Stub(endOfInterrupt, iret)
	for vector := range 0xe0 {
		if vector < 0x60 || vector > 0x67 { // programs look there for a vector that is free
			m.SetVector(byte(vector), nothing)
		}
	}
	for irq := range byte(8) {
		m.SetVector(8+irq, handled)
	}
	m.back = m.Stub(m.hostCall(func() {
		if m.returned = true; m.calls == 0 {
			m.Stop(errReboot)
		}
	}))
	m.nap = m.Stub([]byte{opSTI, opHLT, opIRET})
	m.SetVector(fpuInterrupt, m.Stub([]byte{opINT, 2, opIRET}))
	m.Serve(0x00, func() { m.crash("it divided by zero") })
	m.Serve(invalidOpcode, m.invalidInstruction)
	m.Serve(0x0c, func() {
		if !m.pic.endIf(4) {
			m.crash("its stack ran past the end of a segment")
		}
	})
	m.Serve(0x0d, func() { m.crash("it reached past the end of a segment") })
	m.Serve(0x11, func() { m.AX.Set(m.Word(bdaEquipment)) })
	m.Serve(0x12, func() { m.AX.Set(m.Word(bdaMemoryKB)) })
	m.Serve(0x13, func() { m.refuse("the disk's sectors (INT 13h)") })
	m.Serve(0x15, m.systemService)
	m.Serve(0x16, m.keyboardService)
	m.Serve(0x17, func() { m.AX.SetHi(0x90) }) // a printer that takes everything
	m.Serve(0x19, func() { m.Stop(errReboot) })
	m.Serve(0x1a, m.clockService)
	m.installTimer()

	m.Put(At(0xffff, 0), opINT, 0x19)
	m.PutText(At(romSegment, 0xfff5), "01/01/92\x00\xfc") // the BIOS's date, and the model: an AT
	m.PutWords(bdaEquipment, equipment)
	m.PutWords(bdaMemoryKB, MemoryTop>>6)
	m.PutWords(bdaKeyHead, keysStart, keysStart)
	m.PutWords(bdaKeyBuffer, keysStart, keysEnd)
	m.Put(bdaKeyboard, 0x10) // it has 101 keys
	m.pic = pic{base: 8, mask: 0xb8}
}

func (m *Machine) crash(why string) {
	m.Stop(fmt.Errorf("the DOS program crashed at %v: %s", m.Far(m.Stack(0)), why))
}

func (m *Machine) invalidInstruction() {
	m.crash(fmt.Sprintf(`% X is no instruction of a 386 in real mode; if the program is whole, try "dos": {"engine": "dosbox"}`, m.Bytes(m.Far(m.Stack(0)).Addr(), 4)))
}

// refuse answers as a BIOS does that lacks a function.
func (m *Machine) refuse(what string) {
	if what != "" {
		m.Unsupported("%s", what)
	}
	m.AX.SetHi(0x86)
	m.ReturnFlag(x86.Carry, true)
}

func (m *Machine) systemService() {
	switch m.AX.Hi() {
	case 0x10: // DESQview and TopView
		if m.AX.Lo() == 0 {
			m.Yield()
		}
	case 0x4f: // a key may go through
		m.ReturnFlag(x86.Carry, true)
	case 0x86:
		if m.pause(time.Duration(Pair(m.CX, m.DX)) * time.Microsecond) {
			m.ReturnFlag(x86.Carry, false)
		}
	case 0x88: // XMS has all the extended memory
		m.AX.Set(0)
		m.ReturnFlag(x86.Carry, false)
	case 0x87, 0x89:
		m.refuse("protected mode (INT 15h)")
	default: // programs ask for many things here that few PCs had
		m.refuse("")
	}
}
