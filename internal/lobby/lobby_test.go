package lobby

import (
	"context"
	"crypto/ed25519"
	"fmt"
	"io"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"

	"golang.org/x/crypto/ssh"

	"lintel/internal/account"
	"lintel/internal/board"
	"lintel/internal/config/settings"
	"lintel/internal/terminal/caller"
)

var plain = lobbyWith(Options{})

func newKey() account.Key {
	public, _, _ := ed25519.GenerateKey(nil)
	return account.NewKey(must(ssh.NewPublicKey(public)), "")
}

func TestNoKeyIsLostOnTheWayInOrOut(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, settings.Open, 30)
		v := s.visit(t, "xterm", s.add("ada", account.User, account.Active), plain)
		v.sees("Welcome, ada", "Test Board")
		v.types("12\r\nx").sees(`the door got "x"`, "Game 0012 ended", "press Enter")
		v.types("\r").sees("Game 0012 ended", "Recently played", "► 12", "!the door got")
		v.types("j\rz").sees(`the door got "z"`, "Game 0001 ended")
		v.types("w").sees("Who's online: 1 caller", "In the lobby")
		v.types("qqn").sees("Doors", "!Log off")
		v.types("q\r").sees("NO CARRIER")
	})
}

func TestChoosingADoor(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, settings.Open, 30)
		v := s.visit(t, "syncterm", s.add("ada", account.User, account.Active), plain)
		v.types("\x1b[K").sees("> 30", "!Game 0001", "!Workbench", "!Tools")
		v.types("\x1b[H").sees("│ Games", ">  1", "All about Game 0001 ??.")
		v.types("45").sees(">  5")
		v.types("/GAME 002").sees("11 of 30", "> 20", "!Game 0019")
		v.types("\x1b[B\rx").sees("Game 0021 ended")
		v.types("/workbench").sees("No door matches")
		v.types("\r\x1b").sees("> 21", "!Find:")

		mod := s.visit(t, "xterm", s.add("mo", account.Mod, account.Active), plain)
		mod.types("/work").sees("Workbench [STAFF]")
		mod.types("\x1b").types("21\r")
		v.sees("1 playing", "Playing now: mo")
	})
}

func TestRegistrationKeepsWhatWasTyped(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, settings.Open, 1)
		s.add("ada", account.User, account.Active)
		key := newKey()
		v := s.visit(t, "xterm", 0, lobbyWith(Options{Register: true, OfferKey: &key}))
		v.types("Ada\r").sees("is taken", "!Game")
		v.types("m\rabc\r").sees("at least 6")
		v.types("hunter22\rhunter23\r").sees("passwords differ", "Adam", "********", "!hunter")
		v.types("hunter22\rZürich\r").sees("Save your key?")
		v.types("y").sees("Welcome aboard, Adam", "Game 0001")
		if owner, err := s.store.AccountByKey(key.Fingerprint); err != nil || owner.Location != "Zürich" {
			t.Errorf("the key's owner is %+v, %v", owner, err)
		}

		admitted := false
		again := s.visit(t, "xterm", 0, func(ctx context.Context, c *board.Call) { admitted = LogIn(ctx, c, Options{}) })
		again.types("ladam\rwrong\r").sees("Wrong handle or password")
		again.types("hunter22\rahead").sees("!Log in")
		if left, _ := again.call.Terminal().Peek(); !admitted || string(left) != "ahead" {
			t.Errorf("admitted: %v, with %q left for the door", admitted, left)
		}
	})
}

func TestClaimingAClosedBoard(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, settings.Closed, 1)
		code, key := must(s.Members().OfferClaim()), newKey()
		v := s.visit(t, "xterm", 0, lobbyWith(Options{Register: true, OfferKey: &key}))
		v.sees("Registration is closed", "![R]", "[C] Claim")
		v.types("cada\r\r\r\rwrong\r").sees("not the claim code")
		v.types("\x15"+code+"\r").sees("now the sysop", "Workbench", "!no sysop yet")
	})
}

