package kernel

import (
	"lintel/internal/door/dos/drive"
	"lintel/internal/door/dos/pc"
	"lintel/internal/door/dos/x86"
)

// Every drive looks like a disk of at most 1 GB, since programs count its bytes in 31 bits.
const (
	lastDrive      = 26
	sectorSize     = 512
	clusterSectors = 32
	maxClusters    = 0xfff0
)

// letter finds the drive that a number names: 1 is A:, and 0 the current one.
func (k *Kernel) letter(number byte) (byte, bool) {
	if number == 0 {
		return k.drives.Current(), true
	}
	return 'A' + number - 1, number <= lastDrive && k.drives.Has('A'+number-1)
}

func clusters(bytes uint64) uint16 {
	return uint16(min(bytes/(sectorSize*clusterSectors), maxClusters))
}

// driveCall handles the functions about whole drives, and reports whether this is one.
func (k *Kernel) driveCall(function byte) bool {
	switch function {
	case 0x0e:
		if k.DX.Lo() < lastDrive {
			k.drives.Select('A' + k.DX.Lo())
		}
		k.AX.SetLo(lastDrive)
	case 0x19:
		k.AX.SetLo(k.drives.Current() - 'A')
	case 0x1b, 0x1f:
		k.describeDisk(function, 0)
	case 0x1c, 0x32, 0x36:
		k.describeDisk(function, k.DX.Lo())
	default:
		return false
	}
	return true
}

func (k *Kernel) describeDisk(function, number byte) {
	letter, has := k.letter(number)
	if !has {
		if k.AX.SetLo(0xff); function == 0x36 {
			k.AX.Set(0xffff)
		}
		return
	}
	free, total := k.drives.Space(letter)
	if function == 0x1f || function == 0x32 {
		block := pc.Far{Seg: dataSegment, Off: driveBlock}
		k.Put(block.Addr(), letter-'A', 0, sectorSize&0xff, sectorSize>>8, clusterSectors-1, 5)
		k.PutWords(block.Addr()+0x0d, clusters(total)+1)
		k.Put(block.Addr()+0x17, 0xf8, 0, 0xff, 0xff, 0xff, 0xff)
		k.PutWords(block.Addr()+0x1f, clusters(free))
		k.Point(x86.DS, k.BX, block)
		k.AX.SetLo(0)
		return
	}
	k.CX.Set(sectorSize)
	k.DX.Set(clusters(total))
	if function == 0x36 {
		k.AX.Set(clusterSectors)
		k.BX.Set(clusters(free))
	} else {
		k.AX.SetLo(clusterSectors)
		k.Point(x86.DS, k.BX, pc.Far{Seg: dataSegment, Off: mediaByte})
	}
}

// serialNumber is the same on every board, since a game may tie its files to it.
func (k *Kernel) serialNumber() error {
	if _, has := k.letter(k.BX.Lo()); !has {
		return drive.InvalidDrive
	}
	if k.AX.Lo() != 0 {
		return drive.AccessDenied
	}
	k.PutWords(k.InDS(k.DX), 0, 0x1992, 0x1992)
	k.PutText(k.InDS(k.DX)+6, "NO NAME    FAT16   ")
	return nil
}
