package ftests

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

// standIn is an .EXE that runs some code, and then exits. The text follows the label text.
const standIn = `
	db 'MZ'
	dw (end - $$) %% 512, (end - $$ + 511) / 512, 0, 2, 64, 64, 0, 1024, 0, 0, 0, 28, 0, 0, 0
	section code follows=.text align=1 vstart=0
	push cs
	pop ds
	%s
	mov ax, 4C00h
	int 21h
text: db %s
	times 400 - ($ - $$) db 0
	section .text
end equ $$ + 432
`

const (
	// resets shows its text and, after a key, leaves the file RESET.
	resets = `mov dx, text + 6
	mov ah, 9
	int 21h
	mov ah, 8
	int 21h
	mov dx, text
	xor cx, cx
	mov ah, 3Ch
	int 21h`
	// greets reads the dropfile, sends a line to the caller, and waits for a key.
	greets = `mov dx, text
	mov ax, 3D00h
	int 21h
	mov bx, ax
	mov dx, 500
	mov cx, 100
	mov ah, 3Fh
	int 21h
	mov si, text + 12
	xor dx, dx
next: lodsb
	mov ah, 1
	int 14h
	cmp byte [si], 0
	jne next
	mov ah, 2
	int 14h`
)

// likeLORD2 makes a folder of our own programs under the names by which a recipe knows LORD II.
func likeLORD2(t *testing.T, setUpCode string) string {
	nasm, dir := prereq.Program(t, "nasm"), filepath.Join(harness.TempDir(t), "game")
	harness.WriteFile(t, filepath.Join(dir, "world.dat"), "", 0o644)
	for name, source := range map[string]string{
		"l2.exe":    fmt.Sprintf(standIn, greets, `'D:\DOOR.SYS', 0, 'Welcome to the new world. Press a key.', 0`),
		"l2cfg.exe": fmt.Sprintf(standIn, setUpCode, `'RESET', 0, 'Pick one, or (Q)uit$'`),
	} {
		path := harness.WriteFile(t, filepath.Join(harness.TempDir(t), "source.asm"), source, 0o644)
		expect(t, harness.Run(t, exec.Command(nasm, path, "-o", filepath.Join(dir, name)), ""), 0)
	}
	return dir
}

func TestRecipeSetsUpOnlyWhatItMay(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		setUp, players, flag, says string
		writes, resets             bool
	}{
		"a new game":     {setUp: resets, says: "New World is ready", writes: true, resets: true},
		"a game in play": {setUp: resets, players: "Ann", says: "New World is ready", writes: true},
		"a failure":      {setUp: "mov dx, text + 6\nmov byte [text + 18], '$'\nmov ah, 9\nint 21h", says: "Pick one, or", writes: true},
		"no trial":       {setUp: resets, flag: "--no-trial", says: "ran no set-up program", writes: true},
		"no recipe":      {setUp: resets, flag: "--no-recipe --no-trial", says: "from guesses"},
		"a command":      {setUp: resets, flag: "--command l2.exe --no-trial", says: "from guesses"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b, dir := harness.NewBoard(t), likeLORD2(t, c.setUp)
			harness.WriteFile(t, filepath.Join(dir, "trader.dat"), c.players, 0o644)
			said := b.Lintel(append([]string{"door", "add", dir, "--yes", "--slug", "game"}, strings.Fields(c.flag)...)...)
			wrote, reset := exists(filepath.Join(dir, "NODE4.DAT")), exists(filepath.Join(dir, "RESET"))
			if !strings.Contains(said, c.says) || wrote != c.writes || reset != c.resets || !exists(b.Path("doors", "game.json")) {
				t.Errorf("wrote its files: %v; reset the game: %v; said:\n%s", wrote, reset, said)
			}
		})
	}
}
