package ftests

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

const quarryScript = `case $1 in
play) echo digging; read x ;;
cli) shift; printf '[%s]' "$@"; test -t 0 && echo tty; cat; test "$1" = y && sleep 30; exit 3 ;;
tick) echo tick > "$HOME/ticked" ;;
esac`

const ledgerScript = `#!/bin/sh
case $1 in
best) printf '\033]0;title\007\033[2J\033[1;32mBest: %s\n' "$LINTEL_USERNAME" ;;
scores) test -t 1 && echo tty; cat; printf '1. ada\033[6n 900\n' ;;
broken) echo half; exit 1 ;;
slow) trap '' HUP; sleep 30 ;;
flood) yes ;;
shop) echo in the shop; read x ;;
dump) cat; printf 'a\nb\r\377\000\033[2J' ;;
esac`

// installScripted installs a package whose doors run one script, each with its name for an argument.
func installScripted(t *testing.T, b *harness.Board, name, visibility, script, fields string, files map[string]string) {
	t.Helper()
	dir := filepath.Join(b.Work, name)
	files["main.sh"] = script + "\n"
	files["manifest.json"] = fmt.Sprintf(`{"id": "com.example.%s", "folder_name": %[1]q, "version": "1.2.3", "platforms": ["any"],
		"permissions": ["storage"], %s}`, name, fields)
	for file, text := range files {
		harness.WriteFile(t, filepath.Join(dir, file), text, 0o755)
	}
	b.Lintel("pkg", "install", dir, "--yes", "--visibility", visibility)
}

func scriptedDoor(slug, args, more string) string {
	return fmt.Sprintf(`{"id": %q, "slug": %[1]q, "display_name": "Quarry", "description": "Dig deep.", "runtime": "external_pty",
		"command": "/bin/sh", "args": ["{manifest_dir}/main.sh"%s], "working_dir": "{manifest_dir}", "timeout_ms": 100000,
		"visibility": "members", "auth_scope": "site"%s}`, slug, args, more)
}

// quarryBoard has a game with all three entry points, and an extension for members with each type of hook.
func quarryBoard(t *testing.T, visibility string) *harness.Board {
	prereq.Program(t, "bwrap")
	b := harness.NewBoard(t)
	installScripted(t, b, "quarry", visibility, quarryScript, `"kind": "app", "name": "Quarry", "description": "Dig deep.",
		"author": "Example Games", "license": "MIT", "media": [{"type": "cover", "url": "cover.ans"}],
		"translations": {"pt": {"name": "Pedreira", "description": "Cave fundo."}},
		"entry_points": {"gui": "gui.json", "cli": "cli.json", "api": "api.json"}`, map[string]string{
		"cover.ans": "\x1b[33m\xdb\xdb COVER",
		"gui.json":  scriptedDoor("quarry", `, "play"`, ""),
		"cli.json":  scriptedDoor("quarry-cli", `, "cli"`, ""),
		"api.json": scriptedDoor("quarry-api", "",
			`, "maintenance": {"schedule": "@every 1s", "command": "/bin/sh", "args": ["{manifest_dir}/main.sh", "tick"]}`),
	})
	var hooks []string
	for _, h := range []string{"widget best", "tab scores", "tab broken", "tab slow", "tab flood", "action shop", "data_type dump"} {
		kind, id, _ := strings.Cut(h, " ")
		hooks = append(hooks, fmt.Sprintf(`{"type": %q, "id": %q, "label": "The %[2]s", "entry_point": "hook.json", "function": %[2]q}`, kind, id))
	}
	installScripted(t, b, "ledger", "members", ledgerScript, `"kind": "extension", "name": "Ledger", "description": "Scores.",
		"translations": {"pt": {"hooks": {"scores": "Placar"}}}, "extends": [{"app": "quarry", "hooks": [`+strings.Join(hooks, ",")+`]}]`,
		map[string]string{"hook.json": strings.Replace(scriptedDoor("ledger", "", ""), `"/bin/sh", "args": ["{manifest_dir}/main.sh"]`, `"{manifest_dir}/main.sh"`, 1)})
	return b
}

