package kernel

import (
	"fmt"
	"strings"
	"testing"
)

var someFiles = map[string]string{"A.TXT": "hello world", "B.TXT": "b", "C.TXT": "c", "D.TXT": "d", "low.dat": "low"}

func TestHandles(t *testing.T) {
	scripts{
		"read and seek": `
			AX=3D00 DX='a.txt' -> ok AX=5 trace='opened C:\A.TXT'
			AH=3F BX=5 CX=5 -> ok AX=5 [0]="hello\x00"
			AX=4201 BX=5 DX=1 -> ok AX=6 DX=0
			AX=4406 BX=5 -> ok AL=FF
			AH=3F BX=5 CX=FFFF -> ok AX=5 [0]='world'
			AH=3F BX=5 CX=1 -> ok AX=0
			AX=4406 BX=5 -> ok AL=0
			AX=4202 BX=5 CX=FFFF DX=FFFE -> ok AX=9 DX=0
			AX=4200 BX=5 CX=2 DX=1 -> ok AX=1 DX=2
			AX=4203 BX=5 -> error=1
			AH=40 BX=5 CX=1 -> error=5
			AH=3E BX=5 -> ok
			AH=3F BX=5 -> error=6`,
		"write": `
			AX=3D01 DX='A.TXT' -> ok
			AX=4400 BX=5 -> ok DX=42
			AH=40 BX=5 CX=2 DX='HE' -> ok AX=2 C/A.TXT='HEllo world' trace='wrote to C:\A.TXT'
			AX=4400 BX=5 -> ok DX=2
			AX=440A BX=5 -> ok DH=0
			AX=4401 BX=5 -> error=1
			AH=40 BX=5 -> ok AX=0 C/A.TXT='HE'
			AX=4200 BX=5 DX=3
			AH=40 BX=5 -> ok C/A.TXT="HE\x00"
			AH=3F BX=5 CX=1 -> error=5
			AH=68 BX=5 -> ok
			AH=6A BX=9 -> error=6`,
		"open and create": `
			AX=3D00 DX='NONE' -> error=2
			AX=3D00 DX='NONE' -> trace='did not find C:\NONE (2 times)'
			AX=3D00 DX='NONE\A.TXT' -> error=3
			AX=3D00 DX='..\D\A.TXT' -> error=3
			AX=3D00 DX='SUB' -> error=5
			AX=3D07 DX='A.TXT' -> error=C
			AH=5B DX='A.TXT' -> error=50 C/A.TXT='hello world'
			AH=3C DX='A.TXT' -> ok AX=5 C/A.TXT=''
			AH=5B DX='d:longername.text' -> ok AX=6 D/LONGERNA.TEX='' trace='created D:\LONGERNA.TEX'
			AH=5A [0]='SUB\' -> ok AX=7 [0]='SUB\'
			AX=4300 -> ok CX=20`,
		"extended open": `
			AX=6C00 DX=01 SI='NEW' -> error=2
			AX=6C00 DX=10 SI='A.TXT' -> error=50
			AX=6C00 DX=11 SI='A.TXT' -> ok AX=5 CX=1 C/A.TXT='hello world'
			AX=6C00 BX=2 DX=11 SI='NEW' -> ok CX=2 C/NEW=''
			AX=6C00 BX=2 DX=12 SI='B.TXT' -> ok CX=3 C/B.TXT=''
			AX=6C00 DX=33 SI='C.TXT' -> error=1`,
		"duplicates": `
			AX=3D00 DX='A.TXT'
			AH=45 BX=5 -> ok AX=6
			AH=3F BX=5 CX=6
			AH=3E BX=5 -> ok
			AH=46 BX=6 CX=6 -> ok
			AH=3F BX=6 CX=5 -> ok [0]='world'
			AH=46 BX=6 CX=14 -> error=6
			AH=45 BX=5 -> error=6`,
		"times": `
			AX=3D02 DX='A.TXT'
			AX=5700 BX=5 -> ok DX=1AE4 CX=63CA
			AX=5701 BX=5 DX=2821 CX=BF7D -> ok
			AH=40 BX=5 CX=1
			AX=5709 BX=5 -> error=1
			AH=3E BX=5
			AX=3D00 DX='A.TXT'
			AX=5700 BX=5 -> ok DX=2821 CX=BF7D`,
		"20 handles, and more": strings.Repeat("AX=3D00 DX='A.TXT' -> ok\n", 15) + `AH=3C DX='B.TXT' -> error=4 C/B.TXT='b'
			AH=45 -> error=4
			AH=67 BX=15 -> ok
			AX=3D00 DX='B.TXT' -> ok AX=14
			AH=45 -> error=4
			AH=67 BX=FFFF -> ok
			AH=3F BX=14 CX=9 -> ok AX=1
			AH=62 -> [BX:32]=FFFF`,
		"255 files in all": "AH=67 BX=200\n" + strings.Repeat("AX=3D00 DX='NUL' -> ok\n", 250) + "AH=3C DX='B.TXT' -> error=4 C/B.TXT='b'",
	}.run(t, someFiles)
}

