package ftests

import (
	"path/filepath"
	"strings"
	"testing"

	"lintel/internal/testing/harness"
)

func TestPackagedDOSDoorPlaysOnTheBuiltinDOS(t *testing.T) {
	eachIsolatingServer(t, func(t *testing.T, b *harness.Board, ada *harness.User) {
		dir := harness.TempDir(t)
		harness.WriteFile(t, filepath.Join(dir, "door.json"), strings.Replace(readFile(t, "../../../doors/crucible.json"), `"resume_seconds": 180`, `"resume_seconds": 0`, 1), 0o644)
		harness.WriteFile(t, filepath.Join(dir, "crucible", "crucible.com"), readFile(t, "../../../doors/crucible/crucible.com"), 0o644)
		harness.WriteFile(t, filepath.Join(dir, "manifest.json"), `{"kind": "app", "id": "org.example.crucible", "folder_name": "crucible",
			"name": "Crucible", "description": "A DOS game.", "version": "1.0.0", "platforms": ["dos"], "permissions": ["storage"],
			"entry_points": {"gui": "door.json"}}`, 0o644)
		b.Lintel("pkg", "install", dir, "--yes", "--visibility", "members")
		b.Serve()
		ada.Call("play", "crucible").Expect("Welcome, ada.").Type("\r").Expect("Score  0").HangUp()
		b.AwaitAudit(1)
		ada.Call("play", "crucible").Expect("resume your game")
	})
}