func TestPackageDetailScreen(t *testing.T) {
	t.Parallel()
	b := quarryBoard(t, "members")
	ada := b.User("ada", "user")
	b.Serve()
	call := ada.Call().Expect("ada").Type("\r").Expect("Best: ada", "I info")
	call.Type("i").Expect("██ COVER", "1.2.3", "Example Games", "MIT", "export quarry dump", "The shop")
	call.Type("\t").Expect("1. ada 900").ExpectGone("tty")
	for _, id := range []string{"broken", "slow", "flood"} {
		call.Type("\t").Expect("The " + id + " is not available just now.")
	}
	b.AwaitLog("part of a package failed")
	call.Type("qpa").Expect("Change language").Type("not a code\r").Expect("is not a language code")
	call.Type("\x15pt-BR\r").Expect("Language: pt-BR.").Type("q").Expect("Pedreira", "Cave fundo.")
	call.Type("i").Expect("Placar")
	expect(t, ada.SSH("doors"), 0, "Pedreira")
	for _, r := range b.Audit() {
		if r.Handle == "ada" {
			t.Errorf("a tab or widget was audited: %+v", r)
		}
	}
}

func TestPackageActionEndsWithTheRightToItsDoor(t *testing.T) {
	t.Parallel()
	b := quarryBoard(t, "mods_only")
	mod, ada := b.User("max", "mod"), b.User("ada", "user")
	b.Serve()
	for _, command := range []string{"run %s", "export %s dump"} {
		hidden, unknown := ada.SSH(fmt.Sprintf(command, "quarry")), ada.SSH(fmt.Sprintf(command, "absent"))
		if hidden.Stderr = strings.ReplaceAll(hidden.Stderr, "quarry", "absent"); hidden != unknown || hidden.Status != 127 {
			t.Errorf("%s: %+v, but %+v", command, hidden, unknown)
		}
	}
	call := mod.Call().Expect("max").Type("\r").Expect("I info").Type("i2\r").Expect("in the shop")
	if who := ada.SSH("who --json").Stdout; !strings.Contains(who, "max") || strings.Contains(who, "ledger") || strings.Contains(who, "shop") {
		t.Error(who)
	}
	b.Lintel("user", "set", "max", "--role", "user")
	call.Expect("The shop closed: it is no longer open to you.")
}

func TestPackageRunExportAndSchedule(t *testing.T) {
	t.Parallel()
	b := quarryBoard(t, "members")
	ada := b.User("ada", "sysop")
	b.Serve()
	const input = "in\n\r\xff\x00"
	if r := harness.Run(t, ada.Command(`run quarry --help -- '{data_dir}' 'a b' '' '$(id)'`), input); r.Status != 3 || r.Stdout != "[--help][--][{data_dir}][a b][][$(id)]"+input {
		t.Errorf("run: %#v", r)
	}
	ada.Call("run", "quarry", "x").Expect("[x]").Type("typed\r\x04").Expect("[x]typed", "\ntyped")
	ada.Call("run", "quarry", "y").Expect("[y]").HangUp()
	b.AwaitLog("outcome=disconnected")
	if r := harness.Run(t, ada.Command("export quarry dump"), "unread"); r.Status != 0 || r.Stdout != "a\nb\r\xff\x00\x1b[2J" {
		t.Errorf("export: %#v", r)
	}
	expect(t, ada.SSH("export quarry scores"), 127, "has an export")

	harness.Eventually(t, "the api entry point's run", func() bool {
		ticked, _ := filepath.Glob(b.Path("data", "*", "*", "*", "ticked"))
		return len(ticked) > 0
	})
	var doors []json.RawMessage
	if harness.Must(t, json.Unmarshal([]byte(ada.SSH("doors --json").Stdout), &doors)); len(doors) != 1 {
		t.Errorf("listed: %s", doors)
	}
	unlisted := map[string]bool{}
	for _, r := range b.Audit() {
		unlisted[r.Slug] = true
	}
	for slug := range unlisted {
		expect(t, ada.SSH("play", slug), 127, "no door named")
	}
	if len(unlisted) != 3 {
		t.Errorf("audited: %v", unlisted)
	}
}
