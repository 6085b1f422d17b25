package kernel

import (
	"bytes"
	"errors"
	"strings"

	"lintel/internal/door/dos"
	"lintel/internal/door/dos/drive"
	"lintel/internal/door/dos/pc"
	"lintel/internal/door/dos/trace"
	"lintel/internal/door/dos/x86"
)

const fcbHead = 16 // what a prefix holds of each of its two FCBs

// command is what a parent gives its child.
type command struct {
	path drive.Path
	env  string
	tail string
	fcbs []byte
}

// child is a program that is loaded and has not begun.
type child struct {
	psp          uint16
	entry, stack pc.Far
}

// execCall is function 4Bh. When it starts a program, it does not return to its caller.
func (k *Kernel) execCall() error {
	kind, block := k.AX.Lo(), k.InES(k.BX)
	if kind == 2 || kind > 3 {
		return drive.InvalidFunction
	}
	path, err := k.resolve(k.nameAt(k.InDS(k.DX)))
	if err != nil {
		return err
	}
	if kind == 3 {
		im, err := k.readProgram(path)
		if err == nil {
			k.place(im, k.Word(block), k.Word(block+2))
			k.ReturnFlag(x86.Carry, false)
		}
		return err
	}
	envSeg := k.Word(block)
	if envSeg == 0 {
		envSeg = k.Word(pc.At(k.psp, pspEnvironment))
	}
	env, err := k.environmentAt(envSeg)
	if err != nil {
		return err
	}
	tail := k.Far(block + 2).Addr()
	c, err := k.load(command{
		path: path, env: env, tail: string(k.Bytes(tail+1, int(k.Byte(tail)))),
		fcbs: append(bytes.Clone(k.Bytes(k.Far(block+6).Addr(), fcbHead)), k.Bytes(k.Far(block+10).Addr(), fcbHead)...),
	})
	if err != nil {
		return err
	}
	if kind == 0 {
		k.start(c)
		return nil
	}
	k.enter(c)
	k.SP.Set(k.SP.Word() + 2*savedRegisters)
	c.stack.Off -= 2 // for the child's first AX
	k.PutWords(c.stack.Addr(), 0)
	k.PutFar(block+0x0e, c.stack)
	k.PutFar(block+0x12, c.entry)
	k.ReturnFlag(x86.Carry, false)
	return nil
}

func (k *Kernel) readProgram(path drive.Path) (image, error) {
	var f *drive.File
	err := k.patiently(func() (err error) {
		f, err = k.drives.OpenToRun(path)
		return err
	})
	if errors.Is(err, drive.FileNotFound) && path.Base() == commandPath.Base() { // games take it for granted in C:\
		return readImage(memorySource(CommandCom()))
	}
	if k.note(trace.Ran, string(path), err); err != nil {
		return image{}, err
	}
	defer f.Close()
	return readImage(f)
}

func (k *Kernel) load(c command) (child, error) {
	im, err := k.readProgram(c.path)
	if err != nil {
		return child{}, err
	}
	env, err := k.newEnvironment(c.env, c.path)
	if err != nil {
		return child{}, err
	}
	psp, size, err := k.roomFor(im)
	if err != nil {
		k.setOwner(env, 0)
		k.Trace.Add(trace.Refused, "memory for "+string(c.path))
		return child{}, err
	}
	k.setOwner(env, psp)
	k.setOwner(psp, psp)
	name, _, _ := strings.Cut(c.path.Base(), ".")
	k.nameBlock(psp, name)
	k.writePSP(psp, psp+size)
	k.inherit(psp)
	k.PutWords(pc.At(psp, pspEnvironment), env)
	k.Put(pc.At(psp, pspFCBs), c.fcbs...)
	tail := c.tail[:min(len(c.tail), dos.MaxTail)]
	k.PutText(pc.At(psp, pspTail), string([]byte{byte(len(tail))})+tail+"\r")

	seg := psp + pspParagraphs
	if im.exe && im.minExtra == 0 && im.maxExtra == 0 { // it asks for the top of memory
		seg = psp + size - uint16(im.size)
	}
	k.place(im, seg, seg)
	if im.exe {
		im.entry.Seg += seg
		im.stack.Seg += seg
		return child{psp, im.entry, im.stack}, nil
	}
	stack := pc.Far{Seg: psp, Off: uint16(min(int(size)<<4, 0x10000) - 2)}
	k.PutWords(stack.Addr(), 0) // a plain RET leads to the INT 20h in the prefix
	return child{psp, pc.Far{Seg: psp, Off: pspSize}, stack}, nil
}

// roomFor allocates all that a program would like, or at least what it needs.
func (k *Kernel) roomFor(im image) (seg, size uint16, err error) {
	_, size, _ = k.allocate(0xffff)
	least := pspParagraphs + im.size + im.minExtra
	if int(size) < least {
		return 0, 0, noMemory
	}
	if im.maxExtra != 0 {
		size = uint16(min(int(size), max(least, pspParagraphs+im.size+im.maxExtra)))
	}
	seg, _, err = k.allocate(size)
	return seg, size, err
}

// enter makes a child the current process. It will return from the interrupt whose frame is on the stack.
func (k *Kernel) enter(c child) {
	back := k.Far(k.Stack(0))
	k.SetVector(exitVector, back)
	k.PutFar(pc.At(c.psp, pspVectors), back)
	k.suspend()
	k.psp, k.dta = c.psp, pc.Far{Seg: c.psp, Off: pspTail}
}

// start runs a child, with the registers that MS-DOS leaves, since some programs count on them.
func (k *Kernel) start(c child) {
	k.enter(c)
	k.Point(x86.SS, k.SP, c.stack)
	k.Point(x86.DS, k.SI, pc.Far{Seg: c.psp, Off: c.entry.Off})
	k.Point(x86.ES, k.DI, pc.Far{Seg: c.psp, Off: c.stack.Off})
	k.AX.Set(0)
	k.BX.Set(0)
	k.CX.Set(0xff)
	k.DX.Set(c.psp)
	k.BP.Set(0x91c)
	k.SetFlags(x86.Interrupts)
	k.Jump(c.entry)
	k.Worked()
}

type memorySource []byte

func (s memorySource) Size() uint32 { return uint32(len(s)) }

func (s memorySource) ReadAt(p []byte, at uint32) (int, error) {
	return copy(p, s[min(at, s.Size()):]), nil
}
