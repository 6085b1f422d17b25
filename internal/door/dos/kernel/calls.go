package kernel

import (
	"lintel/internal/door/dos/drive"
	"lintel/internal/door/dos/pc"
	"lintel/internal/door/dos/x86"
)

const version = 22<<8 | 6

// service is INT 21h.
func (k *Kernel) service() {
	switch function := k.AX.Hi(); {
	case function >= 0x01 && function <= 0x0c:
		k.characterCall(function)
	case k.processCall(function), k.settingCall(function), k.driveCall(function), k.fcbCall(function):
	case function == 0x4b:
		if err := k.execCall(); err != nil {
			k.answer(function, err)
		}
	default:
		if call := k.fallible(function); call != nil {
			k.answer(function, call(k))
		} else {
			k.unknownCall(function)
		}
	}
}

// fallible finds a function that tells of failure by the carry flag.
func (k *Kernel) fallible(function byte) func(*Kernel) error {
	switch function {
	case 0x38:
		return (*Kernel).countryCall
	case 0x39, 0x3a, 0x3b, 0x41, 0x43:
		return (*Kernel).pathCall
	case 0x3c, 0x3d, 0x5a, 0x5b, 0x6c:
		return (*Kernel).openCall
	case 0x3e, 0x3f, 0x40, 0x42, 0x45, 0x46, 0x57, 0x5c, 0x68, 0x6a:
		return (*Kernel).handleCall
	case 0x44:
		return (*Kernel).ioctl
	case 0x47:
		return (*Kernel).currentDir
	case 0x48, 0x49, 0x4a, 0x58:
		return (*Kernel).memoryCall
	case 0x4e:
		return (*Kernel).findFirst
	case 0x4f:
		return (*Kernel).findNext
	case 0x56:
		return (*Kernel).renameCall
	case 0x5d:
		return (*Kernel).internalCall
	case 0x5e, 0x5f: // there is no network
		return func(*Kernel) error { return drive.InvalidFunction }
	case 0x60:
		return (*Kernel).trueName
	case 0x65, 0x66:
		return (*Kernel).extendedCountryCall
	case 0x67:
		return (*Kernel).setHandleCount
	case 0x69:
		return (*Kernel).serialNumber
	}
	return nil
}

// unknownCall answers as DOS does. Programs look for later systems and for networks so, which is no lack.
func (k *Kernel) unknownCall(function byte) {
	k.AX.SetLo(0)
	if function >= 0x71 && function <= 0x73 {
		k.ReturnFlag(x86.Carry, true)
	} else if function <= 0x6c {
		k.Unsupported("INT 21h function %02Xh", function)
	}
}

// settingCall handles the functions that read or set something of DOS's own, and reports whether this is one.
func (k *Kernel) settingCall(function byte) bool {
	switch function {
	case 0x0d, 0x18, 0x1d, 0x1e, 0x20, 0x61, 0x64, 0x6b: // no buffers to flush, and functions that never did anything
		k.AX.SetLo(0)
	case 0x1a:
		k.dta = pc.Far{Seg: k.Seg(x86.DS), Off: k.DX.Word()}
	case 0x25:
		k.SetVector(k.AX.Lo(), pc.Far{Seg: k.Seg(x86.DS), Off: k.DX.Word()})
	case 0x2a, 0x2b, 0x2c, 0x2d:
		k.clockCall(function)
	case 0x2e:
		k.verify = k.AX.Lo() & 1
	case 0x2f:
		k.Point(x86.ES, k.BX, k.dta)
	case 0x30:
		k.AX.Set(version)
		k.BX.Set(0xff00)
		k.CX.Set(0)
	case 0x33:
		k.breakCall()
	case 0x34:
		k.Point(x86.ES, k.BX, pc.Far{Seg: dataSegment, Off: inDOS})
	case 0x35:
		k.Point(x86.ES, k.BX, k.Vector(k.AX.Lo()))
	case 0x37:
		k.AX.SetLo(0)
		k.DX.SetLo('/')
	case 0x52:
		k.Point(x86.ES, k.BX, pc.Far{Seg: dataSegment, Off: listOfLists})
	case 0x54:
		k.AX.SetLo(k.verify)
	case 0x59:
		k.extendedError()
	case 0x63: // no character takes two bytes
		k.AX.SetLo(0)
		k.Point(x86.DS, k.SI, pc.Far{Seg: dataSegment, Off: k.country.tables[doubleBytes] + 2})
	default:
		return false
	}
	return true
}

func (k *Kernel) breakCall() {
	switch k.AX.Lo() {
	case 0:
		k.DX.SetLo(k.breakFlag)
	case 1:
		k.breakFlag = k.DX.Lo() & 1
	case 2:
		was := k.breakFlag
		k.breakFlag = k.DX.Lo() & 1
		k.DX.SetLo(was)
	case 5: // the drive that DOS started from
		k.DX.SetLo(3)
	case 6:
		k.BX.Set(version)
		k.DX.Set(0)
	default:
		k.AX.SetLo(0xff)
	}
}

func (k *Kernel) internalCall() error {
	switch k.AX.Lo() {
	case 0x06: // what a resident program saves and restores to call DOS
		k.Point(x86.DS, k.SI, pc.Far{Seg: dataSegment, Off: inDOS - 1})
		k.CX.Set(2)
		k.DX.Set(2)
	case 0x0a:
		k.lastError = drive.Error(k.Word(k.InDS(k.DX)))
	default:
		k.Unsupported("INT 21h function %04Xh", k.AX.Word())
		return drive.InvalidFunction
	}
	return nil
}

// installInterrupts takes DOS's vectors. Those for Ctrl-C and for idling keep the BIOS's bare return.
func (k *Kernel) installInterrupts() {
	k.Serve(0x20, func() { k.exit(0) })
	k.Serve(0x21, k.service)
	k.Serve(0x24, func() { k.AX.SetLo(3) }) // fail
	for _, vector := range []byte{0x25, 0x26} {
		k.Serve(vector, func() {
			k.Unsupported("the disk's sectors (INT %02Xh)", vector)
			k.AX.Set(0x8002)
			k.Jump(k.Far(k.Stack(0)))
			k.SP.Set(k.SP.Word() + 4) // these two leave the flags on the stack
			k.SetFlags(k.Flags() | x86.Carry)
		})
	}
	k.Serve(0x27, func() { k.stayResident(0, uint16((int(k.DX.Word())+15)/16)) })
	k.Serve(0x28, k.Yield)
	k.Serve(0x29, func() { k.Print(k.AX.Lo()) })
	k.Serve(0x2a, func() {
		if k.AX.Hi() == 0x84 {
			k.Yield()
		}
	})
	k.Serve(0x2e, k.shellInterrupt)
	k.Serve(0x2f, k.multiplex)
	k.SetProgramCall(k.commandCom)
}

// multiplex is INT 2Fh, where programs look for what is resident. Silence means that it is not.
func (k *Kernel) multiplex() {
	switch k.AX.Word() {
	case 0x1000, 0x1a00: // SHARE and ANSI.SYS
		k.AX.SetLo(0xff)
	case 0x1680:
		k.AX.SetLo(0)
		k.Yield()
	case 0x4300:
		k.AX.SetLo(0x80)
	case 0x4310:
		k.Point(x86.ES, k.BX, k.XMSEntry())
	case 0x4a01, 0x4a02: // DOS has no high memory to spare
		k.BX.Set(0)
		k.Point(x86.ES, k.DI, pc.Far{Seg: 0xffff, Off: 0xffff})
	}
}
