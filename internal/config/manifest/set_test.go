package manifest

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

func manifestFile(t *testing.T, members string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "a.json")
	if err := os.WriteFile(path, with(t, members), 0o640); err != nil {
		t.Fatal(err)
	}
	return path
}

// set takes changes with "|" between them, on a board whose other door is b.
func set(path, changes string) (text string, err error) {
	var list []Change
	for change := range strings.SplitSeq(changes, "|") {
		field, value, _ := strings.Cut(change, "=")
		list = append(list, Change{field, value})
	}
	_, err = Set(path, list, []*Manifest{{ID: "b", Slug: "b", File: "b.json"}}, options)
	data, _ := os.ReadFile(path)
	return string(data), err
}

func TestSetTypesAValueByItsField(t *testing.T) {
	for _, c := range []struct{ members, changes, want string }{
		{"", "max_nodes=04", `"max_nodes": 4`},
		{"", "display_name=1992", `"display_name": "1992"`},
		{"", `description=["so" <good>]`, `"description": "[\"so\" <good>]"`},
		{"", "watch=Yes", `"watch": true`},
		{"", "env.TZ=UTC|env.N=1", `"env": {"TZ": "UTC", "N": "1"}`},
		{"", "args=[\"-n\", // why\n\"{node}\",]", `"args": ["-n", "{node}"]`},
		{"", "sandbox.network=true|sandbox.mode=isolated", `"sandbox": {"network": true, "mode": "isolated"}`},
		{"", "maintenance.schedule=@daily|maintenance.command=/bin/true|maintenance.timeout_ms=5", `"@daily", "command": "/bin/true", "timeout_ms": 5}`},
		{"", "auth_scope.board=7", `"auth_scope": {"board": "7"}`},
		{`"auth_scope": {"board": "7"}`, "auth_scope=site", `"auth_scope": "site"`},
		{dos, "dos.cycles=max", `"cycles": "max"`},
		{dos, "dos.cycles=9000", `"cycles": 9000`},
		{`"pty?": true`, "pty=false", `"pty?": false`},
		{"", "slug=A|id=a|category=", `"slug": "A"`},
		// These are invalid before.
		{`"visibility": "all", "sandbox": {"mode": "none", "oops": 1}`, "visibility=members|sandbox.oops=", "\"mode\": \"none\"\n }"},
		{`"id": null`, "id=c", `"id": "c"`},
		{`"id": "b", "slug": "b"`, "id=c|slug=c", `"id": "c"`},
	} {
		if text, err := set(manifestFile(t, c.members), c.changes); err != nil || !strings.Contains(text, c.want) {
			t.Errorf("%s: %v, and the file is %s", c.changes, err, text)
		}
	}
}

func TestARefusedSetChangesNothing(t *testing.T) {
	for changes, want := range map[string]string{
		"max_node=4":                     "did you mean max_nodes?",
		"max_node=":                      "did you mean max_nodes?",
		"engine=dosbox":                  "did you mean dos.engine?",
		"slug.x=1":                       "is not a field",
		"dropfiles[0].cwd=x":             "set whole",
		"max_nodes=four":                 `max_nodes: "four" is not a whole number`,
		"timeout_ms=60.000":              "thousands separator",
		"timeout_ms=":                    "timeout_ms: is missing",
		"args=-n":                        "args: takes a list",
		"args=[-n]":                      "args: this is not a JSON value",
		`args=[], "id": "z"`:             "args: there is more after",
		"cleanup=/bin/true":              "cleanup: takes an object",
		"category=caf\xe9":               "not UTF-8",
		"env.DB_PASSWORD=x":              "looks like the name of a secret",
		`auth_scope={"board":"x","y":1}`: "auth_scope.y: is not a known key",
		"id=c":                           "saved games",
		"slug=B":                         "the slug of b.json",
	} {
		text, err := set(manifestFile(t, ""), "watch=true|"+changes)
		if err == nil || !strings.Contains(err.Error(), want) || text != string(with(t, "")) {
			t.Errorf("%s: %v, and the file is %s", changes, err, text)
		}
	}
}

func TestSetKnowsEveryKeyThatTheReaderDoes(t *testing.T) {
	for fragment, prefix := range map[string]string{
		"": "", "#/$defs/dos": "dos.", "#/$defs/sandbox": "sandbox.", "#/$defs/maintenance": "maintenance.", "#/$defs/cleanup": "cleanup.",
	} {
		for _, key := range probe(fragment, "{}").Known() {
			if _, err := kindOf(prefix + strings.TrimSuffix(key, "?")); err != nil {
				t.Error(err)
			}
		}
	}
}

func TestEditsAtOnceAreAllKept(t *testing.T) {
	const editors = 8
	path := manifestFile(t, "")
	var editing sync.WaitGroup
	for i := range editors {
		editing.Go(func() {
			if _, err := set(path, fmt.Sprintf("env.V%d=x", i)); err != nil {
				t.Error(err)
			}
		})
	}
	editing.Wait()
	if env := Partial(path, options).Env; len(env) != editors {
		t.Errorf("only these were kept: %v", env)
	}
}
