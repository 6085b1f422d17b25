package lobby

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/charmbracelet/x/vt"

	"lintel/internal/account"
	"lintel/internal/board"
	"lintel/internal/config/catalog"
	"lintel/internal/config/manifest"
	"lintel/internal/config/settings"
	"lintel/internal/door/native"
	"lintel/internal/files/home"
	"lintel/internal/store"
	"lintel/internal/terminal/caller"
	"lintel/internal/terminal/term"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// site is a real board whose doors each repeat one key and end.
type site struct {
	*board.Board
	dir     string
	store   *store.Store
	catalog *catalog.Catalog
	modules map[string]native.Module
}

func parrot(_ context.Context, s native.Session) error {
	key := make([]byte, 1)
	if _, err := s.Terminal.Read(key); err != nil {
		return err
	}
	_, err := fmt.Fprintf(s.Terminal, "the door got %q", key)
	return err
}

// newSite has doors Game 0001 and so on, then one for staff.
func newSite(t testing.TB, registration settings.Registration, doors int) *site {
	dir := t.TempDir()
	h := must(home.Find(dir, filepath.Join(dir, "doors")))
	add := func(slug, name, category, visibility string) {
		text := fmt.Sprintf(`{"id":%q, "slug":%[1]q, "display_name":%q, "description":"All about %[2]s 界.", "category":%q,
			"runtime":"native", "module":"parrot", "timeout_ms":60000, "visibility":%q, "auth_scope":"site"}`, slug, name, category, visibility)
		if err := os.WriteFile(filepath.Join(h.Doors, slug+".json"), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for _, err := range []error{h.Create(), os.MkdirAll(h.Doors, 0o700)} {
		if err != nil {
			t.Fatal(err)
		}
	}
	for i := 1; i <= doors; i++ {
		add(fmt.Sprint("game", i), fmt.Sprintf("Game %04d", i), "Games", "members")
	}
	add("bench", "Workbench", "Tools", "mods_only")
	log := slog.New(slog.DiscardHandler)
	db := must(store.Open(h.Database()))
	t.Cleanup(func() { db.Close() })
	all := must(catalog.Open(h.Doors, manifest.Options{Modules: []string{"parrot"}}, log))
	modules := map[string]native.Module{"parrot": parrot}
	return &site{dir: dir, store: db, catalog: all, modules: modules, Board: board.New(board.Options{
		Home: h, Store: db, Log: log,
		Settings: settings.Settings{Name: "Test Board", Sysop: "Sysop", Registration: registration},
		Catalog:  all,
		Modules:  modules,
	})}
}

func (s *site) add(handle string, role account.Role, status account.Status) int64 {
	return must(s.store.CreateAccount(account.Account{Handle: handle, Role: role, Status: status}, nil)).ID
}

// visitor is a caller at an emulated terminal, inside a synctest bubble.
type visitor struct {
	t        *testing.T
	call     *board.Call
	keyboard *io.PipeWriter
	cp437    bool

	mu  sync.Mutex
	vt  *vt.Emulator
	raw bytes.Buffer
}

func (s *site) visit(t *testing.T, termName string, id int64, run func(context.Context, *board.Call)) *visitor {
	in, keyboard := io.Pipe()
	v := &visitor{t: t, keyboard: keyboard, vt: vt.NewEmulator(80, 24), cp437: term.CharsetFor("", termName) == term.CP437}
	terminal := caller.New(in, v, caller.Info{Term: termName, TTY: true})
	v.call = must(s.Connect(terminal, netip.IPv6Loopback(), id))
	var running sync.WaitGroup
	running.Go(func() {
		defer v.call.Close()
		defer terminal.HangUp()
		run(v.call.Context(), v.call)
	})
	t.Cleanup(func() {
		keyboard.Close()
		running.Wait()
	})
	return v
}

func lobbyWith(o Options) func(context.Context, *board.Call) {
	return func(ctx context.Context, call *board.Call) { Run(ctx, call, o) }
}

func (v *visitor) Write(p []byte) (int, error) {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.raw.Write(p)
	shown := p
	if v.cp437 {
		shown = term.AppendDecoded(nil, p)
	}
	_, err := v.vt.Write(shown)
	return len(p), err
}

func (v *visitor) resize(w, h int) {
	settle()
	v.vt.Resize(w, h)
	v.call.Terminal().Resize(caller.Size{Cols: w, Rows: h})
	settle()
}

// settle lets a lone ESC time out and the board's news arrive.
func settle() {
	time.Sleep(time.Second)
	synctest.Wait()
}

func (v *visitor) types(keys string) *visitor {
	settle()
	_, _ = io.WriteString(v.keyboard, keys)
	return v
}

// sees checks the screen for each text, or for its absence if it starts with "!".
func (v *visitor) sees(texts ...string) {
	v.t.Helper()
	settle()
	v.mu.Lock()
	screen := v.vt.String()
	v.mu.Unlock()
	for _, text := range texts {
		if bare, absent := strings.CutPrefix(text, "!"); strings.Contains(screen, bare) == absent {
			v.t.Fatalf("expected %q on this screen:\n%s", text, screen)
		}
	}
}
