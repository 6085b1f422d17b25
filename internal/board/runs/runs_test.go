package runs

import (
	"crypto/rand"
	"errors"
	"io"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"lintel/internal/account"
	"lintel/internal/audit"
	"lintel/internal/board/base"
	"lintel/internal/board/lines"
	"lintel/internal/config/manifest"
	"lintel/internal/door/nodes"
	"lintel/internal/testing/fixture"
)

type testTable struct {
	*Table
	*fixture.Board
	t *testing.T
}

// inBubble gives test a table, at the board's midnight.
func inBubble(t *testing.T, test func(testTable)) {
	synctest.Test(t, func(t *testing.T) {
		time.Sleep(time.Until(base.Midnight().AddDate(0, 0, 1)))
		b := fixture.New(t)
		test(testTable{NewTable(b.Base, lines.NewTable(b.Base), nodes.NewTable()), b, t})
	})
}

func (tt testTable) line() *lines.Line { return tt.lines.Unlisted(tt.Terminal(io.Discard)) }

// enter has the account enter on a line, and wants this error.
func (tt testTable) enter(l *lines.Line, id int64, m *manifest.Manifest, want error) *Run {
	tt.t.Helper()
	r, err := tt.Enter(l, account.Account{ID: id}, m, func(error) {})
	if !errors.Is(err, want) {
		tt.t.Fatalf("account %d got %v, want %v", id, err, want)
	}
	return r
}

// play stays in a run for a while, and stores it as a launch would.
func (tt testTable) play(r *Run, d time.Duration) {
	record := audit.Record{SessionID: rand.Text(), DoorID: r.Door.ID, UserID: r.Account.ID, StartedAt: time.Now(), EndedAt: time.Now().Add(d), Outcome: audit.Exited}
	time.Sleep(d)
	if err := tt.Store.FinishRun(record); err != nil {
		tt.t.Fatal(err)
	}
	tt.Leave(r)
}

func TestADoorsLimitsOnNodesAndAccounts(t *testing.T) {
	inBubble(t, func(tt testTable) {
		m := tt.Door("game", `"max_nodes": 2, "max_per_user": 1`)
		first := tt.enter(tt.line(), 1, m, nil)
		tt.enter(tt.line(), 1, m, ErrPerUser)
		second := tt.enter(tt.line(), 2, m, nil)
		tt.enter(tt.line(), 3, m, nodes.ErrFull)
		tt.Leave(first)
		if third := tt.enter(tt.line(), 3, m, nil); second.Node != 2 || third.Node != 1 || tt.On(first.Line) != nil || tt.On(third.Line) != third {
			t.Errorf("the nodes are %d and %d, and the door has %v", second.Node, third.Node, tt.In(m.ID))
		}
	})
}

func TestAnAllowanceIsSpentOnceAndComesBackAtMidnight(t *testing.T) {
	inBubble(t, func(tt testTable) {
		m := tt.Door("game", `"daily_minutes": 90, "max_per_user": 3`)
		first, second := tt.enter(tt.line(), 1, m, nil), tt.enter(tt.line(), 1, m, nil)
		if first.Limit != time.Hour || second.Limit != 30*time.Minute {
			t.Errorf("two runs at once got %v and %v", first.Limit, second.Limit)
		}
		tt.enter(tt.line(), 1, m, ErrPerUser)
		tt.play(first, 50*time.Minute)
		tt.play(second, 30*time.Minute)
		last := tt.enter(tt.line(), 1, m, nil)
		if last.Limit != 10*time.Minute {
			t.Errorf("what was granted and not used gave %v", last.Limit)
		}
		tt.play(last, last.Limit)
		tt.enter(tt.line(), 1, m, ErrSpent)
		tt.Leave(tt.enter(tt.line(), 2, m, nil))
		time.Sleep(23 * time.Hour)
		if left, err := tt.LeftToday(1, m); left != 90*time.Minute {
			t.Errorf("the next day has %v: %v", left, err)
		}
	})
}

func TestManyLinesAtOnceCannotPassAnAccountsLimit(t *testing.T) {
	inBubble(t, func(tt testTable) {
		m := tt.Door("game", `"daily_minutes": 10, "max_per_user": 0`)
		var entered atomic.Int32
		var rush sync.WaitGroup
		for range 20 {
			l := tt.line()
			rush.Go(func() {
				if _, err := tt.Enter(l, account.Account{ID: 1}, m, nil); err == nil {
					entered.Add(1)
				}
			})
		}
		if rush.Wait(); entered.Load() != 1 {
			t.Errorf("%d runs spend the same ten minutes", entered.Load())
		}
	})
}

func TestAQueueIsServedInOrder(t *testing.T) {
	inBubble(t, func(tt testTable) {
		m := tt.Door("game", `"max_nodes": 1`)
		playing := tt.enter(tt.line(), 1, m, nil)
		first, second, third := tt.line(), tt.line(), tt.line()
		places := func(want ...int) {
			t.Helper()
			for i, l := range []*lines.Line{first, third, second}[:len(want)] {
				if got := tt.Queue(l, m); got != want[i] {
					t.Fatalf("caller %d is in place %d, want %v", i, got, want)
				}
			}
		}
		tt.Queue(first, m)
		tt.Queue(second, m)
		places(1, 3, 2)
		tt.LeaveQueue(second)
		<-third.Changed()
		places(1, 2)
		tt.Leave(playing)
		places(0, 2)
		tt.enter(tt.line(), 9, m, nodes.ErrFull) // the free node is the first's
		tt.enter(first, 2, m, nil)
		if place := tt.Queue(third, m); place != 1 || tt.Waiting(m.ID) != 1 {
			t.Errorf("the last is in place %d of %d", place, tt.Waiting(m.ID))
		}
	})
}

func TestANodeCanOutlastItsRun(t *testing.T) {
	inBubble(t, func(tt testTable) {
		m := tt.Door("game", `"max_nodes": 1`)
		r := tt.enter(tt.line(), 1, m, nil)
		release := r.KeepNode()
		tt.Leave(r)
		tt.enter(tt.line(), 1, m, nodes.ErrFull)
		release()
		tt.enter(tt.line(), 1, m, nil)
	})
}
