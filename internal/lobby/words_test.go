package lobby

import (
	"context"
	"regexp"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"lintel/internal/account"
	"lintel/internal/board/members"
	"lintel/internal/config/settings"
	"lintel/internal/store"
)

// serve has the board follow its database, as a running server does.
func (s *site) serve(t *testing.T) *site {
	ctx, stop := context.WithCancel(context.Background())
	done := make(chan struct{})
	go func() {
		defer close(done)
		s.FollowStore(ctx)
	}()
	t.Cleanup(func() {
		stop()
		<-done
	})
	return s
}

func TestTheWall(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, settings.Open, 1)
		ada, bob, mod := s.lobby(t, "ada", account.User), s.lobby(t, "bob", account.User), s.lobby(t, "mo", account.Mod)
		ada.types("o\r\r").sees("The line is empty")
		ada.types(strings.Repeat("x", 101)).sees("That is all that fits: 100")
		ada.types("\x15first!\r").sees("It is on the wall", "!D delete")
		bob.sees("ada: first!")

		bob.types("oiy").sees("You now ignore ada", "!first!")
		bob.types("q").sees("It is bare")
		bob.types("pir").sees("You hear from ada again")
		bob.types("qq").sees("ada: first!")

		ada.types(strings.Repeat("\ragain\r", 5)).sees("You may write 5 of those in 10 minutes")
		time.Sleep(10 * time.Minute)
		ada.types("\x15rude\r")
		bob.sees("ada: rude")
		mod.types("odyuy").sees("ada is muted", "!rude")
		bob.sees("ada: again", "!rude")
		ada.types("\r").sees("muted you", "!Your line")
		ada.types("qfI am sorry\r").sees("The staff have your note")
		mod.sees("Waiting for the staff: 1 note")
		mod.types("qsi").sees("I am sorry", "!reset password")
		mod.types("quuy").sees("may write again")
	})
}

func TestAMessageIsShownAtOnceOrAtTheNextCall(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, settings.Open, 1)
		away := s.add("cy", account.User, account.Active)
		ada, bob := s.lobby(t, "ada", account.User), s.lobby(t, "bob", account.User)
		ada.types("mwnobody\r").sees(`No caller is named "nobody"`)
		ada.types("\x15bob\rhello\r").sees("Sent to bob")
		bob.types("jk").sees("ada says: hello")
		bob.types("m").sees("NEW", "hello")
		bob.types("\rhello yourself\rd").sees("You have no messages")
		ada.sees("NEW", "hello yourself")

		bob.types("q\r")
		ada.types("\rin a game?\r")
		bob.sees("ada says: in a game?", "!Doors")
		bob.types("x\rpm").sees("Messages are off")
		ada.types("\r").sees("has turned messages off")

		ada.types("\x15cy\rfor later\r").sees("cy will see it at their next call")
		s.visit(t, "xterm", away, plain).types("\r").sees("Since your last call", "for later")
		s.visit(t, "xterm", away, plain).types("\r").types("\r").sees("Game 0001", "!for later", "!the door")
		s.visit(t, "xterm", away, plain).types("\r").sees("Game 0001", "!for later")
	})
}

func TestAnIgnoredCallerIsNotHeardAndCannotTell(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, settings.Open, 1)
		ada, bob := s.lobby(t, "ada", account.User), s.lobby(t, "bob", account.User)
		bob.types("piaada\r").sees("You now ignore")
		ada.types("mwbob\rpsst\r").sees("Sent to bob")
		bob.types("rqqm").sees("You have no messages", "!psst")
	})
}

func TestNewsIsShownOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, settings.Open, 1)
		here, later := s.lobby(t, "ada", account.User), s.add("bob", account.User, account.Active)
		s.lobby(t, "sy", account.Sysop).types("snA new door opens on Friday\r").sees("The news is out")
		here.sees("There is news")
		here.resize(50, 15)
		here.sees("There is news")
		here.types("n").sees("News from sy", "opens on Friday")
		here.types("\r").sees("!There is news", "!Friday")

		first := s.visit(t, "xterm", later, plain)
		first.types("\r").sees("opens on Friday")
		first.types("\r").sees("!Friday")
		again := s.visit(t, "xterm", later, plain)
		again.types("\r").sees("Game 0001", "!Friday")
		again.types("n").sees("opens on Friday")
	})
}

func TestAForgottenPassword(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, settings.Open, 1).serve(t)
		s.add("ada", account.User, account.Active)
		sysop, guest := s.lobby(t, "sy", account.Sysop), s.visit(t, "xterm", 0, plain)
		guest.types("faada\rada@example.org\r").sees("The staff have your request")
		sysop.sees("1 password request")
		sysop.types("si").sees("ada@example.org")
		sysop.types("ry").sees("The code is")
		code := regexp.MustCompile(`(\w{4}-){3}\w{4}`).FindString(sysop.vt.String())
		sysop.types("q").sees("No notes or requests")
		s.useCode(t, "wrong").types("\x15"+strings.ToLower(code)+"\r\r\r").sees("Your password is changed", "Game 0001")
		s.useCode(t, code).sees("wrong, used or too old")
	})
}

func (s *site) useCode(t *testing.T, code string) *visitor {
	return s.visit(t, "xterm", 0, plain).types("fcada\r" + code + "\rhunter22\rhunter22\r")
}

func TestOnlyTheLatestCodeWorksAndOnlyForItsAccountAndADay(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, settings.Open, 1)
		s.add("ada", account.User, account.Active)
		s.add("bob", account.User, account.Active)
		replaced, latest := must(s.Shell().ResetUser("ada")), must(s.Shell().ResetUser("ada"))
		s.useCode(t, replaced).sees("wrong, used or too old")
		s.useCode(t, must(s.Shell().ResetUser("bob"))).sees("wrong, used or too old")
		time.Sleep(members.ResetLife)
		s.useCode(t, latest).sees("wrong, used or too old")
	})
}

func TestStaffSeeARegistrationAndLetTheCallerIn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, settings.Approve, 1).serve(t)
		mod, sysop := s.lobby(t, "mo", account.Mod), s.add("sy", account.Sysop, account.Active)
		waiting := s.visit(t, "xterm", 0, plain).types("rada\rhunter22\rhunter22\r\r")
		waiting.sees("stay on the line")
		mod.sees("Waiting for the staff: 1 registration")
		mod.types("sa").sees("ada", "!approve")
		v := s.visit(t, "xterm", sysop, plain)
		v.types("\r").sees("Waiting for the staff: 1 registration")
		v.types("saay")
		waiting.sees("Your account is active", "Game 0001", "!for the staff")
	})
}

func TestARestingLobbyIsSentNothingUntilSomethingHappens(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, settings.Open, 1).serve(t)
		ada := s.lobby(t, "ada", account.User)
		ada.sees("1 caller on")
		before := ada.raw.Len()
		time.Sleep(10 * time.Minute)
		if settle(); ada.raw.Len() != before {
			t.Errorf("it was sent %q", ada.raw.Bytes()[before:])
		}
		// As a command does, from another process.
		if err := s.store.AddPost(store.Post{Kind: store.News, Text: "Hear ye"}, store.Quota{Kept: 1}); err != nil {
			t.Fatal(err)
		}
		ada.sees("There is news")
	})
}
