package ftests

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"lintel/internal/testing/harness"
)

// gatedDoors has every visibility, for the whole site and for the board "club".
var gatedDoors = []struct{ slug, fields string }{
	{"site-all", `"visibility": "members"`},
	{"site-mod", `"visibility": "mods_only"`},
	{"site-sys", `"visibility": "sysop_only"`},
	{"club-all", `"visibility": "members", "auth_scope": {"board": "club"}`},
	{"club-mod", `"visibility": "mods_only", "auth_scope": {"board": "club"}`},
	{"club-sys", `"visibility": "sysop_only", "auth_scope": {"board": "club"}`},
}

var whoOpensWhat = []struct{ role, status, board, opens string }{
	{"user", "active", "", "site-all"},
	{"user", "active", "club", "site-all club-all"},
	{"user", "active", "other", "site-all"},
	{"mod", "active", "", "site-all site-mod"},
	{"mod", "active", "club", "site-all site-mod club-all club-mod"},
	{"mod", "active", "other", "site-all site-mod"},
	{"sysop", "active", "", "site-all site-mod site-sys club-all club-mod club-sys"},
	{"sysop", "active", "club", "site-all site-mod site-sys club-all club-mod club-sys"},
	{"sysop", "active", "other", "site-all site-mod site-sys club-all club-mod club-sys"},
}

// barredStatuses open nothing, whatever the role and board.
var barredStatuses = []string{"pending", "suspended", "rejected"}

func TestEveryAccountAgainstEveryDoor(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	for _, d := range gatedDoors {
		harness.WriteFile(t, filepath.Join(b.Work, d.slug+".txt"), "news of "+d.slug, 0o644)
		// The first row is left for the notices that other subtests' notes put over a game.
		b.Script(d.slug, `echo; echo inside `+d.slug+`; echo "score 7 deed in `+d.slug+`" >"$LINTEL_REPORT"; [ "$LINTEL_USERNAME" != Boss ] || cat`, d.fields,
			`"timeout_ms": 3600000`, // Boss stays in while the subtests wait their turn
			fmt.Sprintf(`"art": "%s.txt", "bulletins": [{"title": "Title of %[1]s", "path": "%[1]s.txt"}]`, d.slug))
	}
	b.Serve()
	// Every door has a result, and a caller in it.
	boss, chief := b.User("Boss", "sysop"), b.User("Chief", "sysop")
	for _, d := range gatedDoors {
		expect(t, chief.SSH("play", d.slug), 0)
		boss.Call("play", d.slug).Expect("inside")
	}
	for i, row := range whoOpensWhat {
		t.Run(row.role+" on board "+row.board, func(t *testing.T) {
			t.Parallel()
			b := b.For(t)
			u := b.User(fmt.Sprint("caller", i), row.role)
			b.Lintel("user", "set", u.Handle, "--status", row.status, "--board", row.board)
			opens := strings.Fields(row.opens)
			checkCommands(t, u, opens)
			// The tall screen shows many results.
			lobby := enterLobby(u).Resize(132, 60).Expect("scored 7 in Door ")
			lobby.Type("w").Expect("Boss", "Door site-all").Type("q")
			for _, slug := range opens {
				lobby.Type("/" + slug + "\r").Expect("inside " + slug).Type("\r")
				if strings.HasSuffix(slug, "-mod") { // a door for mods asks for a verdict
					lobby.Expect("How it ended").Type("\r")
				}
				lobby.Expect(doorListMark, "news of "+slug).Type("b").Expect("Title of "+slug, "news of "+slug).Type("\t").Expect("Rank", "deed in "+slug).Type("q")
			}
			for _, d := range gatedDoors {
				if !slices.Contains(opens, d.slug) {
					lacks(t, lobby.Screen()+lobby.Raw.String(), d.slug)
				}
			}
			lobby.HangUp()
			if row.board != "club" {
				return // the gate's own test has every status for every row
			}
			for _, status := range barredStatuses {
				b.Lintel("user", "set", u.Handle, "--status", status)
				checkNothingOpens(t, u, status)
			}
		})
	}
	t.Run("guest", func(t *testing.T) { checkNothingOpens(t, b.For(t).Stranger("nobody"), "Log in") })
	t.Run("removed", func(t *testing.T) {
		u := b.For(t).User("gone", "mod")
		u.Board.Lintel("user", "remove", "gone")
		checkNothingOpens(t, u, "Log in")
	})
}

func checkNothingOpens(t *testing.T, u *harness.User, told string) {
	t.Helper()
	checkCommands(t, u, nil)
	lobby := u.Call().Expect(told)
	lacks(t, lobby.Raw.String(), "site-", "club-")
	lobby.HangUp()
}

