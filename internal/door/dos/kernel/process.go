package kernel

import (
	"errors"

	"lintel/internal/door/dos/pc"
	"lintel/internal/door/dos/x86"
)

// The fields of a program's prefix, the PSP.
const (
	pspTop         = 0x02
	pspVectors     = 0x0a // those of INT 22h, 23h and 24h, which come back when it ends
	pspParent      = 0x16
	pspHandles     = 0x18
	pspEnvironment = 0x2c
	pspStack       = 0x2e
	pspHandleCount = 0x32
	pspHandleTable = 0x34
	pspFCBs        = 0x5c
	pspTail        = 0x80
	pspSize        = 0x100
	pspParagraphs  = pspSize / 16

	exitVector   = 0x22
	savedVectors = 3
	ownHandles   = 20
	endResident  = 3 << 8
)

// writePSP makes a prefix for a child of the current process, with no file open.
func (k *Kernel) writePSP(seg, top uint16) {
	at := pc.At(seg, 0)
	k.Put(at, make([]byte, pspSize)...)
	k.Put(at, 0xcd, 0x20)
	k.PutWords(at+pspTop, top)
	k.Put(at+pspVectors, k.Bytes(4*exitVector, 4*savedVectors)...)
	k.PutWords(at+pspParent, k.psp)
	for i := range pc.Addr(ownHandles) {
		k.Put(at+pspHandles+i, closed)
	}
	k.PutWords(at+pspEnvironment, k.Word(pc.At(k.psp, pspEnvironment)))
	k.PutWords(at+pspHandleCount, ownHandles, pspHandles, seg, 0xffff, 0xffff)
	k.PutWords(at+0x40, version)
	k.Put(at+0x50, 0xcd, 0x21, 0xcb)
	k.Put(at+pspTail+1, '\r')
}

// inherit gives a new prefix the current process's open files.
func (k *Kernel) inherit(child uint16) {
	for handle := range uint16(ownHandles) {
		if s, err := k.stream(handle); err == nil && s.mode&noInherit == 0 {
			s.handles++
			k.Put(pc.At(child, pspHandles+handle), s.index)
		}
	}
}

// processCall handles the functions that make, name and end processes, and reports whether this is one.
func (k *Kernel) processCall(function byte) bool {
	switch function {
	case 0x00:
		k.exit(0)
	case 0x26:
		k.Put(pc.At(k.DX.Word(), 0), k.Bytes(pc.At(k.psp, 0), pspSize)...)
		k.Put(pc.At(k.DX.Word(), pspVectors), k.Bytes(4*exitVector, 4*savedVectors)...)
	case 0x31:
		k.stayResident(k.AX.Lo(), k.DX.Word())
	case 0x4c:
		k.exit(k.AX.Lo())
	case 0x4d:
		k.AX.Set(k.exitCode)
		k.exitCode = 0
		k.ReturnFlag(x86.Carry, false)
	case 0x50:
		k.psp = k.BX.Word()
	case 0x51, 0x62:
		k.BX.Set(k.psp)
	case 0x55:
		child := k.DX.Word()
		k.suspend()
		k.SP.Set(k.SP.Word() + 2*savedRegisters)
		k.writePSP(child, k.SI.Word())
		k.inherit(child)
		k.psp = child
	default:
		return false
	}
	return true
}

const savedRegisters = 9

// suspend keeps the current process's registers on its stack, for when its child ends.
func (k *Kernel) suspend() {
	k.Push(k.Seg(x86.ES), k.Seg(x86.DS), k.BP.Word(), k.DI.Word(), k.SI.Word(), k.DX.Word(), k.CX.Word(), k.BX.Word(), k.AX.Word())
	k.PutWords(pc.At(k.psp, pspStack), k.SP.Word(), k.Seg(x86.SS))
}

func (k *Kernel) exit(errorlevel byte) {
	_, count := k.handleTable()
	for handle := range count {
		_ = k.closeHandle(handle) // most are not open
	}
	err := k.eachBlock(func(seg uint16, b block) {
		if b.owner == k.psp {
			k.setOwner(seg+1, 0)
		}
	})
	// Memory that a last program leaves in ruins harms nothing.
	if err != nil && k.shells > 0 {
		k.Stop(errors.New("the DOS program wrote over DOS's record of memory, so no other can start"))
	}
	k.resumeParent(uint16(errorlevel))
}

func (k *Kernel) stayResident(errorlevel byte, paragraphs uint16) {
	const least = 6
	_, _ = k.resize(k.psp, max(paragraphs, least)) // DOS too keeps what there is
	k.resumeParent(endResident | uint16(errorlevel))
}

// resumeParent returns from the call that started the current process, to where that process's prefix says.
func (k *Kernel) resumeParent(exitCode uint16) {
	k.exitCode = exitCode
	k.Put(4*exitVector, k.Bytes(pc.At(k.psp, pspVectors), 4*savedVectors)...)
	k.psp = k.Word(pc.At(k.psp, pspParent))
	k.dta = pc.Far{Seg: k.psp, Off: pspTail}
	k.Point(x86.SS, k.SP, k.Far(pc.At(k.psp, pspStack)))
	for _, r := range []pc.Register{k.AX, k.BX, k.CX, k.DX, k.SI, k.DI, k.BP} {
		r.Set(k.Pop())
	}
	k.SetSeg(x86.DS, k.Pop())
	k.SetSeg(x86.ES, k.Pop())
	k.SP.Set(k.SP.Word() + 4)
	k.SetFlags(k.Pop()&^(x86.Carry|x86.Trap) | x86.Interrupts)
	k.Jump(k.Vector(exitVector))
	k.Worked()
}
