//go:build linux

package ftests

import (
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/crypto/ssh"

	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

// publisher is an author with a key, a copy of the examples and a web server.
type publisher struct {
	*harness.Board
	author        *harness.User
	src, www, url string
}

func newPublisher(b *harness.Board) publisher {
	w := publisher{Board: b, author: b.Stranger("author"), src: filepath.Join(b.Dir, "src"), www: b.T.TempDir()}
	harness.Must(b.T, os.CopyFS(w.src, os.DirFS("../../../examples")))
	server := httptest.NewServer(http.FileServer(http.Dir(w.www)))
	b.T.Cleanup(server.Close)
	w.url = server.URL
	return w
}

func (w publisher) edit(file, from, to string) {
	text := readFile(w.T, filepath.Join(w.src, file))
	contains(w.T, text, from)
	harness.Must(w.T, os.WriteFile(filepath.Join(w.src, file), []byte(strings.Replace(text, from, to, 1)), 0o644))
}

// publish puts a package's signed zip and its manifest on the server, and returns the zip's path.
func (w publisher) publish(name string) string {
	zip := filepath.Join(w.www, name+".zip")
	w.Lintel("pkg", "pack", filepath.Join(w.src, name), "-o", zip, "--sign", w.author.KeyFile)
	manifest := strings.Replace(readFile(w.T, filepath.Join(w.src, name, "manifest.json")), "{", `{"download": "`+w.url+"/"+name+`.zip",`, 1)
	harness.WriteFile(w.T, filepath.Join(w.www, name+".json"), manifest, 0o644)
	return zip
}

// commit signs a package in place, commits it with a file that is not signed, and returns its git URL.
func (w publisher) commit(name string) string {
	dir := filepath.Join(w.src, name)
	w.Lintel("pkg", "pack", dir, "--sign", w.author.KeyFile, "--sign-in-place")
	harness.WriteFile(w.T, filepath.Join(dir, "NOTES"), "not signed", 0o644)
	git := exec.Command("sh", "-c", "git init -q && git add . && git -c user.name=test -c user.email=test@localhost commit -qm Release")
	git.Dir, git.Env = dir, append(os.Environ(), "GIT_CONFIG_GLOBAL="+os.DevNull)
	if r := harness.Run(w.T, git, ""); r.Status != 0 {
		w.T.Fatal(r.Stderr)
	}
	return "git+file://" + dir
}

func (w publisher) install(source string) {
	w.T.Helper()
	out := w.Lintel("pkg", "install", source, "--yes", "--visibility", "members")
	contains(w.T, out, ssh.FingerprintSHA256(w.author.Signer.PublicKey()))
}

func (w publisher) refuses(cause string, args ...string) {
	w.T.Helper()
	if r := harness.Run(w.T, w.Command(args...), ""); r.Status == 0 || !strings.Contains(r.Stderr, cause) {
		w.T.Errorf("%v: %+v; want a refusal with %q", args, r, cause)
	}
}

func awaitListed(u *harness.User, text string, listed bool) {
	u.Board.T.Helper()
	harness.Eventually(u.Board.T, "the doors to change: "+text, func() bool {
		return strings.Contains(u.SSH("doors", "--json").Stdout, text) == listed
	})
}

// diver plays the example game and keeps its own count of what the save must hold.
type diver struct {
	*harness.User
	pearls, dives int
}

func (d *diver) purse() string {
	return "Pearls: " + strconv.Itoa(d.pearls) + ". Dives: " + strconv.Itoa(d.dives) + "."
}

// dive goes to the first bed, which is always safe, in the release that says farewell.
func (d *diver) dive(farewell string) {
	d.Board.T.Helper()
	call := d.Call("play", "pearl-diver").Expect(d.purse(), "[Q]uit").Type("d\r").Expect("[S]urface")
	found, _ := strconv.Atoi(regexp.MustCompile(`you find (\d)`).FindStringSubmatch(call.Screen())[1])
	d.pearls, d.dives = d.pearls+found, d.dives+1
	if status := call.Type("s\r").Expect(d.purse()).Type("q\r").Expect(farewell).Wait(); status != 0 {
		d.Board.T.Fatalf("the game ended with status %d", status)
	}
}

func TestLifeOfTheExamplePackages(t *testing.T) {
	t.Parallel()
	prereq.Program(t, "git")
	prereq.Program(t, "bwrap")
	b := harness.NewBoard(t).Serve()
	w, ann := newPublisher(b), &diver{User: b.User("Ann", "user")}

	w.install(w.publish("dice"))
	w.publish("pearl-diver")
	w.install(w.url + "/pearl-diver.json")
	awaitListed(ann.User, "pearl-diver", true)
	lacks(t, ann.SSH("doors", "--json").Stdout, `"dice"`)
	ann.dive("You row home.")
	expect(t, ann.SSH("run", "pearl-diver", "purse"), 0, "Ann, Paddler. "+ann.purse())
	expect(t, ann.SSH("run", "pearl-diver"), 2, "usage: run pearl-diver")

	w.install(w.commit("pearl-ledger"))
	harness.Eventually(t, "the export", func() bool { return ann.SSH("export", "pearl-diver", "ledger-csv").Status == 0 })
	expect(t, ann.SSH("export", "pearl-diver", "ledger-csv"), 0, ",5,"+strconv.Itoa(ann.pearls)+"\n")
	call := enterLobby(ann.User).Expect("Ann leads with " + strconv.Itoa(ann.pearls))
	call.Type("i").Expect("P E A R L", "1.0.0", "The Lintel contributors", "Scores").Type("\t").Expect("1. Ann").HangUp()

	w.edit("pearl-diver/manifest.json", "1.0.0", "1.1.0")
	w.edit("pearl-diver/play.json", "Deeper beds", "Far beds")
	w.edit("pearl-diver/play.sh", "You row home.", "You sail home.")
	w.edit("pearl-diver/ranks.txt", "Paddler", "Novice")
	w.publish("pearl-diver")
	b.Lintel("pkg", "update", "pearl-diver", "--yes")
	awaitListed(ann.User, "Far beds", true)
	ann.dive("You sail home.")
	expect(t, ann.SSH("run", "pearl-diver", "purse"), 0, "Paddler") // starting data is copied once

	b.Lintel("pkg", "rollback", "pearl-diver")
	awaitListed(ann.User, "Far beds", false)
	ann.dive("You row home.")

	w.refuses("pearl-diver", "pkg", "remove", "dice")
	b.Lintel("pkg", "remove", "pearl-ledger")
	b.Lintel("pkg", "remove", "pearl-diver")
	awaitListed(ann.User, "pearl-diver", false)
	w.install(w.url + "/pearl-diver.zip")
	awaitListed(ann.User, "pearl-diver", true)
	ann.dive("You sail home.")

	b.Lintel("pkg", "remove", "pearl-diver", "--purge")
	awaitListed(ann.User, "pearl-diver", false)
	w.install(w.commit("pearl-diver"))
	awaitListed(ann.User, "pearl-diver", true)
	expect(t, ann.SSH("run", "pearl-diver", "purse"), 0, "Novice. Pearls: 0. Dives: 0.")
	b.Lintel("pkg", "remove", "pearl-diver")
	b.Lintel("pkg", "remove", "dice")
	lacks(t, b.Lintel("pkg", "list"), "pearl", "dice")
}

func TestExampleGameBringsItsLibraryAndTurnsTheTide(t *testing.T) {
	t.Parallel()
	prereq.Program(t, "bwrap")
	b := harness.NewBoard(t)
	w, ann := newPublisher(b), b.User("Ann", "user")
	w.publish("dice")
	w.edit("pearl-diver/manifest.json", `{"name": "dice"}`, `{"name": "dice", "manifest": "`+w.url+`/dice.json"}`)
	w.edit("pearl-diver/tide.json", "@every 6h", "@every 1s")
	w.edit("pearl-diver/tide.sh", "chance 30", "chance 100")
	w.install(w.publish("pearl-diver"))
	b.Serve()
	harness.Eventually(t, "the tide to turn", func() bool {
		return ann.SSH("run", "pearl-diver", "tide").Stdout == "The sea is rough.\n"
	})
}

func TestPackingAnExample(t *testing.T) {
	t.Parallel()
	w, elsewhere := newPublisher(harness.NewBoard(t)), newPublisher(harness.NewBoard(t))
	elsewhere.author = w.author
	if readFile(t, w.publish("pearl-diver")) != readFile(t, elsewhere.publish("pearl-diver")) {
		t.Error("two copies of one package gave different zips")
	}
	dice := filepath.Join(w.src, "dice")
	w.refuses("needs a key", "pkg", "pack", dice, "--sign-in-place")
	w.refuses("must end in .zip", "pkg", "pack", dice, "-o", filepath.Join(dice, "dice.sh"))

	w.Lintel("pkg", "pack", dice, "--sign-in-place", "--sign", w.author.KeyFile)
	w.edit("dice/dice.sh", "sum=0", "sum=6")
	w.refuses(`"dice.sh" was changed after signing`, "pkg", "install", dice, "--yes")

	key := harness.WriteFile(t, filepath.Join(dice, "key"), readFile(t, w.author.KeyFile), 0o600)
	w.edit("dice/manifest.json", `"dice.sh"`, `"key"`)
	w.refuses("would be packed too", "pkg", "pack", dice, "--sign-in-place", "--sign", key)
	harness.Must(t, os.Remove(key))
	w.refuses("nothing was packed", "pkg", "pack", dice)
}
