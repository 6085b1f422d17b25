package ftests

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"testing"

	"lintel/internal/testing/harness"
)

func TestAnInstalledPackageKeepsANameThatIsNowReserved(t *testing.T) {
	s := newPackageBoard(t)
	for _, name := range []string{"run", "export"} {
		s.refuses("is reserved", "install", s.writePackage(testPackage{name: name}), "--yes")
	}
	s.install(testPackage{name: "quest"})
	// As a release that allowed the name would have left it.
	state := s.Path("packages", "installed.json")
	harness.WriteFile(t, state, strings.NewReplacer(`"quest"`, `"run"`, "example.quest", "example.run").Replace(readFile(t, state)), 0o600)
	if said := s.Lintel("pkg", "update", "run", s.writePackage(testPackage{name: "run", version: "1.1.0"})); !strings.Contains(said, "Updated run from 1.0.0 to 1.1.0") {
		t.Error(said)
	}
}

func TestAuthorsAndDependenciesNeedNoName(t *testing.T) {
	s := newPackageBoard(t)
	s.Lintel("pkg", "pack", s.writePackage(testPackage{name: "dice", fields: `"library": true, "entry_points": {}`}), "-o", filepath.Join(s.Work, "dice.zip"))
	server := httptest.NewServer(http.FileServer(http.Dir(s.Work)))
	defer server.Close()
	fields := fmt.Sprintf(`"author": {"email": "ann@example.com"}, "dependencies": [{"manifest": "%s/dice.zip"}]`, server.URL)
	for _, name := range []string{"quest", "sequel"} {
		said := s.install(testPackage{name: name, fields: fields})
		if !strings.Contains(said, "ann@example.com") || strings.Contains(said, "Installed dice") != (name == "quest") {
			t.Error(said)
		}
	}
	s.refuses("needed by quest, sequel", "remove", "dice")
	if releases := s.glob("packages/releases/*"); len(releases) != 3 {
		t.Errorf("releases: %v", releases)
	}
}
