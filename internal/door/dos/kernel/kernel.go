// Package kernel is the built-in DOS itself, which answers as MS-DOS 6.22 with
// SHARE and ANSI.SYS does. Memory blocks, program prefixes and handle tables lie
// in the machine's memory, where programs look for them. The rest is Go.
package kernel

import (
	"errors"
	"strings"

	"lintel/internal/door/dos/drive"
	"lintel/internal/door/dos/pc"
	"lintel/internal/door/dos/x86"
)

// DOS's own segment, and what lies in it.
const (
	dataSegment = 0x70
	listOfLists = 0x26
	inDOS       = 0x101 // stays 0, since no program runs while DOS works
	mediaByte   = 0x110
	driveBlock  = 0x120
	tablesStart = 0x200
	rootStack   = 0x900
	firstBlock  = 0x100 // the segment where the chain of memory blocks begins
)

// Kernel is DOS on one machine.
type Kernel struct {
	*pc.Machine
	drives *drive.Set
	fossil bool

	root, psp uint16
	dta       pc.Far
	strategy  uint16
	exitCode  uint16 // of the last child: how it ended, above its errorlevel
	lastError drive.Error
	verify    byte
	breakFlag byte
	shells    int

	streams [maxStreams]*stream
	paths   pathTable
	listing listing
	console console
	country country
	buffer  []byte
}

// New starts DOS on a machine. fossil says that a FOSSIL driver is fitted.
func New(m *pc.Machine, drives *drive.Set, fossil bool) *Kernel {
	k := &Kernel{Machine: m, drives: drives, fossil: fossil}
	k.installInterrupts()
	k.installTables()
	k.startRoot()
	return k
}

// Run runs a program or a batch file to its end, or with no path a prompt. Each of env is NAME=value.
func (k *Kernel) Run(path, tail string, env []string) (errorlevel byte, err error) {
	env = withDefaults(env)
	switch {
	case path == "":
		for _, b := range []byte("Type EXIT to leave.\r\n") {
			k.Print(b)
		}
		errorlevel = k.runShell(env, "")
	case strings.HasSuffix(path, ".BAT"):
		errorlevel = k.runShell(env, "/C "+path+tail)
	default:
		errorlevel, err = system{k}.Exec(drive.Path(path), tail, env)
	}
	if err != nil {
		k.Stop(errors.New("DOS cannot start " + path + ": " + describe(err)))
	}
	return errorlevel, k.Err()
}

// installTables fills in those of DOS's own tables that programs read.
func (k *Kernel) installTables() {
	lists := pc.At(dataSegment, listOfLists)
	end := pc.Far{Seg: 0xffff, Off: 0xffff}
	k.PutWords(lists-2, firstBlock)
	k.PutFar(lists, end)
	// Programs walk the table of open files to count them, so there is one, with no entry filled.
	k.PutFar(lists+0x04, pc.Far{Seg: dataSegment, Off: 0xcc})
	k.PutFar(pc.At(dataSegment, 0xcc), end)
	k.PutWords(pc.At(dataSegment, 0xd0), maxStreams)
	k.PutWords(lists+0x10, sectorSize)
	k.Put(lists+0x20, lastDrive, lastDrive)
	k.PutFar(lists+0x22, end)
	k.PutWords(lists+0x26, 0x8004)
	k.PutText(lists+0x2c, "NUL     ")
	k.Put(pc.At(dataSegment, mediaByte), 0xf8)
	k.installCountry()
	k.putBlock(firstBlock, block{last: true, size: pc.MemoryTop - firstBlock - 1})
}

// startRoot makes the process that stands for the first COMMAND.COM, and is its own parent.
func (k *Kernel) startRoot() {
	k.root = firstBlock + 1
	k.psp = k.root
	_, _, _ = k.allocate(pspParagraphs) // all memory is free
	k.writePSP(k.root, k.root+pspParagraphs)
	k.nameBlock(k.root, "COMMAND")
	env, _ := k.newEnvironment(environmentText(withDefaults(nil)), commandPath)
	k.PutWords(pc.At(k.root, pspEnvironment), env)
	for _, name := range []string{"CON", "CON", "CON", "AUX", "PRN"} {
		_, _ = k.newHandle(&stream{device: devices[name], mode: drive.ReadWrite})
	}
	k.dta = pc.Far{Seg: k.root, Off: pspTail}
	k.Point(x86.SS, k.SP, pc.Far{Seg: dataSegment, Off: rootStack})
	k.SetFlags(x86.Interrupts)
}
