package board

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"lintel/internal/account"
	"lintel/internal/audit"
	"lintel/internal/board/gate"
	"lintel/internal/board/launch"
	"lintel/internal/board/lines"
	"lintel/internal/board/staff"
	"lintel/internal/door/native"
	"lintel/internal/testing/fixture"
	"lintel/internal/testing/harness"
)

type testBoard struct {
	*Board
	data *fixture.Board
	t    *testing.T
}

// inBubble gives test a board whose doors run until they are stopped, and time that passes only when everything waits.
func inBubble(t *testing.T, test func(testBoard)) {
	synctest.Test(t, func(t *testing.T) {
		f := fixture.New(t)
		game := func(ctx context.Context, _ native.Session) error { <-ctx.Done(); return nil }
		b := New(Options{Home: f.Home, Settings: *f.Settings(), Store: f.Store, Catalog: f.Catalog, Log: f.Log, Modules: map[string]native.Module{fixture.Module: game}})
		test(testBoard{b, f, t})
	})
}

// visit is a call that a front end would be serving.
type visit struct {
	*Call
	shown  harness.Buffer
	played chan launch.Result
}

// call connects, plays the door if one is named, and closes the call when the board ends it.
func (b testBoard) call(a account.Account, slug string) *visit {
	b.t.Helper()
	v := &visit{played: make(chan launch.Result, 1)}
	var err error
	v.Call, err = b.Connect(b.data.Terminal(&v.shown), fixture.From, a.ID)
	harness.Must(b.t, err)
	var serving sync.WaitGroup
	serving.Go(func() {
		defer v.Close()
		if slug != "" {
			result, _ := v.Play(v.Context(), slug, "")
			v.played <- result
		}
		<-v.Context().Done()
	})
	b.t.Cleanup(func() {
		b.lines.ShutDown(v.Line)
		serving.Wait()
	})
	synctest.Wait()
	return v
}

// state says how the call's run and the call itself stand.
func (v *visit) state() string {
	synctest.Wait()
	run := "playing"
	if len(v.played) > 0 {
		r := (<-v.played).Record
		run = fmt.Sprint(r.Outcome, ": ", r.Detail)
	}
	if v.Context().Err() != nil {
		return run + "; call ended"
	}
	return run
}

func TestLosingARightEndsItsUse(t *testing.T) {
	const closed = "kicked: it is no longer open to you"
	for name, c := range map[string]struct {
		change          func(*account.Account)
		inTrial, inOpen string
	}{
		"moved":            {func(a *account.Account) { a.Location = "Bath" }, "playing", "playing"},
		"demoted":          {func(a *account.Account) { a.Role = account.User }, closed, "playing"},
		"out of the group": {func(a *account.Account) { a.Boards = nil }, closed, "playing"},
		"suspended":        {change: func(a *account.Account) { a.Status = account.Suspended }, inTrial: "kicked: your account is suspended; call ended"},
		"pending":          {change: func(a *account.Account) { a.Status = account.Pending }, inTrial: "kicked: " + account.Pending.Barred().Error() + "; call ended"},
		"removed":          {inTrial: "kicked: your account was removed; call ended"},
	} {
		inBubble(t, func(b testBoard) {
			b.data.Door("trial", `"visibility": "mods_only", "auth_scope": {"board": "club"}`)
			b.data.Door("open", "")
			mod := b.data.Account("max", account.Mod)
			b.data.Change(mod, func(a *account.Account) { a.Boards = []string{"club"} })
			trial, open, other := b.call(mod, "trial"), b.call(mod, "open"), b.call(b.data.Account("ada", account.Sysop), "trial")
			if c.change == nil {
				harness.Must(b.t, b.data.Store.RemoveAccount(mod.ID))
			} else {
				b.data.Change(mod, c.change)
			}
			b.enforce([]int64{mod.ID})
			got, want := []string{trial.state(), open.state(), other.state()}, []string{c.inTrial, cmp.Or(c.inOpen, c.inTrial), "playing"}
			if !slices.Equal(got, want) {
				b.t.Errorf("%s: %q, want %q", name, got, want)
			}
		})
	}
}

