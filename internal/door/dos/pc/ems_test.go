package pc_test

import (
	"fmt"
	"runtime"
	"testing"

	"lintel/internal/door/dos/pc"
)

func TestEMS(t *testing.T) {
	m := boot(t)
	if name := m.Text(pc.At(m.Vector(0x67).Seg, 10), 0, 8); name != "EMMXXXX0" {
		t.Errorf("the driver's name is %q", name)
	}
	m.steps("CD67", []step{
		{"status", "AH=40", "AH=00"},
		{"the frame", "AH=41", "AH=00 BX=E000"},
		{"its windows", "AX=5800", "AH=00 CX=0004 @20000=00E0000000E4010000E8020000EC0300"},
		{"version", "AH=46", "AX=0040"},
		{"no such function", "AH=3F", "AH=84"},
		{"no pages", "AH=43", "AH=89"},
		{"more than there are", "AH=43 BX=101", "AH=87"},
		{"allocate", "AH=43 BX=4", "AH=00 DX=0001"},
		{"more than are free", "AH=43 BX=FD", "AH=88"},
		{"count", "AH=42", "AH=00 BX=00FC DX=0100"},
		{"an empty handle", "AX=5A00", "AH=00 DX=0002"},
		{"list the handles", "AH=4D", "AH=00 BX=0003 @20000=000000000100040002000000"},
		{"map with a bad handle", "AX=4400 DX=9", "AH=83"},
		{"a bad page", "AX=4400 BX=4 DX=1", "AH=8A"},
		{"a bad window", "AX=4404 DX=1", "AH=8B"},
		{"map", "AX=4400 DX=1", "AH=00"},
		{"write, and map another", "@E0000=AA @E3FFF=AB AX=4400 BX=1 DX=1", "AH=00 @E0000=00"},
		{"the first is kept", "@E0000=BB AX=4403 DX=1", "@EC000=AA @EFFFF=AB"},
		{"save the map", "AH=47 DX=1", "AH=00"},
		{"not twice", "AH=47 DX=1", "AH=8D"},
		{"which bars freeing", "AH=45 DX=1", "AH=86"},
		{"map several", "AX=5000 CX=2 DX=1 @20000=0000000001000300", "AH=00 @E0000=AA @EC000=BB"},
		{"restore the map", "AH=48 DX=1", "AH=00 @E0000=BB @EC000=AA"},
		{"not twice", "AH=48 DX=1", "AH=8E"},
		{"get the map", "AX=4E00 DI=100", "AH=00"},
		{"map by segment", "AX=5001 CX=1 DX=1 @20000=020000E0", "AH=00 @E0000=00"},
		{"not into the middle of a window", "AX=5001 CX=1 DX=1 @20000=020001E0", "AH=8B"},
		{"set the map", "AX=4E01 SI=100", "AH=00 @E0000=BB"},
		{"get a part of it", "AX=4F00 DI=100 @20000=010000E0", "AH=00"},
		{"change two windows", "AX=5000 CX=2 DX=1 @20000=0200000003000300", "@E0000=00 @EC000=00"},
		{"set the part alone", "AX=4F01 SI=100", "AH=00 @E0000=BB @EC000=00"},
		{"one page in two windows", "AX=4401 BX=1 DX=1", "@E4000=BB"},
		{"keeps what is written through each", "@E0001=01 @E4002=02 AX=4402 BX=1 DX=1", "@E8000=BB0102 @E0000=BB0102"},
		{"name a handle", "AX=5301 DX=1 @20000=4F5645524C415953", "AH=00"},
		{"not two alike", "AX=5301 DX=2", "AH=A1"},
		{"find it", "AX=5401", "AH=00 DX=0001"},
		{"read its name", "AX=5300 DX=1 DI=100", "AH=00 @20100=4F5645524C415953"},
		{"grow too far", "AH=51 BX=101 DX=1", "AH=87 BX=0004"},
		{"grow", "AH=51 BX=8 DX=1", "AH=00 BX=0008"},
		{"keeps the pages", "AX=4400 DX=1", "@E0000=AA"},
		{"free", "AH=45 DX=1", "AH=00"},
		{"the handle is gone", "AH=4C DX=1", "AH=83"},
		{"the pages are back", "AH=42", "BX=0100"},
	})
}

