package ftests

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"lintel/internal/audit"
	"lintel/internal/config/manifest"
	"lintel/internal/files/home"
	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

// dosGame is a board with the test door's builds in a game folder whose name
// would break any DOS command that held it.
type dosGame struct {
	*harness.Board
	dir    string
	engine manifest.Engine
}

// eachEngine runs test on a board of its own for each engine.
func eachEngine(t *testing.T, test func(t *testing.T, g dosGame)) {
	t.Parallel()
	for _, engine := range []manifest.Engine{manifest.EngineBuiltin, manifest.EngineDOSBox} {
		t.Run(string(engine), func(t *testing.T) {
			t.Parallel()
			test(t, newDOSGameOn(t, engine))
		})
	}
}

// newDOSGame is for the tests that need DOSBox.
func newDOSGame(t testing.TB) dosGame { return newDOSGameOn(t, manifest.EngineDOSBox) }

func newDOSGameOn(t testing.TB, engine manifest.Engine) dosGame {
	if engine == manifest.EngineDOSBox {
		prereq.Program(t, "dosbox")
	}
	prereq.Program(t, "nasm")
	b := harness.NewBoard(t)
	g := dosGame{b, filepath.Join(b.Dir, `my "game" > 100%`), engine}
	harness.Must(t, os.Mkdir(g.dir, 0o755))
	g.assemble("fossil.com", "door.asm")
	g.assemble("uart.com", "door.asm", "-DUART")
	g.assemble("irq.com", "door.asm", "-DUART", "-DIRQ")
	return g
}

func (g dosGame) assemble(name, source string, flags ...string) {
	args := append(flags, "-o", filepath.Join(g.dir, name), filepath.Join("testdata", "dos", source))
	if out, err := exec.Command("nasm", args...).CombinedOutput(); err != nil {
		g.T.Fatalf("nasm: %v\n%s", err, out)
	}
}

// options is the manifest's field "dos", with the engine and these keys.
func (g dosGame) options(keys ...string) string {
	return `"dos": {` + strings.Join(append(keys, fmt.Sprintf(`"engine": %q`, g.engine)), ", ") + "}"
}

// hideDOSBox leaves nothing on the PATH of the board's commands.
func hideDOSBox(b *harness.Board) { b.Env = append(b.Env, "PATH="+b.Dir) }

func (g dosGame) door(slug, command string, fields ...string) {
	own := fmt.Sprintf(`"runtime": "dos", "command": %q, "working_dir": %q, "dropfile_formats": ["door_sys"], "max_nodes": 9`, command, g.dir)
	g.Door(slug, append([]string{own, g.options()}, fields...)...)
}

// batch writes a door that is a batch file.
func (g dosGame) batch(slug, lines string, fields ...string) {
	harness.WriteFile(g.T, filepath.Join(g.dir, slug+".bat"), strings.ReplaceAll(lines+"\n", "\n", "\r\n"), 0o644)
	g.door(slug, slug+".BAT", fields...)
}

// file is empty if the game has no such file.
func (g dosGame) file(name string) string {
	data, _ := os.ReadFile(filepath.Join(g.dir, name))
	return string(data)
}

func (g dosGame) log(r audit.Record) string {
	data, err := os.ReadFile(home.Home{Dir: g.Home}.RunLog(r.Slug, r.SessionID))
	harness.Must(g.T, err)
	return string(data)
}

// dosCall is OpenSSH as a CP437 terminal, with nothing in between to change a byte.
type dosCall struct {
	t    testing.TB
	cmd  *exec.Cmd
	keys io.Writer
	out  harness.Buffer
}

func callDOS(u *harness.User, slug string) *dosCall {
	u.Term = "syncterm"
	c := &dosCall{t: u.Board.T, cmd: u.Command("-tt", "play", slug)}
	c.cmd.Stdout = &c.out
	var err error
	c.keys, err = c.cmd.StdinPipe()
	harness.Must(c.t, err)
	harness.Must(c.t, c.cmd.Start())
	c.t.Cleanup(c.hangUp)
	return c
}

func (c *dosCall) send(keys string) *dosCall {
	_, err := io.WriteString(c.keys, keys)
	harness.Must(c.t, err)
	return c
}

func (c *dosCall) expect(text string) *dosCall {
	c.t.Helper()
	defer func() {
		if !strings.Contains(c.out.String(), text) {
			c.t.Logf("the caller got %q", c.out.String())
		}
	}()
	harness.Eventually(c.t, fmt.Sprintf("%q", text), func() bool { return strings.Contains(c.out.String(), text) })
	return c
}

// status waits for the call to end.
func (c *dosCall) status() int {
	_ = c.cmd.Wait() // the status tells
	return c.cmd.ProcessState.ExitCode()
}

func (c *dosCall) hangUp() {
	_ = c.cmd.Process.Kill() // it may have ended
	_ = c.cmd.Wait()
}
