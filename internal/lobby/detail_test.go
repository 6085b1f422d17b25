package lobby

import (
	"context"
	"fmt"
	"io"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"lintel/internal/account"
	"lintel/internal/audit"
	"lintel/internal/board"
	"lintel/internal/config/manifest"
	"lintel/internal/config/settings"
	"lintel/internal/door/native"
)

// hook makes a hook of game1 for members, which runs a module.
func (s *site) hook(kind manifest.HookType, id string, module native.Module) *manifest.Manifest {
	m := *s.catalog.Find("game1")
	m.ID, m.Slug, m.Module = id, id, id
	m.Origin = &manifest.Origin{Package: "extra", Entry: manifest.EntryHook, Hook: &manifest.Hook{Type: kind, ID: id, Label: "The " + id, Extends: "game1"}}
	s.modules[id] = module
	return &m
}

func (s *site) install(doors ...*manifest.Manifest) {
	s.catalog.Draw(func([]*manifest.Manifest) (reports []manifest.Report) {
		for _, m := range doors {
			reports = append(reports, manifest.Report{File: m.Slug, Manifest: m})
		}
		return reports
	}, func() bool { return false })
}

func prints(text string) native.Module {
	return func(_ context.Context, s native.Session) error {
		_, err := io.WriteString(s.Terminal, text)
		return err
	}
}

func (s *site) lobby(t *testing.T, handle string, role account.Role) *visitor {
	return s.visit(t, "xterm", s.add(handle, role, account.Active), func(ctx context.Context, call *board.Call) {
		session := newSession(call, Options{})
		session.admitted = true
		session.doorList(ctx)
	})
}

func TestAWidgetRunsForTheChosenDoorOnlyAndNeverAtRest(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, settings.Open, 3)
		var runs atomic.Int32
		widget := s.hook(manifest.HookWidget, "best", func(ctx context.Context, session native.Session) error {
			return prints(fmt.Sprintf("run %d for %s\nsecond line", runs.Add(1), session.Handle))(ctx, session)
		})
		widget.Origin.Hook.Extends = "game2"
		s.install(widget)
		ada := s.lobby(t, "ada", account.User)
		ada.types("jj").sees("!run")
		ada.types("k").sees("run 1 for ada", "!second line")
		ada.types("j").types("k").sees("run 1 for ada")
		time.Sleep(10 * time.Minute)
		s.lobby(t, "bob", account.User).types("\r")
		ada.sees("1 playing", "run 1 for ada")
		ada.types("x").sees("run 2 for ada")
		ada.types("\r").types("z").types("\r").sees("run 3 for ada")
		if opened := ada.call.Account().Runs; opened != 1 {
			t.Errorf("%d doors opened", opened)
		}
		_ = s.store.Runs(audit.Filter{Slug: "best"}, func(r audit.Record) error { t.Errorf("audited: %+v", r); return nil })
	})
}

func TestHooksThatHangAreCappedAndHoldNobodyUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, settings.Open, 1)
		var running atomic.Int32
		var hooks []*manifest.Manifest
		for i := range 3 {
			hooks = append(hooks, s.hook(manifest.HookWidget, fmt.Sprint("slow", i), func(ctx context.Context, _ native.Session) error {
				running.Add(1)
				defer running.Add(-1)
				<-ctx.Done()
				return nil
			}))
		}
		s.install(hooks...)
		var callers []*visitor
		for i := range 6 {
			callers = append(callers, s.lobby(t, fmt.Sprint("caller", i), account.User))
		}
		callers[0].sees("The slow0...")
		if n := running.Load(); n != 8 {
			t.Errorf("%d hooks at once", n)
		}
		time.Sleep(3 * time.Second)
		for _, v := range callers {
			v.sees("The slow2 is not available just now.")
		}
	})
}

func TestAHookNeedsItsOwnRightAndItsDoors(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, settings.Open, 1)
		staff, bench := s.hook(manifest.HookTab, "secrets", prints("hush")), s.hook(manifest.HookAction, "tool", parrot)
		staff.Visibility, bench.Origin.Hook.Extends = manifest.ModsOnly, "bench"
		s.install(staff, bench, s.hook(manifest.HookSettings, "knobs", parrot), s.hook(manifest.HookAction, "shop", parrot))
		ada, mod, sysop := s.lobby(t, "ada", account.User), s.lobby(t, "max", account.Mod), s.lobby(t, "sue", account.Sysop)
		ada.types("i").sees("The shop", "!secrets", "!knobs", "!Tab")
		mod.types("i").sees("The shop", "The secrets", "!knobs")
		mod.types("\t").sees("hush")
		sysop.types("i2\r").types("k").sees(`the door got "k"`, "The knobs ended")

		tools := mod.call.Extras().Hooks("bench", manifest.HookAction)
		if len(tools) != 1 || ada.call.Extras().Hooks("bench", manifest.HookAction) != nil {
			t.Fatalf("the staff door's hooks: %v", tools)
		}
		for _, h := range append(tools, sysop.call.Extras().Hooks("game1", manifest.HookSettings, manifest.HookTab)...) {
			if _, err := ada.call.Act(t.Context(), h); err == nil || !strings.Contains(err.Error(), "no longer offered") {
				t.Errorf("%s: %v", h.ID, err)
			}
		}
	})
}

func TestTheDetailScreenFitsAnyTerminal(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, settings.Open, 1)
		s.install(s.hook(manifest.HookTab, "news", prints(strings.Repeat("界 wide news\n", 50))),
			s.hook(manifest.HookWidget, "best", prints("best 7")), s.hook(manifest.HookAction, "shop", parrot))
		ada := s.lobby(t, "ada", account.User).types("i")
		for _, size := range [][2]int{{1, 1}, {2, 30}, {9, 5}, {200, 3}, {40, 12}} {
			ada.resize(size[0], size[1])
			ada.types("\t").types("\t")
		}
		ada.sees("best 7", "The shop")
		ada.types("\t").sees("wide news")
		ada.types("q").sees("best 7", "I info")
	})
}
