package lines

import (
	"context"
	"errors"
	"io"
	"net/netip"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"lintel/internal/account"
	"lintel/internal/config/settings"
	"lintel/internal/testing/fixture"
)

type testTable struct {
	*Table
	*fixture.Board
	t *testing.T
}

// inBubble gives test a table, and time that passes only when everything waits.
func inBubble(t *testing.T, test func(testTable)) {
	synctest.Test(t, func(t *testing.T) {
		b := fixture.New(t)
		test(testTable{NewTable(b.Base), b, t})
	})
}

func (tt testTable) try(from string, id int64) (*Line, error) {
	l, err := tt.Connect(tt.Terminal(io.Discard), netip.MustParseAddr(from), id)
	if err == nil {
		tt.t.Cleanup(func() { tt.Close(l) })
	}
	return l, err
}

func (tt testTable) call(id int64) *Line {
	tt.t.Helper()
	l, err := tt.try("::1", id)
	if err != nil {
		tt.t.Fatal(err)
	}
	return l
}

func (tt testTable) endedWith(l *Line, want string) {
	tt.t.Helper()
	synctest.Wait()
	if got := context.Cause(l.Context()); (got == nil) != (want == "") || got != nil && !strings.Contains(got.Error(), want) {
		tt.t.Errorf("line %d ended with %v, want %q", l.Number(), got, want)
	}
}

func TestACallGetsTheLowestFreeLine(t *testing.T) {
	inBubble(t, func(tt testTable) {
		first, second := tt.call(0), tt.call(0)
		tt.Release(first)
		if third := tt.call(0); second.Number() != 2 || third.Number() != 1 || len(tt.All()) != 2 {
			t.Errorf("lines %d and %d, of %d", second.Number(), third.Number(), len(tt.All()))
		}
	})
}

func TestLimitsOnAnAddressAndOnAnAccount(t *testing.T) {
	inBubble(t, func(tt testTable) {
		tt.Limit(func(l *settings.Limits) { l.CallersPerAddress, l.CallersPerUser = 2, 1 })
		ada := tt.Account("ada", account.User)
		first, guest := tt.call(ada.ID), tt.call(0)
		if _, err := tt.try("::2", 0); !errors.Is(err, errAddressFull) {
			t.Errorf("a third call from one /64: %v", err)
		}
		if _, err := tt.try("127.0.0.1", ada.ID); err == nil || tt.LogIn(guest, ada) == nil {
			t.Error("the account got a second line")
		}
		tt.Release(first)
		if err := tt.LogIn(guest, ada); err != nil || guest.Account().Handle != "ada" {
			t.Errorf("after the first call ended: %v", err)
		}
	})
}

func TestAMemberTakesTheOldestGuestsLine(t *testing.T) {
	inBubble(t, func(tt testTable) {
		tt.Limit(func(l *settings.Limits) { l.Callers = 2 })
		ada := tt.Account("ada", account.User)
		older := tt.call(0)
		time.Sleep(time.Second)
		newer := tt.call(0)
		if _, err := tt.try("::1", 0); !errors.Is(err, errFull) {
			t.Errorf("a third guest: %v", err)
		}
		tt.call(ada.ID)
		tt.endedWith(older, "all lines are busy")
		tt.endedWith(newer, "")
		tt.call(ada.ID)
		if _, err := tt.try("::1", ada.ID); !errors.Is(err, errFull) {
			t.Errorf("a member with no guest left to displace: %v", err)
		}
	})
}

func TestIdleCallsEndAndBusyOnesDoNot(t *testing.T) {
	inBubble(t, func(tt testTable) {
		ada := tt.Account("ada", account.User)
		guest, idle, playing := tt.call(0), tt.call(ada.ID), tt.call(ada.ID)
		done := tt.Occupy(playing)
		time.Sleep(5 * time.Minute)
		tt.endedWith(guest, "too long to log in")
		tt.endedWith(idle, "")
		time.Sleep(2 * time.Hour)
		tt.endedWith(idle, "idle for too long")
		if !idle.Terminal().Gone() {
			t.Error("a caller who ignores the end is still connected")
		}
		done()
		time.Sleep(59 * time.Minute)
		tt.endedWith(playing, "")
		time.Sleep(time.Minute)
		tt.endedWith(playing, "idle for too long")
	})
}

func TestChangesWakeOnlyTheirFollowersAndInRounds(t *testing.T) {
	inBubble(t, func(tt testTable) {
		follower, other := tt.call(0), tt.call(0)
		follower.Follow(FollowDoors)
		other.Follow(FollowCallers)
		tt.Announce(FollowDoors)
		if synctest.Wait(); len(follower.Changed()) != 0 {
			t.Error("a change was not held for its round")
		}
		time.Sleep(time.Second)
		if len(follower.Changed()) != 1 || len(other.Changed()) != 0 {
			t.Errorf("woken %d and %d times", len(follower.Changed()), len(other.Changed()))
		}
	})
}
