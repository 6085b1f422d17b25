package ftests

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"lintel/internal/board/watch"
	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

func recordingsOf(t *testing.T, b *harness.Board) (recordings []watch.Recording) {
	t.Helper()
	harness.Must(t, json.Unmarshal([]byte(b.Lintel("recording", "list", "--json")), &recordings))
	return recordings
}

// intoLobby calls and passes whatever greets the caller.
func intoLobby(u *harness.User) *harness.Terminal {
	return u.Call().Expect(u.Handle).Type("\x1b").Expect("Doors")
}

func TestWatchingIsReadOnlyAndSafe(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("show", `echo 'opening █ scene'; while read line; do printf '\033]52;c;aGk=\007\033]0;title\007\033[?1000h\033[>q'; echo "heard <$line>"; done`,
		`"watch": true, "visibility": "mods_only"`)
	ada, bob := b.User("ada", "mod"), b.User("bob", "mod")
	b.Serve()
	player := ada.Call("play", "show").Expect("Other callers can watch this game.")
	player.Type("one\r").Expect("heard <one>")

	watcher := intoLobby(bob).Type("t").Expect("opening █ scene", "heard <one>", "Watching ada")
	player.Expect("bob is watching.")
	watcher.Type("zzz\r\x1b[1;1R")
	player.Type("two\r").Expect("heard <two>")
	watcher.Expect("heard <two>").Resize(30, 10).Expect("heard <two>")
	if strings.Contains(player.Raw.String(), "zzz") {
		t.Error("a watcher's keys reached the door")
	}
	for _, sequence := range []string{"\x1b]", "?1000h", "[>q"} {
		if !strings.Contains(player.Raw.String(), sequence) || strings.Contains(watcher.Raw.String(), sequence) {
			t.Errorf("%q must reach the player alone", sequence)
		}
	}

	watcher.Resize(80, 24)
	b.Lintel("user", "set", "bob", "--role", "user")
	watcher.Expect("not open for you to watch")
}

func TestWatchingOutlastsTheIdleLimitAndAFlood(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Settings(`{"limits": {"lobby_idle_seconds": 3}}`)
	b.Script("show", `echo ready; read go; seq 100000; sleep 4; printf 'after \333\333\n'; read go`, `"watch": true, "output_encoding": "cp437"`)
	ada, bob := b.User("ada", "user"), b.User("bob", "user")
	ada.Term, bob.Term = "xterm", "syncterm"
	b.Serve()
	player := ada.Call("play", "show").Expect("Other callers")
	watcher := intoLobby(bob).Type("t").Expect("ready")
	player.Type("\r")
	watcher.Expect("100000")
	harness.Eventually(t, "the door's last line, in CP437", func() bool { return strings.Contains(watcher.Raw.String(), "after \xdb\xdb") })
	player.Type("\r")
	watcher.Expect("ada's game has ended")
}

func TestRecordingsAreGatedAndReplayed(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("tape", `stty -echo; printf '\033]0;title\007opening\n'; read secret; echo closing`, `"record": true, "visibility": "mods_only"`)
	b.Script("plain", `echo unrecorded`, `"visibility": "sysop_only"`)
	ada, bob := b.User("ada", "mod"), b.User("bob", "user")
	root := b.User("zed", "sysop")
	b.Serve()
	root.SSH("play", "plain")
	player := ada.Call("play", "tape").Expect("This game is recorded")
	if live := recordingsOf(t, b); len(live) != 0 {
		t.Errorf("listed during the game: %v", live)
	}
	player.Type("hunter2\r").Wait()
	recordings := recordingsOf(t, b)
	if len(recordings) != 1 || recordings[0].Handle != "ada" {
		t.Fatalf("recordings: %v", recordings)
	}
	id := recordings[0].ID
	export := ada.SSH("recording", "export", id).Stdout
	if export != b.Lintel("recording", "export", id) || !strings.Contains(export, "closing") || strings.Contains(export, "hunter2") {
		t.Errorf("exported %q", export)
	}

	unknown := bob.SSH("recording", "export", "nosuchid")
	for who, asked := range map[*harness.User]string{bob: id, ada: "../tape/" + id, root: id + ".cast"} {
		if got := who.SSH("recording", "export", asked); got != unknown || got.Status != 1 {
			t.Errorf("%s asked for %s: %+v, want %+v", who.Handle, asked, got, unknown)
		}
	}
	if list := bob.SSH("recording", "list").Stdout; list != "There are no recordings.\n" {
		t.Errorf("bob's list: %q", list)
	}

	viewer := intoLobby(ada).Type("r").Expect(id).Type("\r").Expect("opening", "closing", "End of the replay")
	if strings.Contains(viewer.Raw.String(), "\x1b]") {
		t.Error("the door's OSC reached the viewer")
	}
	b.Lintel("user", "set", "ada", "--role", "user")
	viewer.Expect("no longer open to you")
}

