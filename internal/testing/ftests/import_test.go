package ftests

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"lintel/internal/testing/harness"
)

func TestAnImportedGameSrvDoorFindsItsOldPaths(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	old := filepath.Join(b.Dir, "gamesrv")
	game := filepath.Join(old, "doors", "cave")
	harness.Must(t, os.MkdirAll(game, 0o755))
	harness.WriteFile(t, game+".ini", "[DOOR]\r\nName=Cave\r\nCommand=DOORS\\CAVE\\START.BAT\r\nParameters=*NODE\r\n", 0o644)
	harness.WriteFile(t, filepath.Join(game, "start.bat"), "CD DOORS\\CAVE\r\nCOPY ..\\..\\NODE%1\\DORINFO1.DEF C:\\DOORS\\CAVE\\SEEN.TXT\r\n", 0o644)

	unmade := filepath.Join(b.Dir, "unmade")
	if out := b.Lintel("door", "import", old, "--dry-run", "--home", unmade); !strings.Contains(out, `"slug": "cave"`) {
		t.Errorf("the dry run showed no manifest:\n%s", out)
	}
	if _, err := os.Stat(unmade); err == nil {
		t.Error("the dry run made a home")
	}

	b.Lintel("door", "import", old)
	if out := b.Lintel("door", "import", old, "--json"); !strings.Contains(out, `"present"`) {
		t.Errorf("the second import said:\n%s", out)
	}
	b.Lintel("door", "publish", "cave")
	marta := b.User("Marta", "user")
	b.Serve()
	marta.Call("play", "cave").Wait()
	if seen, err := os.ReadFile(b.Path("doors", "cave", "SEEN.TXT")); !strings.Contains(strings.ToLower(string(seen)), "marta") {
		t.Errorf("the game found %q, %v", seen, err)
	}
	if left, _ := os.ReadDir(game); len(left) != 1 {
		t.Errorf("the old folder now holds %v", left)
	}
}
