package kernel

import (
	"encoding/binary"
	"strings"
	"testing"
)

// exe is a program of one page that ends with 2Ah, which it finds by a segment that must be fixed up.
// It has the given words of its header changed.
func exe(changes map[int]uint16) string {
	head := []byte(assembled("4d5a 3100 0100 0100 0200 1000 2000 0200 0001 0000 0000 0000 1c00 0000 0100 0000"))
	for at, word := range changes {
		binary.LittleEndian.PutUint16(head[at:], word)
	}
	return string(head) + assembled("b80100 8ed8 a00000 b44c cd21 00000000 2a")
}

var programs = map[string]string{
	"A.TXT":     "hello world",
	"SEVEN.COM": assembled("b8074c cd21"),
	"RET.COM":   assembled("c3"),
	"INT20.COM": assembled("b007 cd20"),
	"ZERO.COM":  assembled("b80700 cd21"),
	"TSR.COM":   assembled("ba2000 b80531 cd21"),
	"TSR27.COM": assembled("ba0102 cd27"),
	// It stays, says that DOS is 3.30, and chains every other call.
	"HOOK.COM": assembled("b82135 cd21 891e2701 8c062901 ba1d01 b82125 cd21 ba2000 b80031 cd21 80fc30 7504 b8031e cf ea00000000"),
	// It prints its tail.
	"TAIL.COM": assembled("b440 bb0100 8a0e8000 b500 ba8100 cd21 c3"),
	// It copies one read of its input to its output.
	"CAT.COM": assembled("b43f 31db b96400 ba0002 cd21 91 b440 43 cd21 c3"),
	// It reads three bytes from handle 5, and ends with the count or the error.
	"READ5.COM": assembled("b43f bb0500 b90300 ba0002 cd21 b44c cd21"),
	// It opens a file for itself alone, takes INT 23h, and ends.
	"UNTIDY.COM": assembled("b8123d ba0e01 cd21 b82325 cd21 c3") + "A.TXT\x00",
	// It has the shell run it again, after it has given back memory.
	"AGAIN.COM": assembled("bc0004 bb4000 b44a cd21 be1001 cd2e c3") + "\x05AGAIN\r",
	"EMPTY.COM": "",
	"GAME.EXE":  exe(nil),
	"EXE.COM":   exe(nil),
	"HIGH.EXE":  exe(map[int]uint16{0x0a: 0, 0x0c: 0}),
	"BIG.EXE":   exe(map[int]uint16{0x0a: 0xa000}),
	"CUT.EXE":   exe(map[int]uint16{0x06: 100}),
	"LEVEL.BAT": "@SEVEN\r\n@IF ERRORLEVEL 7 GAME\r\n",
}