func TestOnlyActiveAccountsSeeTheLobby(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, settings.Approve, 1)
		code := must(s.Members().OfferClaim())
		for _, status := range []account.Status{account.Suspended, account.Rejected} {
			s.visit(t, "xterm", s.add(string(status), account.User, status), plain).types("\rc1").sees(string(status), "!Game", "!Claim")
		}
		id := s.add("ada", account.User, account.Pending)
		v := s.visit(t, "xterm", id, plain)
		v.sees("pending", "!Game")
		v.types("c"+code+"\r").sees("now the sysop", "Game 0001")
		v.types("w").sees("Who's online")
		must(s.store.UpdateAccount(id, func(a *account.Account) error { a.Status = account.Suspended; return nil }))
		v.types("j").sees("suspended", "!Who's online")
	})
}

func TestProfile(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, settings.Open, 1)
		v := s.visit(t, "xterm", s.add("ada", account.User, account.Active), plain)
		v.types("plLeeds\r").sees("location is saved", "Leeds")
		first, second := newKey(), newKey()
		v.types("sanonsense\r").sees("not an SSH public key")
		v.types(first.Public+" one\n"+second.Public+" two\n\r").sees(first.Fingerprint, second.Fingerprint)
		v.types("ry").sees("key is removed")
		v.types("ry").sees("only way in")
		v.types("qphunter22\rhunter22\r").sees("password is changed", "1 key")
		v.types("c").sees("1  UTF-8  ╔══╦══╗ ░▒▓█")
		if !strings.Contains(v.raw.String(), "\xc9\xcd\xcd\xcb") {
			t.Error("no sample was sent in CP437")
		}
		v.cp437 = true
		v.types("2").sees("CP437, your choice", "─ Settings ─")
	})
}

func TestTheSysopsArt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, settings.Open, 1)
		art := "\xdb\xdb top\r\n" + strings.Repeat("\xb0\r\n", 28) + "bottom\x1aSAUCE00" + strings.Repeat(" ", 121)
		if err := os.WriteFile(filepath.Join(s.dir, "welcome.ans"), []byte(art), 0o600); err != nil {
			t.Fatal(err)
		}
		v := s.visit(t, "xterm", 0, plain)
		v.sees("██ top", "[L] Log in", "!bottom")
		v.types("\x1b[6~").sees("bottom", "[L] Log in", "!SAUCE")
	})
}

func TestEveryScreenComesBackFromAnySize(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, settings.Open, 30)
		must(s.Members().OfferClaim())
		id := s.add("ada", account.Mod, account.Active)
		for _, c := range []struct {
			id   int64
			keys string
		}{{0, ""}, {0, "l"}, {0, "cada"}, {id, "\r"}, {id, "/game"}, {id, "1\rx\r"}, {id, "o"}, {id, "o\r"}, {id, "m"}, {id, "i"}, {id, "si"}, {0, "f"}, {id, "w"}, {id, "l"}, {id, "?"}, {id, "p"}, {id, "psa"}, {id, "pc"}} {
			v := s.visit(t, "xterm", c.id, plain).types(c.keys)
			settle()
			before := v.vt.String()
			for _, size := range [][2]int{{1, 1}, {2, 30}, {90, 2}, {24, 5}, {40, 12}, {79, 17}, {72, 22}, {140, 50}, {80, 24}} {
				v.resize(size[0], size[1])
			}
			if after := v.vt.String(); after != before {
				t.Errorf("after %q the screen was\n%s\nand is now\n%s", c.keys, before, after)
			}
			v.keyboard.Close()
			settle()
		}
	})
}

func BenchmarkKeyInTheDoorList(b *testing.B) {
	for _, doors := range []int{10, 1000} {
		b.Run(fmt.Sprint(doors, "doors"), func(b *testing.B) {
			s := newSite(b, settings.Open, doors)
			terminal := caller.New(strings.NewReader(strings.Repeat("jk", b.N/2)), io.Discard, caller.Info{})
			call := must(s.Connect(terminal, netip.IPv6Loopback(), s.add("ada", account.User, account.Active)))
			defer call.Close()
			b.ResetTimer()
			Run(b.Context(), call, Options{})
		})
	}
}

func TestOneKeyOpensADoorOnceItsAudienceIsKnown(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, settings.Open, 1)
		watched := *s.catalog.Find("game1")
		watched.ID, watched.Slug, watched.DisplayName, watched.Watch = "arena", "arena", "Arena", true
		s.install(&watched)
		v := s.lobby(t, "ada", account.User)
		v.types("\r").sees("Play Arena?", "Other callers can watch this game.")
		v.types("\rx\r").sees("Arena ended", "others may watch")
		v.types("\rx").sees(`the door got "x"`, "!can watch")
	})
}
