package pc_test

import (
	"strings"
	"testing"

	"lintel/internal/door/dos/pc"
)

func TestVideoCalls(t *testing.T) {
	boot(t).steps("CD10", []step{
		{"the mode", "AH=0F BH=FF", "AX=5003 BH=00 @449=035000 @463=D403 @484=18 @B8F9E=2007"},
		{"a VGA", "AX=1A00", "AL=1A BL=08"},
		{"with 256 KB", "AH=12 BL=10", "BX=0003"},
		{"and 25 rows", "AX=1130", "CX=0010 DL=18"},
		{"shape the cursor", "AH=01 CX=0D0E", "@460=0E0D"},
		{"move it", "AH=02 DX=0102", "@450=0201"},
		{"the controller follows", ":3D4=0F AH=03", "DX=0102 CX=0D0E :3D5=52"},
		{"write with a colour", "AX=0941 BL=1E CX=2", "@B80A4=411E411E2007 @450=0201"},
		{"write without", "AX=0A42 BL=70 CX=1", "@B80A4=421E411E"},
		{"read", "AH=08", "AX=1E42"},
		{"teletype keeps the colour", "AX=0E43 BL=70", "@B80A4=431E @450=0301"},
		{"backspace", "AX=0E08", "@B80A4=43 @450=0201"},
		{"the bell", "AX=0E07", "@B80A4=43 @450=0201"},
		{"scroll a window up", "AX=0601 BH=20 CX=0002 DX=0102", "@B8004=431E2007 @B80A4=2020411E"},
		{"and down", "AX=0701 BH=30 CX=0002 DX=0102", "@B8004=2030 @B80A4=431E"},
		{"blank more than there is", "AX=0600 BH=17 DX=FFFF", "@B80A4=2017 @B8F9E=20170000"},
		{"a string", "AX=1300 BL=4F CX=2 DX=0200 @20000=61026203", "@B8140=614F024F @450=0201"},
		{"with colours, moving the cursor", "AX=1303 CX=2 DX=0200", "@B8140=61026203 @450=0202"},
		{"the last cell", "AX=0E5A @450=4F18", "@B8EFE=5A @B80A0=6102 @450=0018"},
		{"another page has its own cursor", "AH=02 BH=1 DX=0001", "@450=00180100"},
		{"and cells", "AX=0950 BX=0107 CX=1", "@B9002=5007"},
		{"show it", "AX=0501", "@462=01 @44E=0010"},
		{"set the mode and keep the screen", "AX=0083", "@462=00 @B80A0=61"},
		{"set it and clear", "AX=0003", "@B80A0=2007 @450=0000"},
	})
}

func TestRetraceComesAndGoes(t *testing.T) {
	for _, bit := range []string{"01", "08"} {
		m := boot(t)
		// For each of 2,000 cells, wait for the bit to fall and then to rise.
		m.near("a screen", m.run("BADA03 B9D007 ECA8"+bit+"75FB ECA8"+bit+"74FB E2F4"), 0, tick)
	}
}

func TestANSI(t *testing.T) {
	for _, c := range []struct{ text, want string }{ // ^ is ESC [
		{"a\r\nb", "@B8000=6107 @B80A0=6207 @450=0101"},
		{"a\tb", "@B8010=62"},
		{"^5;10H", "@450=0904"},
		{"^5;10f^H", "@450=0000"},
		{"^;3H", "@450=0200"},
		{"^3H", "@450=0002"},
		{"^5;10H^2A^D^B^3C", "@450=0B03"},
		{"^99999999999999999999B^255C", "@450=4F18"},
		{"^9A^9D", "@450=0000"},
		{"ab^s^9;9H^u", "@450=0200"},
		{"^1;31;44mx^my", "@B8000=781C7907"},
		{"^5;33;46mx^0;7my", "@B8000=78B67970"},
		{"x^44m^2J", "@B8000=2017 @B8F9E=2017 @450=0000"},
		{"abc\r\nd^1;2H^K", "@B8000=610720072007 @B80A0=64 @450=0100"},
		{"^=7h^?25lx", "@B8000=78 @450=0100"},
		{"^" + strings.Repeat("1;", 100) + "mx", "@B8000=780F"},
		{"\na" + strings.Repeat("\n", 24), "@B8000=61 @450=0118"},
	} {
		m := boot(t)
		for _, b := range []byte(strings.ReplaceAll(c.text, "^", "\x1b[")) {
			m.Print(b)
		}
		m.check(c.text, c.want)
	}
}

// A record is a row, a column, a count and the cells; or 25, and the cursor's column and row.
func TestMirror(t *testing.T) {
	m := bootAt(t, evening, pc.Options{Mirror: true})
	if m.pass(tick); len(m.host.sent) != 25*(3+160) {
		t.Errorf("the first screen came in %d bytes, want 25 whole rows", len(m.host.sent))
	}
	m.host.sent = nil
	m.steps("", []step{
		{"nothing changed", "", "line="},
		{"a character", "@B80A4=41", "line=\x01\x02\x01A\x07"},
		{"a colour, and a cell further on", "@B80A5=1E4207431F", "line=\x01\x02\x03A\x1eB\x07C\x1f"},
		{"the last cell", "@B8F9E=5A", "line=\x18\x4f\x01Z\x07"},
		{"the cursor", ":3D4=0F :3D5=53", "line=\x19\x03\x01"},
		{"a hidden cursor", ":3D4=0A :3D5=20", "line=\x19\x00\x19"},
		{"the serial port is not heard", ":3F8=41", "line="},
	})
}
