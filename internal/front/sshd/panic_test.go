package sshd

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"path/filepath"
	"testing"

	gossh "golang.org/x/crypto/ssh"

	"lintel/internal/account"
	"lintel/internal/board"
	"lintel/internal/board/staff"
	"lintel/internal/config/catalog"
	"lintel/internal/config/manifest"
	"lintel/internal/config/settings"
	"lintel/internal/door/native"
	"lintel/internal/files/home"
	"lintel/internal/front"
	"lintel/internal/store"
	"lintel/internal/testing/harness"
)

func TestAPanicEndsOnlyItsOwnCall(t *testing.T) {
	dir, log := t.TempDir(), slog.New(slog.DiscardHandler)
	h := home.Home{Dir: dir, Doors: filepath.Join(dir, "doors")}
	harness.WriteFile(t, filepath.Join(h.Doors, "brittle.json"), `{"id": "b", "slug": "brittle", "display_name": "Brittle", "description": "It panics.",
		"runtime": "native", "module": "brittle", "timeout_ms": 60000, "visibility": "members", "auth_scope": "site"}`, 0o644)
	harness.Must(t, h.Create())
	db, err := store.Open(h.Database())
	harness.Must(t, err)
	defer db.Close()
	doors, err := catalog.Open(h.Doors, manifest.Options{Modules: []string{"brittle"}}, log)
	harness.Must(t, err)
	s := settings.Default()
	s.Limits.CallersPerUser = 1 // so a line that a panic leaked would refuse the next call
	b := board.New(board.Options{
		Home: h, Settings: s, Store: db, Catalog: doors, Log: log,
		Modules: map[string]native.Module{"brittle": func(context.Context, native.Session) error { panic("door") }},
	})
	_, err = b.Shell().AddUser(t.Context(), staff.NewUser{Handle: "ada", Password: "secret", Role: account.User})
	harness.Must(t, err)

	server, err := New(front.New(b, func(s front.Session) int {
		if s.Command == "panic" {
			panic("call")
		}
		result, err := s.Call.Play(s.Call.Context(), s.Command, "")
		fmt.Fprint(s.Call.Terminal(), result.Record.Outcome, " ", err)
		return 0
	}, log), h.HostKeys())
	harness.Must(t, err)
	defer server.Close()
	l, err := net.Listen("tcp", "127.0.0.1:0")
	harness.Must(t, err)
	go func() { _ = server.Serve(l) }()
	client, err := gossh.Dial("tcp", l.Addr().String(), &gossh.ClientConfig{
		User: "ada", Auth: []gossh.AuthMethod{gossh.Password("secret")}, HostKeyCallback: gossh.InsecureIgnoreHostKey(),
	})
	harness.Must(t, err)
	defer client.Close()

	for range 2 {
		if r := harness.Exec(t, client, "panic"); r.Status != front.StatusPanic {
			t.Errorf("a call that panics: %+v", r)
		}
		if r := harness.Exec(t, client, "brittle"); r.Stdout != "crashed <nil>" {
			t.Errorf("a door that panics: %+v", r)
		}
	}
}