func TestAStopWarnsPlayersAndThenEndsEveryCall(t *testing.T) {
	inBubble(t, func(b testBoard) {
		b.data.Door("game", "")
		ada := b.data.Account("ada", account.User)
		resting, playing := b.call(ada, ""), b.call(ada, "game")
		began, stopped := time.Now(), make(chan struct{})
		go func() {
			b.Shutdown(context.Background(), 15*time.Second)
			close(stopped)
		}()
		if got := playing.state(); got != "playing" || resting.Context().Err() == nil || !strings.Contains(playing.shown.String(), "shutting down in 4 s") {
			b.t.Errorf("at first the player is %s and sees %q", got, playing.shown.String())
		}
		if _, err := b.Connect(b.data.Terminal(io.Discard), fixture.From, 0); !errors.Is(err, lines.ErrStopping) || b.Health(b.t.Context()) == nil {
			b.t.Errorf("a new call got %v", err)
		}
		<-stopped
		if got, took := playing.state(), time.Since(began); !strings.HasPrefix(got, "shutdown") || !strings.HasSuffix(got, "call ended") || took != 4*time.Second {
			b.t.Errorf("after %v: %s", took, got)
		}
	})
}

func TestAHiddenDoorShowsNowhereAndItsRefusalIsAudited(t *testing.T) {
	inBubble(t, func(b testBoard) {
		b.data.Door("vault", `"visibility": "sysop_only", "watch": true`)
		b.data.Door("game", "")
		member := b.call(b.data.Account("cy", account.User), "")
		if playing := member.Doors()[0].Playing; len(playing) != 0 {
			b.t.Errorf("%v are playing", playing)
		}
		b.call(b.data.Account("ada", account.Sysop), "vault")
		b.call(b.data.Account("bob", account.User), "game")
		actor, _ := member.Staff()
		listed, _ := actor.Lines()
		doors, online := member.Doors(), member.Online()
		if len(doors) != 1 || !slices.Equal(doors[0].Playing, []string{"bob"}) || online[1].Door != "" || online[2].Door != "game" || listed[1].Door != "" {
			b.t.Errorf("the member sees %+v, %+v and %+v", doors, online, listed)
		}
		if _, err := member.Watcher().Games("vault"); err == nil || member.Watcher().Notice("vault") != "" || member.Queue("vault") != 0 {
			b.t.Error("the door can be watched or waited for")
		}
		_, err := member.Play(b.t.Context(), "vault", "")
		if denied := b.Stats().Runs[launch.Ending{Slug: "vault", Outcome: audit.Denied}]; err.Error() != gate.NoDoor("vault").Error() || denied != 1 {
			b.t.Errorf("playing gave %v, and %d denials", err, denied)
		}
	})
}

func TestStaffActOnlyBelowTheirRank(t *testing.T) {
	roles := []account.Role{account.User, account.Mod, account.Sysop}
	for _, actorRole := range roles {
		inBubble(t, func(b testBoard) {
			actor, err := b.call(b.data.Account("actor", actorRole), "").Staff()
			harness.Must(b.t, err)
			for _, targetRole := range roles {
				target := b.data.Account("a "+targetRole.String(), targetRole)
				call := b.call(target, "")
				may := actorRole == account.Sysop || actorRole > targetRole
				_, kickErr := actor.Kick(target.Handle, "")
				_, suspendErr := actor.SetUser(target.Handle, staff.UserChange{Status: new(account.Suspended)})
				_, promoteErr := actor.SetUser(target.Handle, staff.UserChange{Role: new(account.Mod)})
				if (kickErr == nil) != may || (call.Context().Err() != nil) != may || (suspendErr == nil) != may || (promoteErr == nil) != (actorRole == account.Sysop) {
					b.t.Errorf("a %s on a %s: kick %v, suspend %v, promote %v", actorRole, targetRole, kickErr, suspendErr, promoteErr)
				}
			}
		})
	}
}
