package ftests

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"lintel/internal/config/manifest"
	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

// gameFolder writes a folder of names and contents, in turn.
func gameFolder(b *harness.Board, files ...string) string {
	dir := filepath.Join(b.Dir, "game")
	for i := 0; i < len(files); i += 2 {
		harness.WriteFile(b.T, filepath.Join(dir, files[i]), files[i+1], 0o755)
	}
	return dir
}

// addGame adds a folder as the door "game", and gives what the command said and wrote.
func addGame(b *harness.Board, dir string, flags ...string) (string, manifest.Manifest) {
	b.T.Helper()
	said := b.Lintel(append([]string{"door", "add", dir, "--yes", "--unconfined", "--slug", "game"}, flags...)...)
	var m manifest.Manifest
	harness.Must(b.T, json.Unmarshal([]byte(b.Lintel("door", "show", "game", "--json")), &struct {
		*manifest.Manifest
		AuthScope json.RawMessage `json:"auth_scope"`
	}{Manifest: &m}))
	return said, m
}

// setupOf sums up how a manifest runs its game.
func setupOf(m manifest.Manifest) string {
	text := strings.Join(append([]string{filepath.Base(m.Command)}, m.Args...), " ")
	for _, d := range m.Dropfiles {
		text += "; " + string(d.Format)
	}
	return fmt.Sprintf("%s; %s; %s; %d", text, m.IO, m.TTYMode, m.MaxNodes)
}

const (
	// consoleDoor takes a DOOR32.SYS with no socket for the sysop's console.
	consoleDoor = `#!/bin/sh
if [ "$(head -c 1 DOOR32.SYS 2>/dev/null)" = 0 ]; then printf 'Local logon\nEnter your name: '; read -r who
else who=$(sed -n 10p DOOR.SYS | tr -d '\r'); fi
echo "You are $who."; read -r _
`
	// lockingDoor leaves its lock behind if the line drops at its first pause.
	lockingDoor = `#!/bin/sh
[ -e BUSY.FLG ] && { echo "The new day has begun elsewhere."; exit; }
: > BUSY.FLG; echo "A new day. [Press a key]"; read -r _; rm BUSY.FLG; echo Welcome; exec sleep 60
`
	cursorDoor = `#!/bin/bash
stty -echo -icanon; printf '\033[3;7H\033[6n'; read -r -d R at
[ "${at#*[}" = '3;7' ] || { echo "Error: the cursor is at $at"; exit 1; }
echo fine; read -r _
`
	brokenDoor = "#!/bin/sh\necho 'ERROR! Could not find the file that lists all the monsters of the lower dungeon, DATA/MONSTERS.DAT'\nprintf '[Press a key]'; read -r _; exit 1\n"
	// echoingDoor shows each key itself, and leaves its terminal as it finds it.
	echoingDoor = "#!/bin/sh\nprintf 'Your move: '; exec cat\n"
)