func TestAsciinemaPlaysARecording(t *testing.T) {
	t.Parallel()
	asciinema := prereq.Program(t, "asciinema")
	b := harness.NewBoard(t)
	b.Script("tape", `printf 'art \333\262\261\n'; read go; echo done`, `"record": true, "output_encoding": "cp437"`)
	ada := b.User("ada", "user")
	ada.Term = "syncterm"
	b.Serve()
	player := ada.Call("play", "tape").Expect("recorded").Resize(100, 30)
	files, _ := filepath.Glob(b.Path("data", "recordings", "tape", "*.cast"))
	if len(files) != 1 {
		t.Fatalf("files: %v", files)
	}
	id := strings.TrimSuffix(filepath.Base(files[0]), ".cast")
	if got := ada.SSH("recording", "export", id); got.Status != 1 || got.Stdout != "" {
		t.Errorf("exported during the game: %+v", got)
	}
	harness.Eventually(t, "a resize event", func() bool {
		file, _ := os.ReadFile(files[0]) // it has the door's size, which is 80 wide on a BBS terminal
		return strings.Contains(string(file), `"r", "80x30"`)
	})
	player.Type("\r").Wait()
	file := harness.WriteFile(t, filepath.Join(b.Dir, "game.cast"), ada.SSH("recording", "export", id).Stdout, 0o600)
	play := exec.Command(asciinema, "play", "--speed", "20", file)
	play.Env = append(os.Environ(), "HOME="+b.Dir, "LC_ALL=C.UTF-8")
	if status := harness.Open(t, play, 80, 24).Expect("art █▓▒", "done").Wait(); status != 0 {
		t.Errorf("asciinema ended with %d", status)
	}
}

func TestRecordingsStayWithinTheirBounds(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Settings(`{"retention": {"recording_run_kb": 32}}`)
	b.Script("flood", `seq 50000`, `"record": true`)
	b.Script("blocked", `echo played`, `"record": true`)
	harness.WriteFile(t, b.Path("data", "recordings", "blocked"), "a file where the folder should be", 0o600)
	old := harness.WriteFile(t, b.Path("data", "recordings", "gone", "old.cast"), "", 0o600)
	harness.Must(t, os.Chtimes(old, time.Time{}, time.Now().AddDate(0, 0, -31)))
	ada := b.User("ada", "user")
	b.Serve()
	if got := ada.SSH("play", "blocked"); got.Status != 0 || !strings.Contains(got.Stdout, "played") {
		t.Errorf("a recording that cannot be written spoiled the game: %+v", got)
	}
	b.AwaitLog("a recording stopped early")
	if got := ada.SSH("play", "flood"); !strings.Contains(got.Stdout, "50000") {
		t.Error("the cap cut the game short")
	}
	if got := recordingsOf(t, b); len(got) != 1 || got[0].Bytes > 32<<10 || got[0].Bytes < 16<<10 {
		t.Errorf("recordings: %+v", got)
	}
	harness.Eventually(t, "the old recording to go", func() bool {
		_, err := os.Stat(old)
		return os.IsNotExist(err)
	})
}
