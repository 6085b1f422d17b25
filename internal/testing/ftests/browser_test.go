package ftests

import (
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"lintel/internal/audit"
	"lintel/internal/testing/browser"
	"lintel/internal/testing/harness"
)

// sizeDoor shows its terminal's size, and every key's code.
const sizeDoor = `stty raw -echo; size() { printf 'size %s\r\n' "$(stty size)"; }; size
while :; do key=$(dd bs=1 count=1 2>/dev/null | od -An -tx1); [ "$key" = " 73" ] && size; printf '%s' "$key"; done`

func TestAStrangerPlaysInABrowser(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		device, turned browser.Device
		before, after  string
	}{
		"desktop": {browser.Device{Width: 1440, Height: 900, Density: 1}, browser.Device{Width: 700, Height: 700, Density: 1}, "size 26 80", "size 41 80"},
		"phone":   {browser.Device{Width: 390, Height: 664, Density: 3, Touch: true}, browser.Device{Width: 750, Height: 342, Density: 3, Touch: true}, "size 50 80", "size 25 80"},
	} {
		t.Run(name, func(t *testing.T) {
			b := harness.NewStarterBoard(t)
			b.User("Marta", "sysop")
			b.Lintel("door", "set", "crucible", "watch=false") // its notice is no part of the game's screen
			b.Script("keys", sizeDoor)
			network := harness.NewRelay(t, b.ServeEveryWay().Address("web"))
			site := "http://" + network.Address
			p := browser.Open(t, c.device).Go(site + "/play/drowned-bell").Expect("Register").Picture(name + "-welcome")
			p.Type("r").Expect("Once more").Type(registration("Nina")).Expect("Nina", "▄", "Log out").ExpectGone("Once more").Picture(name + "-cp437")
			p.Click("#hang-up").Expect("NO CARRIER").Picture(name + "-ended")
			if run := b.AwaitAudit(1)[0]; run.Outcome != audit.Disconnected || run.Handle != "Nina" {
				t.Errorf("after Hang up: %+v", run)
			}

			p.Go(site + "/play/crucible").Expect("Welcome, Nina.").Type("\r").Expect("Score  0").Type(kb.ArrowLeft + kb.ArrowUp + kb.ArrowRight)
			board := steadyScreen(p.Picture(name + "-dos"))
			network.Fail()
			p.Expect("REDIALING").Picture(name + "-dropped")
			network.Mend()
			b.AwaitLog("resumed")
			if again := steadyScreen(p.ExpectGone("REDIALING").Expect("Score")); again != board || len(b.Audit()) != 1 {
				t.Errorf("the game was:\n%s\nand came back as:\n%s", board, again)
			}
			p.Picture(name + "-back").Type("q").Expect("resume your game").Type("q").Expect("press Enter").Type("\r").Expect("Night Porter").Picture(name + "-lobby")

			p.Go(site + "/play/keys").Expect(c.before).Resize(c.turned)
			harness.Eventually(t, c.after, func() bool { return strings.Contains(p.Type("s").Text(), c.after) })
			if c.device.Touch {
				p.Tap("[data-key=Up]").Tap("[data-key=Escape]").Tap("#ctrl").Type("cc").Expect("1b 5b 41 1b 03 63")
			}
			p.Picture(name + "-turned").Click("#log-out").Expect("You are logged out").Click("#call").Expect("Register")
		})
	}
}

// steadyScreen is the terminal's text once it has stopped changing.
func steadyScreen(p *browser.Page) string {
	for last, same := "", 0; ; {
		now := p.Evaluate(`document.querySelector(".xterm-rows").innerText`)
		if same++; now != last {
			last, same = now, 0
		} else if same == 30 {
			return strings.Join(strings.Fields(now), " ")
		}
		p.Pause()
	}
}
