package lobby

import (
	"strings"
	"testing"
	"testing/synctest"

	"lintel/internal/account"
	"lintel/internal/audit"
	"lintel/internal/board/staff"
	"lintel/internal/config/manifest"
	"lintel/internal/config/settings"
)

func TestASysopPublishesAndDisablesFromTheConsole(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, settings.Open, 1)
		sysop := s.visit(t, "xterm", s.add("ada", account.Sysop, account.Active), plain)
		member := s.visit(t, "syncterm", s.add("cy", account.User, account.Active), plain)
		mod := s.visit(t, "xterm", s.add("mo", account.Mod, account.Active), plain)
		member.types("\r").sees("Game 0001")
		mod.types("2vnIt eats saves.\r").sees("is noted")
		sysop.types("2vy\r").sees("mo says needs work")

		sysop.types("sdjp").sees("mo says needs work: It eats saves.", "Open it to members?", "[y/N]")
		sysop.types("\r").sees("staff", "!is now open")
		member.sees("!Workbench")
		sysop.types("py").sees("Workbench is now open to members")
		member.sees("Workbench")
		sysop.types("d\r").sees("Workbench", "(disabled)")
		member.sees("!Workbench")
		sysop.types("ey").sees("!(disabled)")
		member.sees("Workbench")
		sysop.types("u\r").sees("closed to members")
		member.sees("!Workbench")

		for _, handle := range []string{"al", "bo"} {
			long := audit.Review{Handle: handle, Verdict: audit.Broken, Note: strings.Repeat("oh dear me", staff.MaxNote/10)}
			if err := s.store.SetReview("bench", long); err != nil {
				t.Fatal(err)
			}
		}
		sysop.types("p").sees("And 1 more", "Open it to members?")

		mod.types("sd").sees("Callers", "!publish")
		actor, bench := must(mod.call.Staff()), s.catalog.Find("bench")
		if actor.Publish(bench, manifest.Members) == nil || actor.SetEnabled(bench, false) == nil {
			t.Error("a mod changed a door")
		}
	})
}
