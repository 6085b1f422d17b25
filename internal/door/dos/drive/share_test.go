package drive

import (
	"os"
	"strings"
	"syscall"
	"testing"
	"testing/synctest"
	"time"
)

// Whether a second open succeeds in MS-DOS 2 to 6.22: y, or r if the file is read-only. Rows are the first open and columns the
// second, each in the order compatibility, deny all, deny write, deny read, deny none; and within those read, write, both.
const shareTable = `
	yyy ... r.. ... r..
	yyy ... ... ... ...
	yyy ... ... ... ...

	... ... ... ... ...
	... ... ... ... ...
	... ... ... ... ...

	r.. ... y.. ... y..
	... ... ... y.. y..
	... ... ... ... y..

	... ... .y. ... .y.
	... ... ... .y. .y.
	... ... ... ... .y.

	r.. ... yyy ... yyy
	... ... ... yyy yyy
	... ... ... ... yyy`

func TestShareTable(t *testing.T) {
	cells := strings.Join(strings.Fields(shareTable), "")
	same(t, len(cells), 15*15)
	mode := func(n int) byte { return byte(n/3*0x10 + n%3) }
	dir := folder(t, "a")
	s, other := mount(t, dir), mount(t, dir)
	for _, attributes := range []byte{0, ReadOnly} {
		must(t, s.SetAttributes(`C:\A`, attributes))
		for i, cell := range cells {
			first, second := mode(i/15), mode(i%15)
			var want error = SharingViolation
			switch {
			case attributes == ReadOnly && first&accessMask != Read:
				continue
			case attributes == ReadOnly && second&accessMask != Read:
				want = AccessDenied
			case cell == 'y' || cell == 'r' && attributes == ReadOnly:
				want = nil
			}
			f := open(t, s, `C:\A`, first)
			for _, opener := range []*Set{s, other} {
				if err := try(opener, `C:\A`, second, OpenExisting); err != want { //nolint:errorlint // it may be nil
					t.Errorf("attributes %d, mode %#x and then %#x: got %v, want %v", attributes, first, second, err, want)
				}
			}
			f.Close()
		}
	}
	same(t, onHost(t, dir), "a")
}

func TestOpenFileIsKept(t *testing.T) {
	dir := folder(t, "a")
	s, other := mount(t, dir), mount(t, dir)
	f := open(t, s, `C:\A`, Read|DenyWrite)
	fails(t, try(other, `C:\A`, ReadWrite, CreateOrTruncate), SharingViolation)
	fails(t, try(other, `C:\A`, Read|DenyNone, TruncateExisting), SharingViolation)
	fails(t, other.Remove(`C:\A`), SharingViolation)
	fails(t, other.Rename(`C:\A`, `C:\B`), SharingViolation)
	same(t, f.Size(), 1)
	f.Close()
	must(t, other.Remove(`C:\A`))
}

func TestANodeMayRenameAndDeleteWhatItNeverClosed(t *testing.T) {
	dir := folder(t, "a", "b")
	s, other := mount(t, dir), mount(t, dir)
	open(t, s, `C:\A`, ReadWrite|Compatible)
	must(t, s.Rename(`C:\A`, `C:\C`))
	fails(t, other.Remove(`C:\C`), SharingViolation)
	must(t, s.Remove(`C:\C`))
	open(t, s, `C:\B`, Read|DenyNone)
	fails(t, s.Remove(`C:\B`), SharingViolation)
}

func TestRecordLocks(t *testing.T) {
	s := mount(t, folder(t, "0123456789.dat"))
	a, b := open(t, s, `C:\012345~1.DAT`, Read|DenyNone), open(t, s, `C:\012345~1.DAT`, ReadWrite|DenyNone)
	touch := func(f *File, at uint32, length int) error {
		_, err := f.ReadAt(make([]byte, length), at)
		return err
	}
	must(t, a.Lock(2, 3))
	must(t, a.Lock(5, 1))
	fails(t, a.Lock(2, 3), LockViolation)
	fails(t, a.Lock(4, 1), LockViolation)
	fails(t, b.Lock(0, 3), LockViolation)
	fails(t, a.Unlock(2, 4), LockViolation)
	fails(t, b.Unlock(2, 3), LockViolation)
	must(t, touch(a, 0, 10))
	must(t, touch(b, 0, 2))
	must(t, touch(b, 3, 0))
	fails(t, touch(b, 0, 3), LockViolation)
	_, err := b.WriteAt([]byte("x"), 5)
	fails(t, err, LockViolation)
	fails(t, b.Truncate(0), LockViolation)

	must(t, a.Unlock(2, 3))
	must(t, b.Lock(0, 5))
	fails(t, b.Lock(5, 1), LockViolation)
	must(t, a.Lock(7, 0))
	must(t, b.Lock(6, 0xFFFFFFFF))
	must(t, a.Unlock(7, 0))
	must(t, try(s, `C:\012345~1.DAT`, Read|DenyNone, OpenExisting))
	a.Close()
	must(t, b.Lock(5, 1))
	fails(t, touch(a, 0, 1), InvalidHandle)
}

func TestAKeptTurnLastsUntilItIsEndedOrSpent(t *testing.T) {
	dir := folder(t, "a")
	for _, end := range []func(*Set){(*Set).EndTurn, func(s *Set) { s.Spend(2) }} {
		synctest.Test(t, func(t *testing.T) {
			s, other, start := mount(t, dir), mount(t, dir), time.Now()
			f := open(t, other, `C:\A`, Read)
			s.KeepTurns()
			other.KeepTurns()
			read(t, s, `C:\A`)
			same(t, s.Spend(turnLength-1), true)
			time.AfterFunc(time.Second, func() { end(s) })
			f.Size()
			synctest.Wait()
			same(t, time.Since(start).Round(time.Second/10), time.Second)
		})
	}
}

func TestTurns(t *testing.T) {
	dir := folder(t, "a")
	board, err := os.Open(dir)
	must(t, err)
	defer board.Close()
	synctest.Test(t, func(t *testing.T) {
		s, stopped, start := mount(t, dir), mount(t, dir), time.Now()
		must(t, syscall.Flock(int(board.Fd()), syscall.LOCK_EX))
		must(t, try(s, `C:\A`, Read, OpenExisting))
		same(t, time.Since(start), 0)
		must(t, syscall.Flock(int(board.Fd()), syscall.LOCK_UN))

		stopped.takeTurn('C')
		must(t, try(s, `C:\A`, Read, OpenExisting))
		same(t, time.Since(start).Round(time.Second), turnPatience)
	})
}
