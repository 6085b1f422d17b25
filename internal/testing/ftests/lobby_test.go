package ftests

import (
	"strings"
	"testing"

	"golang.org/x/crypto/ssh"

	"lintel/internal/testing/harness"
)

// doorListMark shows on the door list and on no other screen.
const doorListMark = "/ find"

// enterLobby calls with the user's key and goes past the greeting.
func enterLobby(u *harness.User) *harness.Terminal {
	u.Board.T.Helper()
	return u.Call().Expect("Press Enter").Type("\r").Expect(doorListMark)
}

func TestFirstEveningOfANewBoard(t *testing.T) {
	t.Parallel()
	b := harness.NewStarterBoard(t).Serve()
	call := b.Stranger("x").Call().Expect("Register").Type("r"+registration("Ann Lee")).Expect("Night Porter", "Drowned Bell")
	lacks(t, call.Screen(), "Test Card")
	call.Type("c" + claimCode(t, b) + "\r").Expect("Test Card")
	for _, door := range []struct{ find, shows, quit string }{
		{"porter", "Start the night", "q"},
		{"drowned", "Ann Lee", "\r\rq"},
		{"card", "CP437", "q"},
	} {
		if call.Type("/" + door.find + "\r"); door.find != "card" {
			call.Expect("Other callers can watch this game.").Type("y")
		}
		call.ExpectGone(doorListMark).Expect(door.shows)
		call.Type(door.quit).Expect("[press Enter]").Type("\r")
		if door.find == "card" { // a door for staff asks for a verdict
			call.Expect("How it ended").Type("\r")
		}
		call.Expect(doorListMark)
	}
	if status := call.Type("qy").Wait(); status != 0 {
		t.Errorf("logging off gave status %d", status)
	}
	for _, run := range b.AwaitAudit(3) {
		if run.Outcome != "exited" || *run.ExitStatus != 0 {
			t.Errorf("%+v", run)
		}
	}
}

func TestWaysToPickADoor(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	for _, slug := range []string{"alpha", "bravo", "charlie"} {
		b.Script(slug, "echo inside "+slug)
	}
	call := enterLobby(b.Serve().User("Ann", "user"))
	for _, pick := range []struct{ keys, slug string }{
		// Each door that is played moves to the top.
		{"\x1b[B", "bravo"}, {"jj", "charlie"}, {"jj\x1b[Akjj", "alpha"}, {"3", "charlie"}, {"/BRAV", "bravo"},
	} {
		call.Type(pick.keys+"\r").Expect("inside "+pick.slug, "[press Enter]")
		call.Type("\r").Expect(doorListMark)
	}
	b.Lintel("door", "set", "bravo", "record=true")
	call.Expect("R replays").Type("\r").Expect("Play Door bravo?", "is recorded").Type("nqy").Wait()
	if runs := b.Audit(); len(runs) != 5 {
		t.Errorf("%d runs, want 5: a declined door must not open", len(runs))
	}
}

func TestNoKeyIsLostOnTheWayIntoADoor(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("echo", `read line; echo "got <$line>"`)
	call := enterLobby(b.Serve().User("Ann", "user"))
	for _, word := range []string{"first", "second", "third"} {
		call.Type("\r"+word+"\r").Expect("got <"+word+">", "[press Enter]").Type("\r").Expect(doorListMark)
	}
}

func TestNoKeyIsLostOnTheWayOutOfADoor(t *testing.T) {
	t.Parallel()
	b := harness.NewStarterBoard(t)
	ann := b.User("Ann", "user")
	b.Serve()
	t.Run("native", func(t *testing.T) {
		ann := *ann
		ann.Board = b.For(t)
		enterLobby(&ann).Type("/porter\ry").ExpectGone(doorListMark).Expect("Start the night").Type("q/drowned").Expect("Find: drowned")
	})
	t.Run("process", func(t *testing.T) {
		b := harness.NewBoard(t)
		b.Script("onekey", "echo ready; dd bs=1 count=1 >/dev/null 2>&1", `"tty_mode": "raw"`)
		enterLobby(b.Serve().User("Ann", "user")).Type("\r").Expect("ready").Type("q/onek").Expect("Find: onek")
	})
}

func TestLobbyFollowsTheWindow(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("size", "echo ready; read x; stty size")
	call := enterLobby(b.Serve().User("Ann", "user"))
	menuOnRow := func(row int) {
		t.Helper()
		harness.Eventually(t, "the menu to move to the last row", func() bool {
			rows := strings.Split(call.Screen(), "\n")
			return len(rows) >= row && strings.Contains(rows[row-1], doorListMark)
		})
	}
	call.Resize(120, 40)
	menuOnRow(40)
	call.Type("\r").Expect("ready").Type("\r").Expect("40 120", "[press Enter]").Resize(100, 30).Type("\r")
	menuOnRow(30)
}

func TestLobbyInEachCharset(t *testing.T) {
	t.Parallel()
	ann := whoamiBoard(t, "{}").User("Ann", "user")
	contains(t, enterLobby(ann).Raw.String(), "──")
	ann.Term = "syncterm"
	call := ann.Call()
	call.Type("\r")
	harness.Eventually(t, "CP437 rules", func() bool { return strings.Contains(call.Raw.String(), "\xc4\xc4\xc4") })
	lacks(t, call.Raw.String(), "─", "▄", "█", "·")
}

func TestSysopsWelcomeArt(t *testing.T) {
	t.Parallel()
	b := whoamiBoard(t, "{}")
	sauce := "SAUCE00Secret title" + strings.Repeat(" ", 63) + "19960101" + "\x00\x00\x00\x00\x01\x01\x50\x00\x01\x00"
	sauce += strings.Repeat("\x00", 128-len(sauce))
	harness.WriteFile(t, b.Path("welcome.ans"), "\x1b[1;36m\xdb\xb2\xb1\xb0 Harbour Lights\r\n\x1a"+sauce, 0o644)
	call := b.Stranger("x").Call().Expect("█▓▒░ Harbour Lights", "Log in")
	lacks(t, call.Raw.String(), "SAUCE", "Secret", "\x1a")
}

func TestProfileChangesLast(t *testing.T) {
	t.Parallel()
	b := whoamiBoard(t, "{}")
	ann, laptop := b.User("Ann", "user"), b.Stranger("laptop")
	call := enterLobby(ann).Type("plWhitby\r").Expect("Whitby")
	call.Type("p" + goodPassword + "\r" + goodPassword + "\r").Expect("password is changed")
	call.Type("sa" + strings.TrimSpace(string(ssh.MarshalAuthorizedKey(laptop.Signer.PublicKey()))) + "\r").Expect("Added")
	call.Type("\rqc2")
	harness.Eventually(t, "the charset to be saved", func() bool { return strings.Contains(b.Lintel("user", "show", "Ann"), "cp437") })
	call.HangUp()

	contains(t, b.Lintel("user", "show", "Ann"), "Whitby")
	ann.Login = "Ann"
	expect(t, withAskpass(ann, goodPassword, "password"), 0, "I am Ann")
	expect(t, laptop.SSH("whoami"), 0, "I am Ann")
	again := laptop.Call().Type("\r")
	harness.Eventually(t, "CP437 rules", func() bool { return strings.Contains(again.Raw.String(), "\xc4\xc4\xc4") })
}
