package kernel

import (
	"errors"
	"strings"
	"testing"

	"lintel/internal/door/dos/pc"
)

func TestConsole(t *testing.T) {
	scripts{
		"output": `
			AH=02 DL=41 -> AL=41
			AH=06 DL=42 -> AL=42
			AH=09 DX="C\tD$E" -> AL=24
			INT=29 AL=46
			AH=05 DL=47
			AH=40 BX=2 CX=3 DX="\r\nH" -> ok AX=3 screen="ABC     DF\nH" sent=''`,
		"keys": `
			AH=0B -> AL=0
			AX=0607 DL=FF -> ZF=1 AL=0
			AH=0B keys='abcd' -> AL=FF
			AH=01 -> AL=61
			AH=07 -> AL=62
			AH=08 -> AL=63
			AH=06 DL=FF -> ZF=0 AL=64 screen='a'
			AX=0807 key=3B00 -> AL=0
			AH=08 -> AL=3B
			AX=0C08 keys='xy' later='z' -> AL=7A trace='waited for the DOS keyboard, which no caller has'
			AH=0C keys='x'
			AH=0B -> AL=0`,
		"buffered line": `
			AH=0A [0]=9 later="no\x1babx\bc\r" -> [1]="\x03abc\r" screen='abc'
			AH=0A [0]=3 keys="wxyz\r" -> [1]="\x02wx\r"
			AH=0A [0]=7700 keys="\r" -> [0]=7700
			AH=0B -> AL=FF`,
		"CON as a file": `
			AH=3F CX=3 later="abcd\r" -> ok AX=3 [0]='abc'
			AH=3F CX=50 -> ok AX=3 [0]="d\r\n"
			AX=4400 -> ok DL=D3
			AX=4401 DL=F3 -> ok
			AH=3F CX=1 keys='q' -> ok AX=1 [0]='q' screen='abcd'
			AX=4401 DL=D3 -> ok
			AH=3F CX=50 keys="\x1a\r" -> ok AX=0`,
		"the caller": `
			AH=04 DL=41 -> sent='A'
			AX=3D02 DX='com1:' -> ok AX=5
			AH=40 BX=5 CX=2 DX='BC' -> ok sent='ABC' screen=''
			AX=4406 BX=5 -> ok AL=0
			AX=4407 BX=5 -> ok AL=FF
			AH=03 caller='xyz' -> AL=78
			AH=3F BX=5 CX=9 -> ok AX=2 [0]='yz'
			AH=3F BX=5 CX=9 -> ok AX=0`,
		"NUL": `
			AH=3C DX='SUB\NUL.TXT' -> ok AX=5 C/SUB/NUL.TXT=gone
			AH=40 BX=5 CX=9 -> ok AX=9
			AH=3F BX=5 CX=9 -> ok AX=0
			AX=4400 BX=5 -> ok DL=84
			AX=3D00 DX='NONE\NUL' -> error=3
			AX=3D00 DX='Q:NUL' -> error=3
			AX=3D00 DX='\DEV\NUL' -> ok`,
		"redirected": `
			AX=3D00 DX='IN.TXT' -> ok
			AH=46 BX=5 CX=0 -> ok
			AH=3C DX='OUT.TXT' -> ok
			AH=46 BX=6 CX=1 -> ok
			AH=0A [0]=9 -> [1]="\x03one\r"
			AH=0A -> [1]="\x03two\r"
			AH=09 DX='$'
			AH=09 DX='!$' -> C/OUT.TXT="one\rtwo\r!" screen=''`,
	}.run(t, map[string]string{"IN.TXT": "one\r\ntwo\r\n"})
}

// A program can make the ring of keys seem endless, and the shell reads it in Go, with the processor at rest.
func TestEndlessInputCanBeStopped(t *testing.T) {
	for _, c := range []struct{ command, keys string }{
		{"COPY CON NUL", "a\r"}, {"TYPE CON", "a\r"}, {"COMMAND", "\r\r"}, {"COMMAND", "ab"}, {"CHOICE", "ab"}, {"CHOICE", "\x00\x00"},
	} {
		n := newNode(t, newFolder(t, nil))
		n.host.looks = 3
		n.PutText(0x41e, strings.Repeat(c.keys[:1]+"\x00"+c.keys[1:]+"\x00", 8))
		n.PutWords(0x41c, 1) // a tail that the head never meets
		if n.runShell(nil, "/C "+c.command); !errors.Is(n.Err(), pc.ErrInterrupted) {
			t.Errorf("%s on %q ended with %v", c.command, c.keys, n.Err())
		}
	}
}
