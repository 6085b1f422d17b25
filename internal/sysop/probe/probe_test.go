package probe

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"lintel/internal/files/home"
	"lintel/internal/terminal/caller"
)

func TestTerminalRemembersWhatLeftTheScreen(t *testing.T) {
	term := newTerminal(caller.Size{Cols: 20, Rows: 2})
	defer term.keys.Close()
	_, _ = io.WriteString(term.display(), "one\r\ntwo\r\nthree\x1b[2J\x1b[2;4Hfour\x1b[6n")
	if got, want := term.Seen(), []string{"one", "two", "three", "   four"}; !slices.Equal(got, want) {
		t.Errorf("it has seen %q, want %q", got, want)
	}
	answer := make([]byte, 16)
	if n, _ := term.keys.Read(answer); string(answer[:n]) != "\x1b[2;8R" {
		t.Errorf("it answered %q", answer[:n])
	}
}

func TestOnlyWholePathsAreReplaced(t *testing.T) {
	got := replacePaths(`cd /g/lord; "/g/lord/x" /g/lord2 /g/lord/save`, map[string]string{"/g/lord": "/a", "/g/lord/save": "/b"})
	if want := `cd /a; "/a/x" /g/lord2 /b`; got != want {
		t.Errorf("got %s", got)
	}
}

func TestCopyKeepsModesAndFollowsNoLink(t *testing.T) {
	from, to := t.TempDir(), filepath.Join(t.TempDir(), "copy")
	in := func(name string) string { return filepath.Join(from, name) }
	if err := errors.Join(os.WriteFile(in("run"), []byte("cd old"), 0o500), os.WriteFile(in("data"), []byte("old\x00"), 0o600),
		os.Symlink("/etc", in("out")), syscall.Mkfifo(in("pipe"), 0o600), os.Mkdir(in("board"), 0o700)); err != nil {
		t.Fatal(err)
	}
	c := copier{budget: 1 << 20, rewrite: strings.NewReplacer("old", "new").Replace}
	c.board, _ = os.Stat(in("board"))
	if err := c.copy(from, to); err != nil {
		t.Fatal(err)
	}
	var got []string
	entries, _ := os.ReadDir(to)
	for _, e := range entries {
		info, _ := e.Info()
		text, _ := os.ReadFile(filepath.Join(to, e.Name()))
		got = append(got, e.Name()+" "+info.Mode().String()[:4]+" "+string(text))
	}
	if want := []string{"data -rw- old\x00", "out Lrwx ", "run -r-x cd new"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if err := (&copier{budget: 5}).copy(from, to+"2"); !errors.Is(err, ErrTooLarge) {
		t.Errorf("over its budget it gave %v", err)
	}
}

func TestNodesFolderSurvivesADoorThatFoldsItsPath(t *testing.T) {
	name, err := makeNodesFolder(home.Home{Dir: t.TempDir()}, 20)
	if err != nil || len(name) != 20 || name != strings.ToLower(name) {
		t.Errorf("the folder is %q, %v", name, err)
	}
}