func TestEMSMove(t *testing.T) {
	// An end is its type, handle, offset, and page or segment.
	const buffer, other, seam = "00000000010020", "00000000020020", "010100FE3F0000"
	move := func(length, from, to string) string { return "AX=5700 @20000=" + length + from + to }
	const four = "04000000"
	boot(t).steps("CD67", []step{
		{"allocate", "AH=43 BX=2 @20100=01020304", "DX=0001"},
		{"map", "AX=4400 BX=1 DX=1", "AH=00"},
		{"in, over two pages", move(four, buffer, seam), "AH=00 @E0000=0304"},
		{"out, with what the window holds", move(four, seam, other) + " @E0001=FF", "AH=00 @20200=010203FF"},
		{"exchange", move(four, buffer, seam) + " AL=01", "AH=00 @20100=010203FF @E0000=0304"},
		{"no such subfunction", move(four, buffer, seam) + " AL=02", "AH=8F"},
		{"a bad handle", move(four, buffer, "01090000000000"), "AH=83"},
		{"a bad page", move(four, buffer, "01010000000200"), "AH=8A"},
		{"past the handle's end", move(four, buffer, "010100FE3F0100"), "AH=93"},
		{"an offset past the page", move(four, buffer, "01010000400000"), "AH=95"},
		{"over a megabyte", move("01001000", buffer, seam), "AH=96"},
		{"no such type", move(four, buffer, "02010000000000"), "AH=98"},
		{"past the first megabyte", move(four, buffer, "0000000E00FFFF"), "AH=A2"},
	})
}

// callXMS is the code of a far call to the driver.
func (m machine) callXMS() string {
	entry := m.XMSEntry()
	return fmt.Sprintf("9A%X", []byte{byte(entry.Off), byte(entry.Off >> 8), byte(entry.Seg), byte(entry.Seg >> 8)})
}

func TestXMS(t *testing.T) {
	// An end is a handle and an offset, or 0 and a far pointer.
	const buffer, other, seam, four = "000000010020", "000000020020", "0100FE3F0000", "04000000"
	move := func(length, from, to string) string { return "AH=0B @20000=" + length + from + to }
	m := boot(t)
	m.steps(m.callXMS(), []step{
		{"version", "AH=00", "AX=0200 DX=0000"},
		{"no high memory area", "AH=01 DX=FFFF", "AX=0000 BL=90"},
		{"no upper memory", "AH=10 DX=FFFF", "AX=0000 BL=B1 DX=0000"},
		{"no such function", "AH=77", "AX=0000 BL=80"},
		{"enable A20", "AH=05", "AX=0001"},
		{"it is on", "AH=07", "AX=0001"},
		{"disable it", "AH=06", "AX=0001"},
		{"it is off", "AH=07", "AX=0000 BL=00"},
		{"too much", "AH=09 DX=2001", "AX=0000 BL=A0"},
		{"allocate 17 KB", "AH=09 DX=11 @20100=01020304", "AX=0001 DX=0001"},
		{"what is left", "AH=08", "AX=1FEF DX=1FEF"},
		{"move in", move(four, buffer, seam), "AX=0001"},
		{"a bad source", move(four, "090000000000", other), "AX=0000 BL=A3"},
		{"its offset", move(four, "0100FFFFFFFF", other), "AX=0000 BL=A4"},
		{"a bad target", move(four, buffer, "090000000000"), "AX=0000 BL=A5"},
		{"its offset", move(four, buffer, "010002440000"), "AX=0000 BL=A6"},
		{"past the block's end", move(four, buffer, "0100FE430000"), "AX=0000 BL=A7"},
		{"a huge length", move("FEFFFFFF", buffer, other), "AX=0000 BL=A7"},
		{"lock", "AH=0C DX=1", "AX=0001"},
		{"describe", "AH=0E DX=1", "AX=0001 BH=01 DX=0011"},
		{"a locked block stays", "AH=0A DX=1", "AX=0000 BL=AB"},
		{"unlock", "AH=0D DX=1", "AX=0001"},
		{"not twice", "AH=0D DX=1", "AX=0000 BL=AA"},
		{"grow to all there is", "AH=0F BX=2000 DX=1", "AX=0001"},
		{"none is left", "AH=08", "AX=0000 DX=0000 BL=A0"},
		{"move out", move(four, seam, other), "AX=0001 @20200=01020304"},
		{"free", "AH=0A DX=1", "AX=0001"},
		{"not twice", "AH=0A DX=1", "AX=0000 BL=A2"},
		{"allocate again", "AH=09 DX=1", "DX=0001"},
	})
	for range 256 {
		m.run("B40C BA0100" + m.callXMS())
	}
	m.check("one lock too many", "AX=0000 BL=AC")
}

func TestUntouchedMemoryTakesNoRoom(t *testing.T) {
	heap := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	m := boot(t)
	before := heap()
	m.steps(m.callXMS(), []step{{"all of XMS", "AH=09 DX=2000", "AX=0001"}})
	m.steps("CD67", []step{{"all of EMS", "AH=43 BX=100", "AH=00"}})
	m.run("31DB B80044 CD67 FEC3 75F7") // map each page in turn
	if grown := heap() - before; grown > 1<<20 {
		t.Errorf("12 MB that nothing wrote to take %d bytes", grown)
	}
	m.check("the last mapping", "AH=00")
}
