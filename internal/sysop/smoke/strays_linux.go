package smoke

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// descendants names the living processes below this one, which adopts orphans.
func descendants() []string {
	type process struct{ pid, name string }
	children := map[string][]process{}
	stats, _ := filepath.Glob("/proc/[0-9]*/stat") // the pattern is valid
	for _, path := range stats {
		data, _ := os.ReadFile(path) // it may have ended
		pid, rest, _ := strings.Cut(string(data), " (")
		end := strings.LastIndex(rest, ") ")
		if end < 0 {
			continue
		}
		if fields := strings.Fields(rest[end+2:]); len(fields) > 1 && fields[0] != "Z" {
			children[fields[1]] = append(children[fields[1]], process{pid, rest[:end]})
		}
	}
	names := []string{}
	for next := children[strconv.Itoa(os.Getpid())]; len(next) > 0; next = next[1:] {
		if p := next[0]; p.name != "bwrap" { // the sandbox's own
			names = append(names, strings.Join(plainLines([]byte(p.name)), " ")+" (pid "+p.pid+")")
		}
		next = append(next, children[next[0].pid]...)
	}
	return names
}