func TestExec(t *testing.T) {
	all := scripts{
		"COM's prefix": `
			AH=51 -> $parent=BX
			AX=4B01 DX='SEVEN.COM' tail=' a b' [680]="\x00ONE" [690]="\x00TWO" [600]=8080 [800]="A=1\x00\x00" -> ok [612]=100 $psp=[614] [610]=$psp
			AH=62 -> BX=$psp [BX:0]=20CD [BX:2]=A000 [BX:16]=$parent [BX:50]="\xcd\x21\xcb" [BX:100]="\xb8\x07" [BX-1:8]="SEVEN\x00"
			AH=2F -> ES=$psp BX=80 [ES:5D]='ONE' [ES:6D]='TWO' [ES:80]="\x04 a b\r" $env=[ES:2C] [$env:0]="A=1\x00\x00\x01\x00C:\\SEVEN.COM\x00"
			AH=50 BX=$parent
			AH=62 -> BX=$parent`,
		"EXE's place": `
			AX=4B01 DX='GAME.EXE' tail='' -> ok [612]=0 $cs=[614] [610]=$cs+2 [60E]=FE [$cs:1]=$cs+1 [$cs-10:2]=$cs+1E+20
			AX=4B01 DX='HIGH.EXE' tail='' -> ok [614]=A000-1E`,
		"overlay": `
			AX=4B03 DX='GAME.EXE' [0]=7000 [2]=1234 -> ok [7000:0]="\xb8\x35\x12" [7001:0]="\x2a"
			AX=4B03 DX='SEVEN.COM' -> ok [7000:0]="\xb8\x07\x4c"`,
		"failures take no memory": `
			AH=48 BX=FFFF -> $free=BX
			AX=4B00 DX='NONE.COM' tail='' -> error=2
			AX=4B00 DX='BIG.EXE' tail='' -> error=8 trace='was refused memory for C:\BIG.EXE'
			AX=4B00 DX='CUT.EXE' tail='' -> error=B
			AX=4B00 DX='EMPTY.COM' tail='' -> error=B
			AX=4B02 DX='RET.COM' tail='' -> error=1
			AX=4B00 DX='RET.COM' tail='' [600]=7000 [7000:0]='` + strings.Repeat("x", 0x8000) + `' -> error=A
			AH=48 BX=FFFF -> BX=$free`,
		"the end frees files, memory and vectors": `
			AH=48 BX=FFFF -> $free=BX $break=[0:8C]
			AX=4B00 DX='UNTIDY.COM' tail='' SI=1234 -> ok SI=1234 DS=8000 [0:8C]=$break trace='opened C:\A.TXT'
			AH=48 BX=FFFF -> BX=$free
			AX=3D12 DX='A.TXT' -> ok`,
		"inheritance": `
			AX=3D00 DX='A.TXT'
			AX=4B00 DX='READ5.COM' tail='' -> ok
			AH=4D -> AX=3
			AH=3F BX=5 CX=2 -> ok [0]='lo'
			AH=3E BX=5
			AX=3D80 DX='A.TXT' -> ok AX=5
			AX=4B00 DX='READ5.COM' tail='' -> ok
			AH=4D -> AX=6`,
		"new prefixes": `
			AH=62 -> $parent=BX
			AH=26 DX=7000 -> [7000:0]=20CD [7000:A]=[0:88]
			AH=62 -> BX=$parent
			AH=55 DX=7100 SI=7200 -> [7100:2]=7200 [7100:16]=$parent [7100:18]=[$parent:18]
			AH=62 -> BX=7100`,
		"resident": `
			AX=4B00 DX='TSR.COM' tail='' -> ok
			AH=4D -> AX=305
			AH=48 BX=100 -> ok [AX-22:8]="TSR\x00" [AX-22:3]=20
			AX=4B00 DX='TSR27.COM' tail='' -> ok
			AH=4D -> AH=3
			AH=48 BX=100 -> ok [AX-23:8]='TSR27' [AX-23:3]=21`,
		"hook and chain": `
			AX=4B00 DX='HOOK.COM' tail='' -> ok
			AH=30 -> AX=1E03
			AX=3D00 DX='NONE' -> error=2
			AH=08 later='k' -> AL=6B
			AX=4B00 DX='SEVEN.COM' tail='' -> ok
			AH=4D -> AX=7`,
		"COMMAND /C": `
			AH=48 BX=FFFF -> $free=BX
			AX=4B00 DX='\COMMAND.COM' tail='/C SEVEN' -> ok trace='ran C:\SEVEN.COM'
			AH=4D -> AX=0
			AX=4B00 DX='COMMAND.COM' tail='/C TAIL one>OUT' -> ok C/OUT=' one'
			AX=4B00 DX='COMMAND.COM' tail='/C CAT <A.TXT >>OUT' -> ok C/OUT=' onehello world' screen=''
			INT=2E SI="\x08TAIL two\r" -> AX=0 screen='two'
			INT=2E SI="\x03BNU\r" -> screen='two'
			INT=2E SI="\x04NONE\r" -> trace='found no command NONE'
			AH=48 BX=FFFF -> BX=$free
			AX=3D12 DX='OUT' -> ok AX=5`,
	}
	for name, level := range map[string]string{
		"SEVEN.COM": "7", "RET.COM": "0", "INT20.COM": "0", "ZERO.COM": "0", "GAME.EXE": "2A", "EXE.COM": "2A",
	} {
		all[name] = "AX=4B00 DX='" + name + "' tail='' -> ok\nAH=4D -> AX=" + level + "\nAH=4D -> AX=0"
	}
	all.run(t, programs)
}

func TestRun(t *testing.T) {
	dir := newFolder(t, programs)
	for _, c := range []struct {
		path, keys string
		level      byte
		err        string
	}{
		{path: `C:\SEVEN.COM`, level: 7},
		{path: `C:\LEVEL.BAT`, level: 0x2a},
		{keys: "SEVEN\rEXIT\r", level: 7},
		{path: `C:\CUT.EXE`, err: `DOS cannot start C:\CUT.EXE: it is damaged`},
		{path: `C:\BIG.EXE`, err: "more than 640 KB"},
		{path: `C:\AGAIN.COM`, err: "COMMAND.COM within itself"},
		{path: `C:\CAT.COM`, err: "was stopped"},
		{err: "was stopped"},
	} {
		n := newNode(t, dir)
		n.host.looks = 500
		(&script{node: n}).set("later", c.keys)
		level, err := n.Run(c.path, "", nil)
		if level != c.level || (err == nil) != (c.err == "") || err != nil && !strings.Contains(err.Error(), c.err) {
			t.Errorf("%q gave %d and %v, want %d and %q", c.path, level, err, c.level, c.err)
		}
	}
}

func TestRunGivesVariablesAndFCBs(t *testing.T) {
	n := newNode(t, newFolder(t, programs))
	_, err := n.Run(`C:\TSR.COM`, " d:one.x two", []string{"node=a", `Path=D:\`})
	must(t, err)
	(&script{n, map[string]uint16{}, 0x21}).call(`AH=48 BX=100 -> $psp=AX-21 [$psp:5C]="\x04ONE     X  " [$psp:6C]="\x00TWO        " ` +
		`$env=[$psp:2C] [$env:0]="COMSPEC=Z:\\COMMAND.COM\x00NODE=a\x00PATH=D:\\\x00\x00"`)
}