func TestPaths(t *testing.T) {
	scripts{
		"folders": `
			AH=39 DX='sub\new' -> ok
			AH=39 DX='SUB' -> error=5
			AH=39 DX='NONE\NEW' -> error=3
			AH=3B DX='SUB/NEW' -> ok
			AH=3B DX='NONE' -> error=3
			AH=47 -> ok [0]="SUB\\NEW\x00"
			AH=47 DL=4 -> ok [0]="\x00"
			AH=47 DL=9 -> error=F
			AH=60 SI='..\x*.t' -> ok [0]="C:\\SUB\\X???????.T\x00"
			AH=60 SI='Q:X' -> error=3
			AH=3A DX='\SUB\NEW' -> error=10
			AH=3B DX='\'
			AH=3A DX='SUB' -> error=5
			AH=3A DX='SUB\NEW' -> ok C/SUB/NEW=gone`,
		"attributes and removal": `
			AX=4300 DX='SUB' -> ok CX=10
			AX=4300 DX='NONE' -> error=2
			AX=4309 DX='A.TXT' -> error=1
			AX=4301 CX=21 DX='A.TXT' -> ok
			AX=4300 DX='A.TXT' -> ok CX=21
			AX=3D01 DX='A.TXT' -> error=5
			AH=41 DX='A.TXT' -> error=5
			AH=41 DX='LOW.DAT' -> ok C/low.dat=gone trace='removed C:\LOW.DAT'
			AH=41 DX='LOW.DAT' -> error=2`,
		"rename": `
			AH=56 DX='B.TXT' DI='C.TXT' -> error=5 C/C.TXT='c'
			AH=56 DX='B.TXT' DI='D:B.TXT' -> error=11
			AH=56 DX='NONE' DI='X' -> error=2
			AH=56 DX='B.TXT' DI='SUB\X' -> ok C/B.TXT=gone C/SUB/X='b' trace='renamed C:\B.TXT to C:\SUB\X'`,
	}.run(t, someFiles)
}

func TestFind(t *testing.T) {
	scripts{
		"entries": `
			AH=1A
			AH=4E DX='a*.*' -> ok [15]="\x20" [16]=63CA [18]=1AE4 [1A]=B [1C]=0 [1E]="A.TXT\x00"
			AH=4F -> error=12
			AH=4E DX='SUB' -> error=12 trace='did not find C:\SUB'
			AH=4E CX=10 DX='SUB\*.*' -> ok [15]="\x10" [1E]=".\x00"
			AH=4F -> ok [1E]="..\x00"
			AH=4E DX='NONE\*.*' -> error=3
			AH=4F -> error=12
			AH=4E DX='SUB\NUL' -> ok [15]="\x40"
			AH=4E DX='NONE\NUL' -> error=3`,
		"two at once, with a file deleted": `
			AH=1A
			AH=4E DX='*.TXT' -> ok [1E]='A.TXT'
			AH=41 DX='A.TXT' -> ok
			AH=1A DX=100
			AH=4E DX='*.DAT' -> ok [11E]='LOW.DAT'
			AH=1A
			AH=4F -> ok [1E]='B.TXT'`,
		"files come and go": `
			AH=1A
			AH=4E DX='*.TXT' -> ok [1E]='A.TXT'
			other: AH=41 DX='B.TXT' -> ok
			other: AH=3C DX='C.TXT' -> ok
			other: AH=3C DX='0.TXT' -> ok
			AH=4F -> ok [1E]='C.TXT' [1A]=0
			AH=41 DX='D.TXT' -> ok
			AH=4F -> error=12
			AH=4E DX='*.TXT' -> ok [1E]='0.TXT'`,
	}.run(t, someFiles)
}

func TestSearchesTakeBoundedMemory(t *testing.T) {
	n := newNode(t, newFolder(t, nil))
	for i := range maxPaths + 10 {
		path, err := n.resolve(fmt.Sprint(i))
		must(t, err)
		n.keepPath(data<<4, path)
		if got, _ := n.keptPath(data << 4); got != path || len(n.paths.numbers) > maxPaths {
			t.Fatalf("%s came back as %s, from among %d", path, got, len(n.paths.numbers))
		}
	}
}

func TestSharing(t *testing.T) {
	scripts{
		"modes": `
			AX=3D20 DX='A.TXT' -> ok
			other: AX=3D42 DX='A.TXT' -> error=5
			other: AH=59 -> AX=20 BH=A BL=2 CH=2
			other: AH=3C DX='A.TXT' -> error=5 C/A.TXT='hello world'
			other: AH=41 DX='A.TXT' -> error=5
			other: AX=3D10 DX='A.TXT' -> error=5
			other: AX=3D40 DX='A.TXT' -> ok
			AH=3E BX=5
			other: AX=3D42 DX='A.TXT' -> ok`,
		"locks": `
			AX=440B CX=1 DX=3 -> ok
			AX=3D42 DX='A.TXT' -> ok
			other: AX=3D42 DX='A.TXT' -> ok
			AX=5C00 BX=5 DX=2 DI=3 -> ok
			other: AX=5C00 BX=5 DX=4 DI=1 -> error=21
			other: AX=5C00 BX=5 DX=5 DI=1 -> ok
			other: AH=3F BX=5 CX=3 -> error=5
			other: AH=59 -> AX=21 BH=A
			other: AH=40 BX=5 CX=3 -> error=5 C/A.TXT='hello world'
			AH=40 BX=5 CX=3 DX='HEL' -> ok
			AX=5C01 BX=5 DX=2 DI=2 -> error=21
			AX=5C01 BX=5 DX=2 DI=3 -> ok
			other: AH=3F BX=5 CX=4 -> ok [0]='HELl'
			other: AH=3E BX=5
			AX=5C00 BX=5 SI=FFFF DI=FFFF -> ok
			AX=5C02 BX=5 -> error=1`,
	}.run(t, someFiles)
}

func TestOpenOutlastsAnotherNodesBriefHold(t *testing.T) {
	holder := newNode(t, newFolder(t, someFiles))
	waiter := newNode(t, holder.dir)
	(&script{holder, nil, 0x21}).call(`AX=3D12 DX='A.TXT' -> ok AX=5`)
	waiter.host.whenIdle = func() { (&script{holder, nil, 0x21}).call(`AH=3E BX=5`) }
	(&script{waiter, nil, 0x21}).call(`AX=3D12 DX='A.TXT' -> ok`)
}