func TestAddFindsTheSetUpByTrying(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		files       []string
		setup, sees string
	}{
		"no local mode": {[]string{"play", consoleDoor}, "play; door_sys; stdio; cooked; 1", "You are ada."},
		"a switch before the dropfile": {[]string{"play", `#!/bin/sh
f=DOOR.SYS; [ "$1" = -D ] && f=$2
[ -f "$f" ] || { echo "Unable to read the drop file."; exit 0; }
echo "Hello $(sed -n 10p "$f")"; read -r _
`}, "play -D {dropfile:door_sys}; door_sys; stdio; cooked; 8", "Hello ada"},
		"a folder with a slash, as its script shows": {[]string{"launch.sh", "#!/bin/sh\n./game --from /bbs/temp/$1/\n", "game", `#!/bin/sh
[ "$1" = --from ] || { echo "missing a required argument"; exit 2; }
cat "${2}door32.sys" >/dev/null && echo started && read -r _
`}, "game --from {dropfile_dir}/; door32_sys; stdio; cooked; 8", "started"},
		"a switch that only its help names": {[]string{"play", `#!/bin/sh
[ "$1" = -where ] || { printf 'Usage of play:\n  -where string\n    the drop file\n'; exit 2; }
case $2 in *.DEF) echo "Hi $(sed -n 7p "$2")";; *) echo "Error: only DORINFO1.DEF will do"; exit 1;; esac; read -r _
`}, "play -where {dropfile:dorinfo_def}; dorinfo_def; stdio; cooked; 8", "Hi ada"},
		"a socket": {[]string{"play", `#!/bin/sh
[ "$(head -c 1 "$1")" = 2 ] && exec <&3 >&3 # DOOR32.SYS
echo "Hi $(sed -n 7p "$1")"; read -r _
`}, "play {dropfile:door32_sys}; door32_sys; socket; cooked; 8", "Hi ada"},
		"one at a time": {[]string{"play", `#!/bin/sh
who=$(sed -n 10p "$1") || exit # DOOR.SYS
mkdir lock 2>/dev/null || { echo "The game is in use."; read -r _; exit; }
trap 'rmdir lock' EXIT; echo "Hi $who"; while read -r _; do :; done
`}, "play {dropfile:door_sys}; door_sys; stdio; cooked; 1", "Hi ada"},
		"two nodes only": {[]string{"play", `#!/bin/sh
who=$(sed -n 10p "$1") || exit # DOOR.SYS
[ $LINTEL_NODE -gt 2 ] && echo "Error: no such node" || echo "Hi $who"; read -r _
`}, "play {dropfile:door_sys}; door_sys; stdio; cooked; 2", "Hi ada"},
		"its own echo":        {[]string{"play", echoingDoor}, "play; stdio; raw; 0", "Your move:"},
		"the cursor's place":  {[]string{"play", cursorDoor}, "play; stdio; cooked; 0", ""},
		"a lock in its files": {[]string{"play", lockingDoor}, "play; stdio; cooked; 0", "A new day."},
		"not its installer":   {[]string{"game_install.sh", "#!/bin/sh\necho Installing; read -r _", "x", "#!/bin/sh\necho Playing; read -r _"}, "x; stdio; cooked; 0", "Playing"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := harness.NewBoard(t)
			b.Raced = true // set-ups are tried side by side
			dir := gameFolder(b, c.files...)
			before := filesOf(t, dir)
			said, m := addGame(b, dir)
			if contains(t, said, "is ready"); setupOf(m) != c.setup {
				t.Errorf("it runs as %q, want %q\n%s", setupOf(m), c.setup, said)
			}
			if after := filesOf(t, dir); fmt.Sprint(before) != fmt.Sprint(after) {
				t.Errorf("trying changed the game from %q to %q", before, after)
			}
			if c.sees != "" {
				ada := b.User("ada", "mod")
				b.Serve()
				ada.Call("play", "game").Expect(c.sees)
			}
		})
	}
}

func TestAddMakesTheFilesThatAGameFailsToMake(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	dir := gameFolder(b, "play", `#!/bin/sh
who=$(sed -n 10p "$1") || exit # DOOR.SYS
[ -e users ] || { : > users; echo "Unable to access the user file."; exit; }
echo "Hi $who"; read -r _
`)
	said, _ := addGame(b, dir)
	contains(t, said, "the empty file users", "is ready")
	wantSmoke(b, "game", "", true)
}

func TestAddFindsALibraryBesideTheGame(t *testing.T) {
	t.Parallel()
	b, cc := harness.NewBoard(t), prereq.Program(t, "gcc")
	dir := gameFolder(b, "lib/kit.c", "int kit(void) { return 7; }", "main.c", "#include <stdio.h>\nint kit(void);\nint main(void) { printf(\"Room %d\\n\", kit()); return getchar(); }")
	for _, args := range []string{"-shared -fPIC -o lib/libkit.so lib/kit.c", "-o game main.c -Llib -lkit"} {
		cmd := exec.Command(cc, strings.Fields(args)...)
		cmd.Dir = dir
		expect(t, harness.Run(t, cmd, ""), 0)
	}
	if said, m := addGame(b, dir); m.Env["LD_LIBRARY_PATH"] != "lib" || !strings.Contains(said, "is ready") {
		t.Errorf("env is %v:\n%s", m.Env, said)
	}
	b.Lintel("door", "set", "game", "env=")
	if r := wantSmoke(b, "game", "missing_library exit_at_once", false); !strings.Contains(r.Findings[0].Hint, "LD_LIBRARY_PATH=lib") {
		t.Errorf("the hint is %q", r.Findings[0].Hint)
	}
}

