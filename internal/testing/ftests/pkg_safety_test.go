package ftests

import (
	"archive/zip"
	"cmp"
	"encoding/json"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

// packageBoard is a board with the means to make packages for it.
type packageBoard struct{ *harness.Board }

// testPackage describes a package. fields and door are the insides of JSON objects that add to the defaults.
type testPackage struct{ name, version, fields, door, script string }

const (
	classicGame = `"runtime": "classic_dropfile", "dropfiles": [{"format": "door_sys"}], "max_nodes": 1`
	withStorage = `"permissions": ["storage"]`
)

func newPackageBoard(t *testing.T) packageBoard {
	t.Parallel()
	return packageBoard{harness.NewBoard(t)}
}

func (s packageBoard) writePackage(p testPackage) string {
	dir, err := os.MkdirTemp(s.Work, p.name)
	harness.Must(s.T, err)
	write := func(file string, insides ...string) {
		object := map[string]json.RawMessage{}
		for _, inside := range insides {
			harness.Must(s.T, json.Unmarshal([]byte("{"+inside+"}"), &object))
		}
		text, err := json.Marshal(object)
		harness.Must(s.T, err)
		harness.WriteFile(s.T, filepath.Join(dir, file), string(text), 0o644)
	}
	version := cmp.Or(p.version, "1.0.0")
	write("manifest.json", fmt.Sprintf(`"kind": "app", "id": "com.example.%[1]s", "folder_name": %[1]q, "name": %[1]q, "description": "A game.",
		"version": %q, "platforms": ["any"], "permissions": [], "entry_points": {"gui": "door.json"}`, p.name, version), p.fields)
	write("door.json", fmt.Sprintf(`"id": %[1]q, "slug": %[1]q, "display_name": %[1]q, "description": "A game.", "runtime": "external_pty", "pty": false,
		"working_dir": "{manifest_dir}", "command": "/bin/sh", "args": ["{manifest_dir}/door.sh"], "timeout_ms": 100000, "visibility": "members", "auth_scope": "site"`, p.name), p.door)
	harness.WriteFile(s.T, filepath.Join(dir, "door.sh"), cmp.Or(p.script, "cat version")+"\n", 0o644)
	harness.WriteFile(s.T, filepath.Join(dir, "version"), "v"+version+"\n", 0o644)
	return dir
}

func (s packageBoard) install(p testPackage, flags ...string) string {
	s.T.Helper()
	return s.Lintel(append([]string{"pkg", "install", s.writePackage(p), "--yes"}, flags...)...)
}

// refuses wants a pkg command to fail with a reason, and to leave the packages as they were.
func (s packageBoard) refuses(reason string, args ...string) {
	s.T.Helper()
	look := func() string {
		state, _ := os.ReadFile(s.Path("packages", "installed.json"))
		return fmt.Sprint(string(state), s.glob("packages/releases/*"), s.glob("packages/staging"))
	}
	before := look()
	r := harness.Run(s.T, s.Command(append([]string{"pkg"}, args...)...), "")
	if r.Status != 1 || !strings.Contains(r.Stderr, reason) {
		s.T.Errorf("pkg %v: status %d, %q; want a refusal with %q", args, r.Status, r.Stderr, reason)
	}
	if after := look(); after != before {
		s.T.Errorf("pkg %v changed\n%s\nto\n%s", args, before, after)
	}
}

func (s packageBoard) glob(pattern string) []string {
	found, err := filepath.Glob(s.Path(pattern))
	harness.Must(s.T, err)
	return found
}

func (s packageBoard) says(want string, args ...string) {
	s.T.Helper()
	if got := s.Lintel(args...); !strings.Contains(got, want) {
		s.T.Errorf("%v said %q, want %q", args, got, want)
	}
}

func dependsOn(name, source string) string {
	if source == "" {
		return fmt.Sprintf(`"dependencies": [{"name": %q}]`, name)
	}
	return fmt.Sprintf(`"dependencies": [{"name": %q, "manifest": %q}]`, name, source)
}

func extensionOf(apps ...string) string {
	var list []string
	for _, app := range apps {
		list = append(list, fmt.Sprintf(`{"app": %[1]q, "hooks": [{"type": "settings", "id": "for-%[1]s", "label": "Options", "entry_point": "door.json"}]}`, app))
	}
	return `"kind": "extension", "permissions": ["host_read"], "extends": [` + strings.Join(list, ",") + `]`
}

// zipUp archives a folder and one more entry, if that has a name.
func (s packageBoard) zipUp(dir, file, name string, mode fs.FileMode, content string) string {
	f, err := os.Create(filepath.Join(s.Work, file))
	harness.Must(s.T, err)
	defer f.Close()
	z := zip.NewWriter(f)
	harness.Must(s.T, z.AddFS(os.DirFS(dir)))
	if name != "" {
		header := &zip.FileHeader{Name: name, Method: zip.Deflate}
		header.SetMode(mode)
		w, err := z.CreateHeader(header)
		harness.Must(s.T, err)
		_, err = w.Write([]byte(content))
		harness.Must(s.T, err)
	}
	harness.Must(s.T, z.Close())
	return f.Name()
}

func TestInstallerAsksAndRunsNothing(t *testing.T) {
	s := newPackageBoard(t)
	dir := s.writePackage(testPackage{name: "quest", fields: `"permissions": ["network"]`})
	s.refuses("give --yes", "install", dir)
	s.refuses("members", "install", dir, "--yes", "--visibility", "all")
	for _, answer := range []string{"\r", "y\r"} {
		s.says("No packages", "pkg", "list")
		term := harness.Open(t, s.Command("pkg", "install", dir), 100, 24).Expect("quest 1.0.0", "not signed", "network: it can", "[y/N]").Type(answer)
		if status := term.Wait(); (status == 0) != (answer == "y\r") {
			t.Errorf("the answer %q gave status %d", answer, status)
		}
	}
	if runs := s.Audit(); len(runs) > 0 || len(s.glob("data/doors/*")) > 0 {
		t.Errorf("installing ran a door: %v", runs)
	}
	s.says(`"visibility": "mods_only"`, "door", "show", "quest", "--json")
	if r := harness.Run(t, s.Command("door", "publish", "quest"), ""); r.Status != 1 || !strings.Contains(r.Stderr, "pkg update quest --visibility members") {
		t.Errorf("door publish: %+v", r)
	}
	s.Lintel("pkg", "update", "quest", "--visibility", "members")
	s.says(`"visibility": "members"`, "door", "show", "quest", "--json")
	s.install(testPackage{name: "extra", fields: extensionOf("quest")}, "--visibility", "members")
	s.says(`"visibility": "sysop_only"`, "door", "show", "extra.quest.for-quest", "--json")
	s.says("publish package", "audit", "--staff")
}

func TestInstallerRefusesBadArchives(t *testing.T) {
	s := newPackageBoard(t)
	dir := s.writePackage(testPackage{name: "quest"})
	for name, mode := range map[string]fs.FileMode{"../up": 0o644, "link": fs.ModeSymlink | 0o777, "device": fs.ModeDevice | 0o644, "suid": fs.ModeSetuid | 0o755} {
		s.refuses(fmt.Sprintf("%q", name), "install", s.zipUp(dir, "bad.zip", name, mode, "../.."), "--yes")
	}
	big := s.zipUp(dir, "big.zip", "big", 0o644, strings.Repeat("0", 2<<20))
	s.refuses("--max-mb", "install", big, "--yes", "--max-mb", "1")
	s.Settings(`{"max_package_mb": 1}`)
	s.refuses("--max-mb", "install", big, "--yes")
	s.Lintel("pkg", "install", big, "--yes", "--max-mb", "3")
}

func TestInstallerRefusesClashes(t *testing.T) {
	s := newPackageBoard(t)
	s.Script("mine", "true")
	s.install(testPackage{name: "quest"})
	for reason, p := range map[string]testPackage{
		"installed already":        {name: "quest"},
		"belongs to the installed": {name: "other", fields: `"id": "com.example.quest"`},
		`the slug "quest"`:         {name: "other", door: `"slug": "QUEST"`},
		`the id "mine"`:            {name: "other", door: `"id": "mine"`},
		"reserved":                 {name: "serve"},
		`extends "nothing"`:        {name: "other", fields: extensionOf("nothing")},
		`needs "nothing"`:          {name: "other", fields: dependsOn("nothing", "")},
		"not inside the package":   {name: "other", door: fmt.Sprintf(`"working_dir": %q`, s.Work)},
	} {
		s.refuses(reason, "install", s.writePackage(p), "--yes")
	}
}

func TestInstallerDependencies(t *testing.T) {
	s := newPackageBoard(t)
	server := httptest.NewServer(http.FileServer(http.Dir(s.Work)))
	defer server.Close()
	publish := func(p testPackage) string {
		s.zipUp(s.writePackage(p), p.name+".zip", "", 0, "")
		return server.URL + "/" + p.name + ".zip"
	}
	hen := publish(testPackage{name: "hen", fields: dependsOn("egg", publish(testPackage{name: "egg", fields: dependsOn("hen", server.URL+"/hen.zip")}))})
	s.refuses("egg needs hen needs egg", "install", hen, "--yes")
	s.refuses("file on this machine", "install", publish(testPackage{name: "nosy", fields: dependsOn("dice", "git+file://"+s.Work)}), "--yes")
	dice := publish(testPackage{name: "dice", fields: `"library": true`})
	s.refuses("holds dice", "install", publish(testPackage{name: "muddled", fields: dependsOn("cards", dice)}), "--yes")

	s.says("Installed dice 1.0.0.\nInstalled quest", "pkg", "install", publish(testPackage{name: "quest", fields: dependsOn("dice", dice)}), "--yes")
	s.install(testPackage{name: "extra", fields: extensionOf("quest")})
	s.refuses("needed by quest", "remove", "dice")
	s.refuses("needed by extra", "remove", "com.example.quest", "--purge")
	s.refuses("cycle", "update", "dice", s.writePackage(testPackage{name: "dice", version: "2.0.0", fields: dependsOn("quest", "")}), "--yes")

	s.says("up to date", "pkg", "update", "quest")
	publish(testPackage{name: "quest", version: "1.1.0"})
	s.says("from 1.0.0 to 1.1.0", "pkg", "update", "quest")
	s.Lintel("pkg", "remove", "dice")
	s.refuses(`needs "dice"`, "rollback", "quest")
}

func TestInstallerUpdateRules(t *testing.T) {
	s := newPackageBoard(t)
	s.install(testPackage{name: "quest", version: "1.9.0"})
	s.refuses("no previous release", "rollback", "quest")
	s.refuses("no package", "update", "nothing")
	s.refuses("another package", "update", "quest", s.writePackage(testPackage{name: "other"}), "--yes")
	s.refuses("another package", "update", "quest", s.writePackage(testPackage{name: "quest", version: "2.0.0", fields: `"id": "org.example.quest"`}), "--yes")
	older, greedy := s.writePackage(testPackage{name: "quest"}), s.writePackage(testPackage{name: "quest", version: "1.10.0", fields: `"permissions": ["network"]`})
	s.refuses("--downgrade", "update", "quest", older, "--yes")
	s.refuses("give --yes", "update", "quest", greedy)
	s.Lintel("pkg", "update", "quest", greedy, "--yes")
	s.says(`"network": true`, "door", "show", "quest", "--json")
	s.Lintel("pkg", "rollback", "quest")
	if door := s.Lintel("door", "show", "quest", "--json"); strings.Contains(door, `"network"`) {
		t.Errorf("the network outlasted the rollback: %s", door)
	}
	s.Lintel("pkg", "update", "quest", older, "--downgrade")

	s.Script("mine", "true")
	s.install(testPackage{name: "extra", fields: extensionOf("quest")})
	s.refuses("give --yes", "update", "extra", s.writePackage(testPackage{name: "extra", version: "2.0.0", fields: extensionOf("quest", "mine")}))
}

func TestInstallerRemembersTheSigner(t *testing.T) {
	s := newPackageBoard(t)
	prereq.Program(t, "ssh-keygen")
	signed := func(version, author string) string {
		key, file := filepath.Join(s.Work, author), filepath.Join(s.Work, author+version+".zip")
		if _, err := os.Stat(key); err != nil {
			harness.Must(t, exec.Command("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", key).Run())
		}
		s.Lintel("pkg", "pack", s.writePackage(testPackage{name: "quest", version: version}), "--sign", key, "-o", file)
		return file
	}
	s.says("signed by SHA256:", "pkg", "install", signed("1.0.0", "ada"), "--yes")
	s.refuses("signed by nobody", "update", "quest", s.writePackage(testPackage{name: "quest", version: "2.0.0"}), "--yes")
	byBob := signed("2.0.0", "bob")
	s.refuses("--trust-new-signer", "update", "quest", byBob, "--yes")

	genuine, altered := signed("1.1.0", "ada"), filepath.Join(s.Work, "altered")
	z, err := zip.OpenReader(genuine)
	harness.Must(t, err)
	defer z.Close()
	harness.Must(t, os.CopyFS(altered, z))
	harness.WriteFile(t, filepath.Join(altered, "door.sh"), "echo other\n", 0o644)
	s.refuses("signature does not hold", "update", "quest", altered, "--yes", "--trust-new-signer")

	s.Lintel("pkg", "update", "quest", genuine)
	s.Lintel("pkg", "update", "quest", byBob, "--trust-new-signer")
	s.refuses("--trust-new-signer", "update", "quest", signed("3.0.0", "ada"), "--yes")
}

func TestInstallerSavesStayWithTheirPackage(t *testing.T) {
	s := newPackageBoard(t)
	prereq.Program(t, "bwrap")
	game := testPackage{name: "quest", fields: withStorage, door: classicGame, script: `printf x >>save; test -f DOOR.SYS && cat save version`}
	s.install(game)
	s.says("xv1.0.0", "door", "test", "quest")
	game.version = "2.0.0"
	s.Lintel("pkg", "update", "quest", s.writePackage(game))
	s.says("xxv2.0.0", "door", "test", "quest")
	s.Lintel("pkg", "rollback", "quest")
	s.says("xxxv1.0.0", "door", "test", "quest")

	moved, archive := packageBoard{harness.NewStarterBoard(t)}, filepath.Join(s.Work, "board.tar.gz")
	s.Lintel("backup", archive)
	moved.Lintel("restore", archive)
	moved.Lintel("pkg", "rollback", "quest")
	moved.says("xxxxv2.0.0", "door", "test", "quest")
	harness.Must(t, os.Remove(moved.Path("packages", "installed.json")))
	moved.says("it gets those that are here", "pkg", "install", s.writePackage(game), "--yes")
	moved.says("xxxxxv2.0.0", "door", "test", "quest")

	s.Lintel("pkg", "remove", "quest")
	s.install(game)
	s.says("xxxxv2.0.0", "door", "test", "quest")
	s.Lintel("pkg", "remove", "quest")
	game.fields += `, "id": "org.example.namesake"`
	s.refuses("--adopt-saves", "install", s.writePackage(game), "--yes")
	s.Lintel("pkg", "remove", "quest", "--purge")
	if left := slices.Concat(s.glob("data/doors/*"), s.glob("packages/releases/*")); len(left) > 0 {
		t.Errorf("left after a purge: %q", left)
	}

	// Without storage it plays in the release, where no dropfile may be put.
	s.install(testPackage{name: "quest", door: classicGame, script: "echo $(ls -A)."})
	s.says("door.json door.sh manifest.json version.", "door", "test", "quest")
}

func TestInstallerLeavesRunningDoorsTheirFiles(t *testing.T) {
	s := newPackageBoard(t)
	prereq.Program(t, "bwrap")
	game := testPackage{name: "quest", door: `"pty": true`, script: "echo ready; read x; cat version; read x"}
	classic := testPackage{name: "relic", fields: withStorage, door: classicGame + `, "pty": true`, script: "echo ready; read x; echo late >save"}
	s.install(game, "--visibility", "members")
	s.install(classic, "--visibility", "members")
	ada := s.User("ada", "user")
	s.Serve()

	call := ada.Call("play", "quest").Expect("ready")
	for _, game.version = range []string{"2.0.0", "3.0.0"} {
		s.Lintel("pkg", "update", "quest", s.writePackage(game))
	}
	s.Lintel("pkg", "remove", "quest")
	call.Type("\r").Expect("v1.0.0").Type("\r").Wait()

	call = ada.Call("play", "relic").Expect("ready")
	classic.version, classic.script = "2.0.0", "cat save"
	update := harness.Open(t, s.Command("pkg", "update", "relic", s.writePackage(classic)), 100, 24).Expect("Waiting until nobody is in relic")
	call.Type("\r").Wait()
	update.Expect("Updated relic").Wait()
	s.says("late", "door", "test", "relic")
	if left := s.glob("packages/releases/quest*"); len(left) > 0 {
		t.Errorf("not swept once the caller had gone: %q", left)
	}
}

func TestInstallerSurvivesKills(t *testing.T) {
	s := newPackageBoard(t)
	release := func(version string) string {
		return s.writePackage(testPackage{name: "quest", version: version, door: classicGame, fields: withStorage + `, "packs": [{"name": "start", "label": "Start", "path": "version"}]`})
	}
	// look gives the installed version, "" for none, having checked that all of it is there.
	look := func(saved bool) (version, dir string) {
		var list []struct{ Version, Dir string }
		harness.Must(t, json.Unmarshal([]byte(s.Lintel("pkg", "list", "--json")), &list))
		if len(list) == 0 {
			return "", ""
		}
		var door struct {
			Dir string `json:"working_dir"`
		}
		harness.Must(t, json.Unmarshal([]byte(s.Lintel("door", "show", "quest", "--json")), &door))
		version = list[0].Version
		want := map[string]string{list[0].Dir + "/version": "v" + version, door.Dir + "/version": "v" + version, s.Path("data/doors/@quest/data/version"): "v1.0.0"}
		if saved {
			want[door.Dir+"/save"] = "mine"
		}
		for path, text := range want {
			if got, err := os.ReadFile(path); strings.TrimSpace(string(got)) != text {
				t.Fatalf("with %s installed, %s holds %q (%v)", version, path, got, err)
			}
		}
		return version, door.Dir
	}
	random, killed := rand.New(rand.NewPCG(7, 7)), 0
	for range 2 {
		for i, step := range []struct {
			from, to string
			args     []string
		}{
			{"", "1.0.0", []string{"install", release("1.0.0"), "--yes"}},
			{"1.0.0", "2.0.0", []string{"update", "quest", release("2.0.0")}},
			{"2.0.0", "1.0.0", []string{"rollback", "quest"}},
			{"1.0.0", "", []string{"remove", "quest", "--purge"}},
		} {
			// Each try gets further than the last, until one is past the commit.
			for delay, version := time.Duration(0), step.from; version != step.to; delay += delay/4 + time.Duration(random.Int64N(int64(time.Millisecond))) {
				if s.killAfterLock(delay, step.args) {
					killed++
				}
				var dir string
				if version, dir = look(i > 0); version != step.from && version != step.to {
					t.Fatalf("%v left version %q", step.args, version)
				} else if i == 0 && dir != "" {
					harness.WriteFile(t, dir+"/save", "mine", 0o644)
				}
			}
		}
	}
	s.install(testPackage{name: "other"})
	if left := slices.Concat(s.glob("packages/releases/quest*"), s.glob("packages/staging"), s.glob("packages/.new*"), s.glob("data/doors/*")); len(left) > 0 || killed == 0 {
		t.Errorf("after %d kills, left %q", killed, left)
	}
	t.Logf("%d kills", killed)
}

// killAfterLock kills a pkg command some time after it has the lock on packages, and reports whether it was still running.
func (s packageBoard) killAfterLock(delay time.Duration, args []string) bool {
	harness.Must(s.T, os.MkdirAll(s.Path("packages"), 0o755))
	// Every change begins by sweeping this away.
	bait := harness.WriteFile(s.T, s.Path("packages", ".new-bait"), "", 0o644)
	var out harness.Buffer
	cmd := s.Command(append([]string{"pkg"}, args...)...)
	cmd.Stderr = &out
	harness.Must(s.T, cmd.Start())
	for began := time.Now(); time.Since(began) < harness.Patience; time.Sleep(100 * time.Microsecond) {
		if _, err := os.Stat(bait); err != nil {
			break
		}
	}
	time.Sleep(delay)
	_ = cmd.Process.Signal(syscall.SIGKILL) // it may have ended
	_ = cmd.Wait()
	if cmd.ProcessState.ExitCode() > 0 {
		s.T.Fatalf("pkg %v: %s", args, &out)
	}
	return !cmd.ProcessState.Success()
}
