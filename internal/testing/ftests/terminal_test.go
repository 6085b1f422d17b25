package ftests

import (
	"io"
	"strings"
	"testing"

	"golang.org/x/crypto/ssh"

	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

func TestADoorIsToldOfATerminalThatExists(t *testing.T) {
	t.Parallel()
	prereq.Program(t, "tput")
	prereq.Program(t, "bwrap")
	const probe = `printf '%s, was %s, End' "$TERM" "${LINTEL_CALLER_TERM-the same}"; tput kend | od -An -tx1`
	b := harness.NewBoard(t)
	b.Script("plain", probe)
	b.Script("isolated", probe, `"sandbox": {"mode": "isolated"}`)
	b.Script("dos", probe, bbsScreen)
	b.Script("named", probe, bbsScreen, `"env": {"TERM": "vt220"}`)
	ada := b.User("ada", "user")
	b.Serve()
	for _, c := range []struct{ term, door, want string }{
		{"syncterm", "plain", "syncterm, was the same, End 1b 5b 4b"},
		{"syncterm", "isolated", "syncterm, was the same, End 1b 5b 4b"},
		{"wonder-256color", "isolated", "xterm-256color, was wonder-256color, End 1b 4f 46"},
		{"never-heard-of", "plain", "xterm, was never-heard-of, End 1b 4f 46"},
		{"screen", "dos", "ansi, was screen, End 1b 5b 4b"},
		{"screen", "named", "vt220, was screen"},
	} {
		ada.Term = c.term
		expect(t, ada.SSH("-tt", c.door), 0, c.want)
	}
}

func TestNetHackHasBoxesAndKeysOnAnyTerminal(t *testing.T) {
	t.Parallel()
	prereq.Program(t, "/usr/lib/games/nethack/nethack-console")
	prereq.Program(t, "bwrap")
	b := harness.NewBoard(t)
	b.Lintel("door", "add", "/usr/games/nethack", "--yes")
	b.Lintel("door", "publish", "nethack")
	manifest := b.Path("doors", "nethack.json")
	harness.WriteFile(t, manifest, strings.Replace(readFile(t, manifest), "color,", "windowtype:curses,!splash_screen,color,", 1), 0o644)
	ada := b.User("ada", "user")
	b.EndOnHangUp("nethack").Serve()
	for i, c := range []struct{ term, box, up string }{
		{"syncterm", "\xda\xc4", "\x1b[A"}, {"xterm-kitty", "\x1b(0", "\x1bOA"}, {"never-heard-of", "\x1b(0", "\x1bOA"},
	} {
		ada.Term = c.term
		game := ada.Call("play", "nethack").Expect("Shall I pick").Type("n").Expect("Archeologist")
		if raw := strings.ReplaceAll(game.Raw.String(), "\x1b[10m", ""); !strings.Contains(raw, c.box) {
			t.Errorf("%s gets no box: %q", c.term, raw)
		}
		// An arrow that is read as Escape closes the menu and ends the game.
		game.Type(c.up).Type("v").Expect("dwarf").HangUp()
		b.AwaitAudit(i + 1)
	}
}

func TestACookedDoorTakesKeysAsTheCallerMeansThem(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("lines", `echo ready; read -r a; read -r b; read -r c; echo "got <$a> <$b> <$c> at $(stty size)"`)
	ada := b.User("ada", "user")
	b.Serve()
	client, err := ada.Dial()
	harness.Must(t, err)
	session, err := client.NewSession()
	harness.Must(t, err)
	keys, err := session.StdinPipe()
	harness.Must(t, err)
	var shown harness.Buffer
	session.Stdout = &shown
	harness.Must(t, session.RequestPty("xterm", 40, 100, ssh.TerminalModes{ssh.VERASE: '\b', ssh.VKILL: '@', ssh.IXON: 1}))
	harness.Must(t, session.Start("lines"))
	harness.Eventually(t, "the door", func() bool { return strings.Contains(shown.String(), "ready") })
	harness.Must(t, session.WindowChange(0, 0))
	_, err = session.SendRequest("ping", true, nil) // its answer shows that the change has been read
	harness.Must(t, err)
	_, err = io.WriteString(keys, "onx\be\r\n\x13oops@two\r\x00three\r")
	harness.Must(t, err)
	harness.Eventually(t, "the door's answer", func() bool { return strings.Contains(shown.String(), "got <one> <two> <three> at 40 100") })
}

func TestABBSTerminalGets80ColumnsAndItsModesBack(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	a, z := strings.Repeat("A", 80), strings.Repeat("Z", 80)
	b.Script("art", `printf '\033[=255h`+a+z+`%s' "$(stty size)"`, bbsScreen)
	ada := b.User("ada", "user")
	ada.Term = "syncterm"
	b.Serve()
	call := harness.Open(t, ada.Command("-t", "art"), 132, 30)
	call.Wait()
	if want := a + "\r\n" + z + "\r\n30 80\x1b[=255l"; !strings.Contains(call.Raw.String(), want) {
		t.Errorf("got %q, want %q", call.Raw.String(), want)
	}
}

func TestANarrowCallerIsToldFirst(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("art", `printf drawn; head -c1`, bbsScreen, `"max_nodes": 3`, `"max_per_user": 3`)
	ada := b.User("ada", "user")
	b.Serve()
	const warning = "needs 80 columns"
	if status := harness.Open(t, ada.Command("-t", "art"), 60, 24).Expect(warning, "has 60").Type("\x03").Wait(); status != 126 || len(b.Audit()) > 0 {
		t.Errorf("giving up gave status %d and the runs %v", status, b.Audit())
	}
	harness.Open(t, ada.Command("-t", "art"), 60, 24).Expect(warning).Resize(80, 24).Expect("drawn")
	harness.Open(t, ada.Command("-t"), 60, 24).Expect("Press Enter").Type("\r").Expect("Door art").Type("\r").Expect(warning).Type("\r").Expect("drawn")
}

func TestWelcomeArtKeepsItsColours(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	sauce := []byte("SAUCE00" + strings.Repeat("\x00", 121))
	sauce[105] = 1
	harness.WriteFile(t, b.Path("welcome.ans"), "\x1b[38;5;208;48;2;200;0;0mDEEP\x1b[0;5;46mICE\r\n\x1a"+string(sauce), 0o644)
	guest := b.Stranger("guest")
	b.Serve()
	for name, wants := range map[string][]string{
		"xterm-256color": {"38;5;208;48;2;200;0;0mDEEP", "37;106mICE"},
		"syncterm":       {"38;5;208;48;2;200;0;0mDEEP", "\x1b[?33h\x1b[?35h", "5;37;46mICE", "\x1b[?33l"},
	} {
		guest.Term = name
		call := guest.Call().Expect("Log in")
		call.Type("q").Wait()
		expect(t, harness.Result{Stdout: call.Raw.String()}, 0, wants...)
	}
}

func TestADoorKeepsTheBoardsTime(t *testing.T) {
	t.Parallel()
	prereq.Program(t, "bwrap")
	b := harness.NewBoard(t)
	b.Env = []string{"TZ=Asia/Kathmandu"}
	b.Script("plain", `date +%z`)
	b.Script("isolated", `date +%z`, `"sandbox": {"mode": "isolated"}`)
	b.Script("own", `date +%z`, `"env": {"TZ": "Asia/Tokyo"}`)
	ada := b.User("ada", "user")
	b.Serve()
	for door, want := range map[string]string{"plain": "+0545", "isolated": "+0545", "own": "+0900"} {
		expect(t, ada.SSH(door), 0, want)
	}
}

func TestAStrangerOnABBSTerminalMeetsNoPrompt(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.User("ada", "user").SetPassword("open sesame")
	bea := b.Stranger("bea")
	b.Serve()
	dial := func(software, name string, method ssh.AuthMethod) (*ssh.Client, error) {
		return ssh.Dial("tcp", "127.0.0.1:"+b.Port, &ssh.ClientConfig{
			User: name, ClientVersion: "SSH-2.0-" + software, Auth: []ssh.AuthMethod{method}, HostKeyCallback: ssh.InsecureIgnoreHostKey(),
		})
	}
	for _, c := range []struct {
		software, name string
		method         ssh.AuthMethod
		admitted       bool
	}{
		{"SyncTERM_1.10", "nobody", ssh.Password("anything"), true},
		{"cryptlib", "", ssh.Password(""), true},
		{"SyncTERM_1.10", "ada", ssh.Password("anything"), false},
		{"SyncTERM_1.10", "ada", ssh.PublicKeys(bea.Signer), false},
		{"OpenSSH_9.2", "nobody", ssh.PublicKeys(bea.Signer), false},
	} {
		client, err := dial(c.software, c.name, c.method)
		if (err == nil) != c.admitted {
			t.Errorf("%s as %q: %v", c.software, c.name, err)
		}
		if err == nil {
			client.Close()
		}
	}

	client, err := dial("SyncTERM_1.10", "nobody", ssh.PublicKeys(bea.Signer))
	harness.Must(t, err)
	defer client.Close()
	session, err := client.NewSession()
	harness.Must(t, err)
	var shown harness.Buffer
	session.Stdout, session.Stdin = &shown, strings.NewReader("rbea\rsesame seed\rsesame seed\r\ry")
	harness.Must(t, session.RequestPty("syncterm", 24, 80, nil))
	harness.Must(t, session.Shell())
	harness.Must(t, session.Wait())
	expect(t, harness.Result{Stdout: shown.String()}, 0, "Save your key?")
	expect(t, harness.Result{Stdout: b.Lintel("user", "key", "list", "bea")}, 0, ssh.FingerprintSHA256(bea.Signer.PublicKey()))
}
