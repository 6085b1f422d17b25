package service

import (
	"strings"
	"testing"
)

func TestReadArgs(t *testing.T) {
	for line, want := range map[string][2]string{
		"user add ada --role sysop":           {"user", ""},
		"--home /a backup f":                  {"backup", "/a"},
		"--doors backup door list":            {"door", ""},
		"door add x --yes --home /a":          {"door", "/a"},
		"audit --json --home=/a":              {"audit", "/a"},
		"broadcast -- --home /a":              {"broadcast", ""},
		"--version":                           {"", ""},
		"serve --listen :22 --home /a --help": {"", "/a"},
	} {
		if command, dir := readArgs(strings.Fields(line)); [2]string{command, dir} != want {
			t.Errorf("%s: got %q and %q, want %q", line, command, dir, want)
		}
	}
}
