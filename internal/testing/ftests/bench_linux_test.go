package ftests

import (
	"strings"
	"testing"

	"lintel/internal/testing/bench"
	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

// This asserts no time: only that every measure can still be taken.
func TestTheBenchmarkWorks(t *testing.T) {
	t.Parallel()
	prereq.Program(t, "sshd")
	var out strings.Builder
	harness.Must(t, bench.Run(t.Context(), bench.Options{Size: bench.Tiny, Cipher: bench.DefaultCipher, Lintel: harness.Binary, Out: &out}))
	contains(t, strings.Join(strings.Fields(out.String()), " "),
		"connect to first byte", "key echo, p99", "art, raw PTY, bbs", "memory for a caller in the lobby", "CP437 decoder against",
		"5 typing: calls dropped 0.000", "5 resting: % of a core", "ten times the load: launch")
}
