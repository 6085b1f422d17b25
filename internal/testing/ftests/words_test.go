package ftests

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"lintel/internal/testing/harness"
)

func TestABackupCarriesWordsResultsAndLooks(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("game", `echo "score 1200 a fine game" >>"$LINTEL_REPORT"; echo "event found the key" >>"$LINTEL_REPORT"`)
	b.Settings(`{"colours": {"bar": "magenta"}}`)
	harness.WriteFile(t, b.Path("header.ans"), "\xdb\xb2 Harbour Lights", 0o644)
	ada, bob, cy := b.User("ada", "user"), b.User("Bob Lee", "user"), b.User("cy", "user")
	b.Serve()
	for _, args := range [][]string{
		{"play", "game"}, {"wall", "hello", "-all"}, {"tell", "bob_lee", "hello you"}, {"note", "hello staff"}, {"ignore", "cy"}, {"messages", "off"},
	} {
		expect(t, ada.SSH(args...), 0)
	}
	b.Lintel("news", "add", "A new door")
	b.Lintel("user", "mute", "cy")
	code, _, _ := strings.Cut(b.Lintel("user", "reset", "cy"), "\n")
	archive := filepath.Join(b.Dir, "backup.tar.gz")
	b.Lintel("backup", archive)

	again := harness.NewStarterBoard(t)
	again.Lintel("restore", archive)
	again.Serve()
	for _, u := range []*harness.User{ada, bob, cy} {
		u.Board = again
	}
	contains(t, again.Lintel("inbox", "list"), "hello staff")
	expect(t, ada.SSH("ignore"), 0, "You ignore cy.")
	expect(t, bob.SSH("tell", "ada", "hi"), 1, "turned messages off")
	expect(t, cy.SSH("wall", "hi"), 1, "muted")
	expect(t, cy.SSH("bulletin", "game", "1"), 0, "ada", "1,200", "a fine game")
	lobby := bob.Call().Expect("Press Enter").Type("\r").Expect("A new door", "hello you").Type("\r")
	lobby.Expect("█▓ Harbour Lights", "ada: hello -all", "ada scored 1,200", "ada found the key")
	contains(t, lobby.Raw.String(), "45m")
	again.Stranger("x").Call().Expect("Log in").Type("fccy\r" + code + "\r" + goodPassword + "\r" + goodPassword + "\r").Expect("A new door")
}

func TestBulletinsAreBoundedAndStayInTheGamesFolders(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("game", "true", `"bulletins": [{"title": "Ranks", "path": "RANKS.ANS"}, {"title": "Link", "path": "link"}, {"title": "Long", "path": "long"}]`)
	secret := harness.WriteFile(t, filepath.Join(harness.TempDir(t), "secret"), "event tells a secret\n", 0o644)
	b.Script("sly", `ln -s `+secret+` "$LINTEL_REPORT"`)
	harness.WriteFile(t, filepath.Join(b.Work, "ranks.ans"), "\x1b[2J\x1b]0;title\a\x1b[31m\xdb first\x1b[6n", 0o644)
	harness.WriteFile(t, filepath.Join(b.Work, "long"), strings.Repeat("line\n", 1<<20), 0o644)
	harness.Must(t, os.Symlink(secret, filepath.Join(b.Work, "link")))
	ada := b.User("ada", "user")
	b.Serve()
	all := ada.SSH("bulletin", "game")
	expect(t, all, 0, "1. Ranks", "█ first", "2. Link", "3. Long")
	if lacks(t, all.Stdout, "\x1b", "secret"); len(all.Stdout) > 4000 {
		t.Errorf("%d bytes were printed", len(all.Stdout))
	}
	expect(t, ada.SSH("bulletin", "game", "4"), 1, "from 1 to 3")
	coloured := ada.Call("bulletin", "game", "1").Expect("█ first").Raw.String()
	contains(t, coloured, "31")
	lacks(t, coloured, "\x1b]", "\a", "[6n", "[2J")

	expect(t, ada.SSH("play", "sly"), 0)
	lacks(t, enterLobby(ada).Expect("None yet").Raw.String(), "secret")
}

func TestEachStarterDoorShowsItsRankings(t *testing.T) {
	t.Parallel()
	b := harness.NewStarterBoard(t)
	hideDOSBox(b)
	ada, bob := b.User("Ada", "user"), b.User("bob", "user")
	b.Serve()
	ada.Call("play", "drowned-bell").Expect("Your move").Type("q").Wait()
	harness.WriteFile(t, b.Path("data", "doors", "crucible", "data", "1.SAV"), crucibleSave("Ada", [16]byte{10, 10}), 0o666)
	ada.Call("play", "crucible").Expect("resume your game").Type("\r").Expect("Score  0").Type("\x1b[D").Expect("Score  2048").Type("qq").Wait()
	ada.Call("play", "night-porter").Expect("Start the night").Type("\r").Expect("Floor").Type("q").Expect("Go back").
		Type("n").Expect("Give up").Type("y").ExpectGone("Give up").Type("q").Expect("Go back").Type("q").Wait()
	for _, slug := range []string{"drowned-bell", "crucible", "night-porter"} {
		expect(t, bob.SSH("bulletin", slug, "1"), 0, "Rank", "Ada")
	}
	enterLobby(bob).Expect("Ada scored 2,048 in Crucible")
}

func TestNewsAsEditorsSaveIt(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	for _, file := range []string{"é\nb\n", "\ufeffé\r\nb", "é\rb", "\xff\xfe\xe9\x00\r\x00\n\x00b\x00"} {
		expect(t, harness.Run(t, b.Command("news", "add"), file), 0)
	}
	if list := b.Lintel("news", "list", "--json"); strings.Count(list, `"é\nb"`) != 4 {
		t.Errorf("the news is %s", list)
	}
	expect(t, harness.Run(t, b.Command("news", "add"), "caf\xe9"), 1, "not UTF-8")
}

func TestSlipsWithWordsAndGameFilesAreNamed(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("game", `printf 'score 77 deep\nscore 1,500\n' >"$LINTEL_REPORT"`, `"art": "NOPE.ANS"`)
	expect(t, harness.Run(t, b.Command("door", "check"), ""), 0, "art: NOPE.ANS does not exist")
	expect(t, harness.Run(t, b.Command("door", "test", "game"), ""), 0, "a score of 77", `"score 1,500", which is passed over`)
	expect(t, harness.Run(t, b.Command("news", "add", b.Path("doors", "game.json")), ""), 1, "is a file")
	ada := b.User("ada", "user")
	b.Serve()
	expect(t, ada.SSH("bulletin", "game"), 1, "no bulletins or scores") // a test's score is not kept
	expect(t, ada.SSH("play", "game"), 0)
	b.AwaitLog("score 1,500")
	expect(t, ada.SSH("wall", "list"), 0, "Nobody has written")
}
