package ftests

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"lintel/internal/testing/harness"
)

// crucibleSave is a saved game as doors/crucible/crucible.asm lays it out, with a score of 0.
func crucibleSave(handle string, board [16]byte) string {
	head := make([]byte, 41)
	copy(head, handle)
	return string(head) + string(board[:])
}

func TestCrucible(t *testing.T) {
	t.Parallel()
	b := harness.NewStarterBoard(t)
	hideDOSBox(b)
	ada, bob := b.User("Ada_Byron", "user"), b.User("bob", "user")
	b.EndOnHangUp("crucible").Serve()
	save := func(name string) string { return b.Path("data", "doors", "crucible", "data", name) }

	// Two silvers side by side make gold and 2048 points.
	harness.WriteFile(t, save("1.SAV"), crucibleSave("Ada_Byron", [16]byte{10, 10}), 0o666)
	// A file that names a metal which does not exist is passed over.
	harness.WriteFile(t, save("2.SAV"), crucibleSave("bob", [16]byte{200}), 0o666)

	first := ada.Call("play", "crucible").Expect("Welcome, Ada_Byron.", "Node 1", "min left", "resume your game", "▄█▀▀▀")
	second := bob.Call("play", "crucible").Expect("Welcome, bob.", "Node 2", "The book is blank", "light the fire")
	if status := second.Type("q").Wait(); status != 0 {
		t.Errorf("q gave status %d", status)
	}

	first.Type("\r").Expect("1024", "Score  0").Type("\x1b[D").Expect("Score  2048").HangUp()
	b.AwaitAudit(2)
	if board := readFile(t, save("1.SAV"))[41:]; board[0] != 11 || strings.Count(board, "\x00") != 14 {
		t.Errorf("after the hang-up the saved board is % X, want gold and one new metal", board)
	}

	// After one move to the left this board is solid, whether ash or salt drops.
	harness.WriteFile(t, save("2.SAV"), crucibleSave("bob", [16]byte{3, 3, 5, 6, 7, 8, 9, 10, 3, 4, 5, 6, 7, 8, 9, 10}), 0o666)
	second = bob.Call("play", "crucible").Expect("1. Ada_Byron", "2048", "Gold").Type("\r").Expect("Score  0")
	second.Type("a").Expect("set solid", "Score  16").Type("\r").Expect("1. Ada_Byron", "2. bob", "light the fire")
	second.Type("\r").Expect("Score  0", "Best   16").Type("q").Expect("resume your game").Type("q").Wait()

	files, err := os.ReadDir(b.Path("doors", "crucible"))
	harness.Must(t, err)
	for _, file := range files {
		if filepath.Ext(file.Name()) != ".com" {
			t.Errorf("the game wrote %s beside its program", file.Name())
		}
	}
}
