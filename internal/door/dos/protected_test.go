package dos

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// exe is a program whose relocations start at the given place, with text where a second header would be.
func exe(relocations uint16, text string) string {
	head := make([]byte, 0x80)
	copy(head, "MZ")
	binary.LittleEndian.PutUint16(head[0x18:], relocations)
	binary.LittleEndian.PutUint32(head[0x3c:], uint32(len(head)))
	return string(head) + text
}

func TestProtectedMode(t *testing.T) {
	dir := t.TempDir()
	write := func(name, content string) string {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	for content, want := range map[string]bool{
		exe(0x40, "NE\x06\x01"): true, exe(0x40, "LE\x00\x00"): true, exe(0x40, "LX\x00\x00"): true, exe(0x40, "PE\x00\x00"): true,
		exe(0x1c, "RTM.EXE"): true, exe(0x1c, "DOS/4GW"): true, exe(0x1c, "CWSDPMI.EXE"): true,
		exe(0x1c, "go32stub, v 2.02"): true, exe(0x1c, "PMODE/W v1.33"): true, exe(0x1c, "CauseWay DOS Extender"): true,

		exe(0x1c, "NEW GAME"): false, exe(0x40, "LEVEL"): false, exe(0x40, ""): false, "MZ": false, "DOS/4GW": false,
		exe(0x1c, strings.Repeat(" ", stubSize)+"no need of DOS4GW"): false,
	} {
		if got := ProtectedMode(write("GAME.EXE", content)); got != want {
			t.Errorf("a program that ends %q gave %t", content[max(0, len(content)-24):], got)
		}
	}

	write("real.exe", exe(0x1c, ""))
	write("big.exe", exe(0x40, "NE"))
	write("bin/deep.exe", exe(0x40, "NE"))
	write("inner.bat", "start\r\nbig\r\n")
	for batch, want := range map[string]bool{
		"@BIG/N1": true, "real\r\nBig.Exe %1": true, "CD \\DOORS\\GAME\r\nBIG": true, `C:\BBS\BIG.EXE`: true,
		"cd\\bin\r\ndeep": true, `bin\deep`: true, "call inner": true,
		`if not "%1" == "" lh big`: true, "if errorlevel 1 if exist x command /c big": true,

		"real big": false, "rem big": false, "echo big": false, "if exist big.exe del big.exe": false, ":big": false, "call start": false,
	} {
		if got := ProtectedMode(write("START.BAT", batch+"\r\n")); got != want {
			t.Errorf("the batch file %q gave %t", batch, got)
		}
	}
}

func FuzzProtectedMode(f *testing.F) {
	f.Add(exe(0x40, "NE"))
	f.Add("cd ..\\..\r\nif a==b call c:..\\outside\r\n")
	root := filepath.Join(f.TempDir(), "game")
	for _, err := range []error{os.Mkdir(root, 0o700), os.WriteFile(filepath.Join(root, "..", "outside.exe"), nil, 0o600)} {
		if err != nil {
			f.Fatal(err)
		}
	}
	f.Fuzz(func(t *testing.T, data string) {
		if extended([]byte(data)) && !strings.HasPrefix(data, "MZ") {
			t.Error("took what is no program for a protected-mode one")
		}
		if named := namedPrograms(root, data); named != nil {
			t.Errorf("found %q in an empty folder", named)
		}
	})
}