// checkCommands tries a member's commands, and `play` and `bulletin` on each door, over one connection.
func checkCommands(t *testing.T, u *harness.User, opens []string) {
	t.Helper()
	client, err := u.Dial(keyThenGuest(u)...)
	harness.Must(t, err)
	defer client.Close()

	list := harness.Exec(t, client, "doors --json")
	var doors []struct{ Slug string }
	if opens == nil {
		if list.Status == 0 || list.Stdout != "" {
			t.Errorf("doors --json was not refused: %+v", list)
		}
	} else {
		harness.Must(t, json.Unmarshal([]byte(list.Stdout), &doors))
	}
	var listed []string
	for _, d := range doors {
		listed = append(listed, d.Slug)
	}
	if slices.Sort(listed); !slices.Equal(listed, slices.Sorted(slices.Values(opens))) {
		t.Errorf("listed %v, want %v", listed, opens)
	}

	for verb, shows := range map[string]string{"play ": "inside ", "bulletin ": "news of "} {
		unknown := harness.Exec(t, client, verb+"no-such")
		if unknown.Status == 0 || verb == "play " && unknown.Status != 127 {
			t.Errorf("%sno-such gave %+v", verb, unknown)
		}
		for _, d := range gatedDoors {
			got := harness.Exec(t, client, verb+d.slug)
			if slices.Contains(opens, d.slug) {
				expect(t, got, 0, shows+d.slug)
			} else if got.Stderr = strings.ReplaceAll(got.Stderr, d.slug, "no-such"); got != unknown {
				t.Errorf("hidden %s gave %+v, but an unknown door %+v", d.slug, got, unknown)
			}
		}
	}
	for _, verb := range []string{"wall", "messages", "news list", "note hello", "tell Boss hello", "ignore"} {
		if got := harness.Exec(t, client, verb); (got.Status == 0) != (opens != nil) {
			t.Errorf("%s gave %+v", verb, got)
		}
	}
}

func TestHiddenDoorLeavesNoTrace(t *testing.T) {
	t.Parallel()
	b := harness.NewBoard(t)
	b.Script("open", "cat")
	b.Script("vault", "echo inside; cat", `"visibility": "mods_only", "category": "Backstage"`)
	user, mod, peer := b.User("Ursula", "user"), b.User("Morgan", "mod"), b.User("Petra", "mod")
	b.Serve()
	mod.Call("play", "vault").Expect("inside")
	enterLobby(peer).Expect("Backstage", "■1").Type("w").Expect("Morgan", "Door vault")

	lobby := enterLobby(user)
	lacks(t, lobby.Screen(), "■1", "1 playing")
	lobby.Type("2").Expect("no door number 2")
	lobby.Type("/vau").Expect("0 of 1").Type("\x03w").Expect("Morgan")
	lacks(t, lobby.Raw.String()+user.SSH("doors").Stdout+user.SSH("help").Stdout, "vault", "Backstage")

	hidden, unknown := user.SSH("vault"), user.SSH("vaulx")
	expect(t, hidden, 127)
	if unknown.Stderr = strings.ReplaceAll(unknown.Stderr, "vaulx", "vault"); hidden != unknown {
		t.Errorf("a hidden door gave %+v, an unknown one %+v", hidden, unknown)
	}
}

func TestAccessLostBetweenListingAndLaunch(t *testing.T) {
	t.Parallel()
	for name, change := range map[string][]string{
		"demoted":   {"set", "Morgan", "--role", "user"},
		"suspended": {"set", "Morgan", "--status", "suspended"},
		"off board": {"set", "Morgan", "--board", ""},
		"removed":   {"remove", "Morgan"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := harness.NewBoard(t)
			b.Script("vault", "touch ran", `"record": true, "visibility": "mods_only", "auth_scope": {"board": "club"}`)
			mod := b.User("Morgan", "mod")
			b.Lintel("user", "set", "Morgan", "--board", "club")
			b.Serve()
			client, err := mod.Dial()
			harness.Must(t, err)
			lobby := enterLobby(mod).Type("\r").Expect("Play Door vault?")
			b.Lintel(append([]string{"user"}, change...)...)
			if r := harness.Exec(t, client, "play vault"); r.Status == 0 {
				t.Errorf("a connection from before still plays: %+v", r)
			}
			lobby.TypeIfOpen("yqy").Wait()
			if exists(b.Work + "/ran") {
				t.Error("the door ran")
			}
		})
	}
}
