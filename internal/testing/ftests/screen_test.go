package ftests

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/charmbracelet/x/vt"

	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

const bbsScreen = `"output_encoding": "cp437", "screen": "bbs", "tty_mode": "raw"`

// inTmux runs cmd in a tmux of its own until last shows, and gives the pane's cells.
func inTmux(t *testing.T, cmd *exec.Cmd, termName string, cols int, last string) *vt.Emulator {
	t.Helper()
	const rows = 24
	program, socket := prereq.Program(t, "tmux"), filepath.Join(harness.TempDir(t), "tmux")
	tmux := func(args ...string) harness.Result {
		return harness.Run(t, exec.Command(program, append([]string{"-u", "-f", "/dev/null", "-S", socket}, args...)...), "")
	}
	expect(t, tmux(append([]string{"new-session", "-d", "-x", fmt.Sprint(cols), "-y", fmt.Sprint(rows), "env", "TERM=" + termName}, cmd.Args...)...), 0)
	defer tmux("kill-server")
	var pane string
	harness.Eventually(t, "the art to be drawn", func() bool {
		pane = tmux("capture-pane", "-p", "-e", "-N").Stdout
		return strings.Contains(pane, last)
	})
	cells := vt.NewEmulator(cols, rows)
	_, err := cells.WriteString(strings.ReplaceAll(strings.TrimSuffix(pane, "\n"), "\n", "\r\n"))
	harness.Must(t, err)
	return cells
}

// cellAt describes what shows at a column and row, counted from 1.
func cellAt(e *vt.Emulator, col, row int) string {
	hex := func(c interface{ RGBA() (r, g, b, a uint32) }) string {
		if c == nil {
			return "000000"
		}
		r, g, b, _ := c.RGBA()
		return fmt.Sprintf("%02x%02x%02x", r>>8, g>>8, b>>8)
	}
	cell := e.CellAt(col-1, row-1)
	if cell.Content == " " {
		return hex(cell.Style.Bg)
	}
	return cell.Content + " " + hex(cell.Style.Fg) + " on " + hex(cell.Style.Bg)
}

func TestArtHasTheSameCellsAtAnyWidth(t *testing.T) {
	t.Parallel()
	art, err := filepath.Abs("testdata/art/harbour.ans")
	harness.Must(t, err)
	b := harness.NewBoard(t)
	harness.WriteFile(t, filepath.Join(b.Work, "art"), readFile(t, art), 0o644)
	b.Script("art", `cat art; head -c1`, bbsScreen, `"max_nodes": 3`)
	ada := b.User("ada", "user")
	b.Serve()

	var narrow *vt.Emulator
	for _, cols := range []int{80, 132, 200} {
		screen := inTmux(t, ada.Command("-t", "play", "art"), "xterm-direct", cols, "CR or LF.")
		if narrow == nil {
			narrow = screen
		}
		for row := 1; row <= screen.Height(); row++ {
			for col := 1; col <= cols; col++ {
				want := "000000"
				if col <= 80 {
					want = cellAt(narrow, col, row)
				}
				if got := cellAt(screen, col, row); got != want {
					t.Fatalf("at %d columns, column %d of row %d is %s, want %s:\n%s", cols, col, row, got, want, screen)
				}
			}
		}
	}
	for at, want := range map[[2]int]string{
		{1, 1}: "╔ 5555ff on 000000", {80, 12}: "╝ 5555ff on 000000", {23, 7}: "♥ ff5555 on 000000",
		{32, 9}: "█ aa5500 on 000000", {32, 10}: "█ ffff55 on 000000", {80, 13}: "0000aa", {1, 16}: "G aaaaaa on 000000",
	} {
		if got := cellAt(narrow, at[0], at[1]); got != want {
			t.Errorf("the cell at %v is %s, want %s", at, got, want)
		}
	}
}

func TestABBSDoorFinds80ColumnsAndDOSKeys(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("probe", `say() { printf '\r\n%s\r\n' "$*"; }
take() { dd bs=1 count=$1 2>/dev/null | od -An -tx1 | tr -d ' \n'; }
say "told $LINTEL_TERMINAL_WIDTH, $(stty size)"
printf '\033[5H\033[255C\033[6n'; say "report $(take 7)"
say "keys $(take 6)"
until [ "$(stty size | cut -d' ' -f1)" = 30 ]; do sleep 0.05; done; say "then $(stty size)"`, bbsScreen)
	ada := b.User("ada", "user")
	b.Serve()
	harness.Open(t, ada.Command("-t", "probe"), 132, 24).
		Expect("told 80, 24 80", fmt.Sprintf("report %x", "\x1b[5;80R")).
		Type("\x7f\r\n\x1bOA\x1b").Expect("keys 080d1b5b411b").
		Resize(200, 30).Expect("then 30 80")
}

func TestTheCallerChoosesThePalette(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("brown", `printf '\033[33;44mbrown'`, bbsScreen)
	ada := b.User("ada", "user")
	b.Serve()
	expect(t, ada.SSH("-tt", "brown"), 0, "38;5;130;48;5;19mbrown")
	profile := ada.Call().Expect("Press Enter").Type("\r").Expect("Door brown").Type("p").Expect("close to VGA, guessed")
	profile.Type("d").Expect("How should they look?").Type("1").Expect("exact VGA, your choice")
	expect(t, ada.SSH("-tt", "brown"), 0, "38;2;170;85;0;48;2;0;0;170mbrown")
	profile.Type("d").Expect("How should they look?").Type("2").Expect("own, your choice")
	expect(t, ada.SSH("-tt", "brown"), 0, "33;44mbrown")
	ada.Term = "syncterm"
	expect(t, ada.SSH("-tt", "brown"), 0, "\x1b[33;44mbrown")
}