func TestAddDoesNotCallABrokenDoorReady(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		script, says string
		enabled      bool
	}{
		"an error":                  {brokenDoor, `"ERROR! Could not find the file that lists all the monsters of the lower dungeon, DATA/MONSTERS.DAT"`, true},
		"an error behind its usage": {"#!/bin/sh\n# DOOR.SYS\n[ $# = 0 ] && { echo 'Give it -D PATH.'; exit 1; }\necho 'Unable to access configuration file.'; exit 1", `"Unable to access configuration file."`, true},
		"only local mode":           {"#!/bin/sh\n# DOOR32.SYS\nprintf 'What is your name? '; read -r _", "local mode", false},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := harness.NewBoard(t)
			said, m := addGame(b, gameFolder(b, "play", c.script))
			if contains(t, said, "does not work yet", c.says); strings.Contains(said, "ready") || strings.Contains(said, "publish") || m.Enabled != c.enabled {
				t.Errorf("enabled is %t, and it said:\n%s", m.Enabled, said)
			}
		})
	}
}

func TestAddAsksBeforeItRunsAGameUnconfined(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	ran := filepath.Join(b.Dir, "ran")
	dir := gameFolder(b, "play", "#!/bin/sh\n: > "+ran+"\necho Hello; read -r _")
	add := func(args ...string) *exec.Cmd {
		cmd := b.Command(append([]string{"door", "add", dir, "--name", "G", "--description", "G."}, args...)...)
		cmd.Env = append(cmd.Env, "PATH="+t.TempDir()) // which has no bubblewrap
		return cmd
	}
	expect(t, harness.Run(t, add("--yes", "--slug", "a"), ""), 0, "not tried", "--unconfined")
	harness.Open(t, add("--slug", "b"), 120, 40).Expect("Run it unconfined").Type("\r").Expect("Add it?").Type("\r").Expect("not tried").Wait()
	if exists(ran) {
		t.Fatal("it ran the game unasked")
	}
	harness.Open(t, add("--slug", "c"), 120, 40).Expect("Run it unconfined").Type("y\r").Expect("Add it?").Type("\r").Expect("is ready").Wait()
}

// dosDoor assembles testdata/caller.asm.
func dosDoor(t *testing.T, defines ...string) string {
	out := filepath.Join(t.TempDir(), "door")
	expect(t, harness.Run(t, exec.Command(prereq.Program(t, "nasm"), append(defines, "-o", out, "testdata/caller.asm")...), ""), 0)
	return readFile(t, out)
}

func TestAddTriesDOSGames(t *testing.T) {
	t.Parallel()
	const start = "@ECHO OFF\r\nCD \\BBS\\QUEST\r\nQUEST %1\r\n"
	for name, c := range map[string]struct {
		defines     []string
		setup, sees string
	}{
		"a batch file that passes the node": {[]string{`-DFILE="GAME.DAT"`}, "START.BAT {node}; door_sys; stdio; cooked; 1", "the game's data"},
		"a slow start":                      {[]string{`-DFILE="D:\DOOR.SYS"`, "-DSLOW"}, "START.BAT {node}; door_sys; stdio; cooked; 1", "ada"},
		"another board's paths":             {[]string{`-DFILE="..\NODE1\DORINFO1.DEF"`}, "LINTEL.BAT {node}; dorinfo_def; stdio; cooked; 1", "ada"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := harness.NewBoard(t)
			said, m := addGame(b, gameFolder(b, "QUEST.COM", dosDoor(t, c.defines...), "START.BAT", start, "GAME.DAT", "the game's data"))
			if contains(t, said, "is ready"); setupOf(m) != c.setup {
				t.Errorf("it runs as %q, want %q\n%s", setupOf(m), c.setup, said)
			}
			ada := b.User("ada", "mod")
			b.Serve()
			harness.Open(t, ada.Command("play", "game"), 80, 60).Expect(c.sees)
		})
	}
}

