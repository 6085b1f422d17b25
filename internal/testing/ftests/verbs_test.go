package ftests

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/crypto/ssh"

	"lintel/internal/testing/harness"
)

var roles = []string{"guest", "user", "mod", "sysop"}

// sshVerbs states the least role for every command that SSH offers. ran is
// what the command prints when it is let through, which a refusal never does.
var sshVerbs = map[string]struct{ least, args, ran string }{
	"play":             {"user", "hello", "hello there"},
	"doors":            {"user", "", "Door hello"},
	"run":              {"user", "x", "no package named"},
	"export":           {"user", "hello x", "has an export"},
	"who":              {"user", "", "LINE"},
	"wall":             {"user", "", "Nobody has written"},
	"tell":             {"user", "nobody hi", "no caller is named"},
	"note":             {"user", "hi", "staff have your note"},
	"messages":         {"user", "", "no messages"},
	"ignore":           {"user", "", "You ignore nobody"},
	"unignore":         {"user", "nobody", "no caller is named"},
	"bulletin":         {"user", "hello", "has no bulletins"},
	"news list":        {"user", "", "no news"},
	"news add":         {"sysop", "", "news is empty"},
	"news remove":      {"sysop", "999", "has the number"},
	"inbox list":       {"mod", "", "FROM"},
	"inbox remove":     {"mod", "999", "has the number"},
	"user mute":        {"mod", "pawn", "muted"},
	"user unmute":      {"mod", "pawn", "unmuted"},
	"user reset":       {"sysop", "pawn", "Give that code"},
	"partner add":      {"sysop", "far", "how the partner is known"},
	"partner set":      {"sysop", "far", "--max-callers"},
	"partner list":     {"sysop", "--json", "["},
	"partner remove":   {"sysop", "far", "no partner has"},
	"kick":             {"mod", "nobody", "is not online"},
	"broadcast":        {"sysop", "hi", "Sent to"},
	"audit":            {"sysop", "--json", "["},
	"user list":        {"mod", "", "HANDLE"},
	"user suspend":     {"mod", "pawn", "pawn is now suspended"},
	"user set":         {"mod", "pawn --status suspended", "status suspended"},
	"user approve":     {"sysop", "pawn", "pawn is now active"},
	"user add":         {"sysop", "recruit", "Added recruit"},
	"user show":        {"sysop", "pawn", "Registered"},
	"user remove":      {"sysop", "nobody", "no such account"},
	"user passwd":      {"sysop", "pawn", "at least 6 characters"},
	"user key add":     {"sysop", "pawn", "no SSH public key"},
	"user key list":    {"sysop", "pawn", "SHA256:"},
	"user key remove":  {"sysop", "pawn SHA256:x", "has no key"},
	"recording list":   {"user", "", "no recordings"},
	"recording export": {"user", "x", "no such recording"},
	"door check":       {"sysop", "", "hello.json: ok"},
	"door list":        {"sysop", "", "external_pty"},
	"door review":      {"mod", "hello ready", "Noted"},
	"door reviews":     {"mod", "hello --json", "["},
}

var helpEntry = regexp.MustCompile(`(?m)^  ([a-z][a-z-]*) +[A-Z]`)

// offeredVerbs reads the command tree from the help that a caller is given.
func offeredVerbs(t *testing.T, client *ssh.Client, path string) (verbs []string) {
	_, list, isGroup := strings.Cut(harness.Exec(t, client, "help "+path).Stdout, "Available Commands:")
	if !isGroup {
		return []string{path}
	}
	for _, entry := range helpEntry.FindAllStringSubmatch(list, -1) {
		if entry[1] != "help" {
			verbs = append(verbs, offeredVerbs(t, client, strings.TrimSpace(path+" "+entry[1]))...)
		}
	}
	return verbs
}

func TestEverySSHVerbAsEveryRole(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("hello", "echo hello there")
	b.User("pawn", "user")
	b.Serve()
	for rank, role := range roles {
		var client *ssh.Client
		var err error
		if role == "guest" {
			client, err = b.Stranger("stranger").Dial(ssh.KeyboardInteractive(func(string, string, []string, []bool) ([]string, error) { return nil, nil }))
		} else {
			client, err = b.User("a"+role, role).Dial()
		}
		harness.Must(t, err)
		var allowed []string
		for _, verb := range slices.Sorted(maps.Keys(sshVerbs)) {
			rule := sshVerbs[verb]
			r := harness.Exec(t, client, verb+" "+rule.args)
			may := rank >= slices.Index(roles, rule.least)
			if ran := strings.Contains(r.Stdout+r.Stderr, rule.ran) && !strings.Contains(r.Stderr, "usage:"); ran != may || !may && r.Status == 0 {
				t.Errorf("%s as %s: %+v", verb, role, r)
			}
			if may {
				allowed = append(allowed, verb)
			}
		}
		if role == "guest" {
			continue
		}
		if offered := slices.Sorted(slices.Values(offeredVerbs(t, client, ""))); !slices.Equal(offered, allowed) {
			t.Errorf("a %s is offered %q, but sshVerbs allows %q", role, offered, allowed)
		}
	}
}

func TestNoSSHVerbReadsAHostFileOrChangesADoor(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("hello", "true")
	sysop, other := b.User("ada", "sysop"), b.Stranger("other")
	b.Serve()
	key, manifest := other.KeyFile+".pub", b.Path("doors", "hello.json")
	for command, refusal := range map[string]string{
		"user add eve --key-file " + key: "standard input", "user key add ada " + key: "standard input",
		"door check " + manifest: "takes no file", "door show " + manifest: "no command", "door add /bin/sh": "no command",
		"door publish hello": "no command", "backup /tmp/x": "no command", "serve --listen :0": "unknown flag",
		"user list --home /": "unknown flag",
	} {
		if r := sysop.SSH(command); r.Status == 0 || !strings.Contains(r.Stderr, refusal) {
			t.Errorf("%s: %+v", command, r)
		}
	}
	expect(t, harness.Run(t, sysop.Command("user add other --key-file -"), readFile(t, key)), 0, "Added other")
	expect(t, other.SSH("doors"), 0, "hello")
}
