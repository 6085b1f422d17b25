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
	prereq.Program(t, "dosbox")
	prereq.Program(t, "nasm")
	var out strings.Builder
	harness.Must(t, bench.Run(t.Context(), bench.Options{Size: bench.Tiny, Cipher: bench.DefaultCipher, Lintel: harness.Binary, Out: &out}))
	contains(t, strings.Join(strings.Fields(out.String()), " "),
		"connect to first byte", "key echo, p99", "art, raw PTY, bbs", "memory for a caller in the lobby", "CP437 decoder against",
		"5 typing: calls dropped 0.000", "5 resting: % of a core", "ten times the load: launch",
		"DOS: launch to first byte", "DOS: memory for each", "DOS: waiting on the UART", "3 in a DOS game: echo p99", "cycles=max, recompiler")
}