func TestSmokeJudgesTheScreen(t *testing.T) {
	t.Parallel()
	const door32 = `"runtime": "classic_dropfile", "dropfile_formats": ["door32_sys"]`
	for name, c := range map[string]struct {
		script, fields, codes, says string
		ok                          bool
	}{
		"cursor":  {cursorDoor, `"pty": true`, "", "", true},
		"error":   {brokenDoor, `"pty": true`, "error", "the lower dungeon, DATA/MONSTERS.DAT", false},
		"carries": {"echo 'Cannot open the file scores.txt'; while printf 'You are in a\\nsmall, dark\\nroom.\\n>'; read -r _; do :; done", `"pty": true`, "error", "goes on", true},
		"prose":   {"echo 'You cannot find the missing key. Trial and error, then.'; exec sleep 60", `"pty": true`, "", "", true},
		"local":   {consoleDoor, door32, "local_mode", "door_sys", false},
		"double":  {echoingDoor, `"pty": true`, "double_echo", "tty_mode=raw", false},
		"quoting": {`printf '> '; while read -r line; do echo "$line"; done`, `"pty": true`, "", "", true},
		"blank":   {`printf '\033[2J\033[6n'; exec sleep 60`, `"tty_mode": "raw"`, "blank_screen", "", false},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := harness.NewBoard(t)
			b.Raced = true
			b.Door(name, fmt.Sprintf(`"command": "/bin/bash", "args": ["-c", %q]`, c.script), c.fields)
			wait := "30s"
			if name == "blank" {
				wait = "3s"
			}
			contains(t, fmt.Sprint(wantSmoke(b, name, c.codes, c.ok, "--wait", wait).Findings), c.says)
		})
	}
}

func TestSmokeOfDOSGames(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ define, codes, says string }{
		"only asks about the terminal": {"-DASKS", "blank_screen", "show no text"},
		"a wrong dropfile path":        {`-DFILE="C:\BBS\DOOR.SYS"`, "dropfile exit_at_once", `it looked at C:\BBS\DOOR.SYS`},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := harness.NewBoard(t)
			harness.WriteFile(t, filepath.Join(b.Work, "QUEST.COM"), dosDoor(t, c.define), 0o644)
			b.Door("game", `"runtime": "dos", "dos": {"engine": "builtin"}, "dropfile_formats": ["door_sys"], "command": "QUEST.COM", "args": ["1"]`)
			found := fmt.Sprint(wantSmoke(b, "game", c.codes, false, "--wait", "4s").Findings)
			if contains(t, found, c.says); strings.Contains(found, "local mode") {
				t.Errorf("nothing shows local mode: %s", found)
			}
		})
	}
}

func TestSmokeLeavesTheRealGameAlone(t *testing.T) {
	t.Parallel()
	for _, mode := range []string{"none", "isolated"} {
		t.Run(mode, func(t *testing.T) {
			t.Parallel()
			if mode == "isolated" {
				prereq.Program(t, "bwrap")
			}
			b := harness.NewBoard(t)
			dir := gameFolder(b, "locking", lockingDoor, "start", "#!/bin/sh\ncd "+filepath.Join(b.Dir, "game")+"\n: > $1/saved; : > $2/saved; exec ./locking\n")
			b.Door("game", fmt.Sprintf(`"working_dir": %q, "command": %q, "args": ["{data_dir}", "{user_dir}"], "sandbox": {"mode": %q}`, dir, dir+"/start", mode))
			before := filesOf(t, dir)
			wantSmoke(b, "game", "", true)
			left, _ := filepath.Glob(b.Path("d*", "[s_][cA-Z2-7]*"))
			if _, err := os.Stat(b.Path("data", "doors")); err == nil || left != nil || fmt.Sprint(filesOf(t, dir)) != fmt.Sprint(before) {
				t.Errorf("it made a data folder (%v), left %q or changed the game: %q", err, left, filesOf(t, dir))
			}
		})
	}
}
