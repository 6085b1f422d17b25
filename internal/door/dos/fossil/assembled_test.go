package fossil

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"lintel/internal/testing/prereq"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func assemble(t testing.TB, source string) []byte {
	t.Helper()
	out := filepath.Join(t.TempDir(), "out.com")
	nasm := exec.Command(prereq.Program(t, "nasm"), "-f", "bin", "-o", out, filepath.Base(source))
	nasm.Dir = filepath.Dir(source)
	if text, err := nasm.CombinedOutput(); err != nil {
		t.Fatalf("nasm %s: %v\n%s", source, err, text)
	}
	program, err := os.ReadFile(out)
	must(t, err)
	return program
}

func TestCommittedProgramsMatchTheirSources(t *testing.T) {
	for _, stem := range []string{"fossil", "../../../../doors/crucible/crucible"} {
		committed, err := os.ReadFile(stem + ".com")
		must(t, err)
		if !bytes.Equal(committed, assemble(t, stem+".asm")) {
			t.Errorf("%s.com is not what its source assembles to; run go generate ./... and commit it", stem)
		}
	}
}
