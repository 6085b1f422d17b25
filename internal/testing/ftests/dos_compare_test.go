package ftests

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"lintel/internal/testing/harness"
)

// printedByBoth assembles a program of testdata/dos and runs it as a door under
// each engine, in a game folder of its own. The program may include generated.inc.
func printedByBoth(t *testing.T, source, generated string) (dosbox, builtin []string) {
	printed := func(engine string) []string {
		g := newDOSGame(t)
		harness.WriteFile(t, filepath.Join(g.Dir, "generated.inc"), generated, 0o644)
		g.assemble("compare.com", source, "-I", g.Dir, "-I", filepath.Join("testdata", "dos"))
		g.batch("game", "compare>printed.txt", fmt.Sprintf(`"dos": {"engine": %q}`, engine))
		ada := g.User("ada", "user")
		g.Serve()
		callDOS(ada, "game")
		r := g.AwaitAudit(1)[0]
		lines := strings.Split(strings.TrimSpace(g.file("PRINTED.TXT")), "\r\n")
		if last := lines[len(lines)-1]; last != "end" {
			t.Errorf("under %s the program stopped after %q, and the log says:\n%s", engine, last, g.log(r))
		}
		return lines
	}
	return printed("dosbox"), printed("builtin")
}

func TestBuiltinDOSComputesAsDOSBoxDoes(t *testing.T) {
	t.Parallel()
	for seed := range uint64(4) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			r := rand.New(rand.NewPCG(seed, 0))
			stretches := make([]string, 250) // about as many as a .COM file holds
			for i := range stretches {
				stretches[i] = randomStretch(r, 8)
			}
			dosbox, builtin := printedByBoth(t, "stretches.asm", strings.Join(stretches, ""))
			for i, stretch := range stretches {
				if i >= len(dosbox) || i >= len(builtin) {
					t.Fatalf("stretch %d did not finish:\n%s", i, stretch)
				}
				if dosbox[i] != builtin[i] {
					t.Fatalf("stretch %d differs:\n%s\ndosbox:  %s\nbuiltin: %s", i, stretch, dosbox[i], builtin[i])
				}
			}
		})
	}
}

func TestBuiltinDOSAnswersCallsAsDOSBoxDoes(t *testing.T) {
	t.Parallel()
	dosbox, builtin := printedByBoth(t, "calls.asm", "")
	for i := range min(len(dosbox), len(builtin)) {
		if dosbox[i] != builtin[i] {
			t.Errorf("line %d differs:\ndosbox:  %s\nbuiltin: %s", i+1, dosbox[i], builtin[i])
		}
	}
}
