package dosbox

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"unicode"

	"lintel/internal/door/dos"
	"lintel/internal/testing/prereq"
)

func TestProgramsMatchTheirSources(t *testing.T) {
	for name, embedded := range map[string][]byte{"launcher": launcher, "mirror": mirror} {
		built := filepath.Join(t.TempDir(), name+".bin")
		if out, err := exec.Command(prereq.Program(t, "nasm"), "-f", "bin", "-o", built, name+".asm").CombinedOutput(); err != nil {
			t.Fatalf("nasm: %v\n%s", err, out)
		}
		if got, err := os.ReadFile(built); err != nil || !bytes.Equal(got, embedded) {
			t.Errorf("%[1]s.bin is stale; run nasm -f bin -o %[1]s.bin %[1]s.asm (%v)", name, err)
		}
	}
}

func TestNewProgram(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"Go.bat", "game.exe", "bin/LongGameName.exe", "startgame1.bat", "startgame2.bat", "a%b.bat", "dir.exe/x"} {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for _, tc := range []struct{ command, arg, want, cure string }{
		{"gO.BAT", "/N1", `C:\GO.BAT /N1`, ""},
		{"BIN/longgamename.EXE", "x", `C:\BIN\LONGGA~1.EXE x`, ""},
		{"game.exe", "a|b>c%", `C:\GAME.EXE a|b>c%`, ""}, // no shell reads these
		{"game.exe", strings.Repeat("x", 125), `C:\GAME.EXE ` + strings.Repeat("x", 125), ""},
		{"game.exe", strings.Repeat("x", 126), "", "shorten"},
		{"game.exe", "a\rb", "", "printable"},
		{"go.bat", "a\nb", "", "printable"},
		{"go.bat", "a|b", "", "batch file"},
		{"go.bat", "a<b", "", "batch file"},
		{"go.bat", "a>b", "", "batch file"},
		{"go.bat", "%A%", "", "batch file"},
		{"startgame1.bat", "", "", "rename"},
		{"a%b.bat", "", "", "rename"},
		{"dir.exe", "", "", "not a file"},
		{"bin/none.exe", "", "", "correct the name"},
	} {
		p, err := dos.NewProgram(dir, tc.command, []string{tc.arg}, ShortName)
		if p.Path+p.Tail != tc.want || (err != nil) != (tc.cure != "") || err != nil && !strings.Contains(err.Error(), tc.cure) {
			t.Errorf("%s %q gave %q, %v", tc.command, tc.arg, p.Path+p.Tail, err)
		}
	}
}

func TestVariablesCannotAddACommand(t *testing.T) {
	for _, value := range []string{"a\nmount", "a|b", "a>b", "%A%", strings.Repeat("x", maxEnv)} {
		if _, err := Config(dos.Machine{Env: map[string]string{"GAME": value}}); err == nil {
			t.Errorf("%q was accepted", value)
		}
	}
}

func FuzzResult(f *testing.F) {
	f.Add([]byte{})
	f.Add(append([]byte{ended, 7}, bytes.Repeat([]byte("\x1b\x07[\x07\x9b\x07\x7f\x07"), dos.Cols)...))
	f.Fuzz(func(t *testing.T, data []byte) {
		r := parseResult(data)
		if strings.ContainsFunc(r.Screen, func(r rune) bool { return r != '\n' && unicode.IsControl(r) }) {
			t.Errorf("a control character would reach the log: %q", r.Screen)
		}
	})
}
