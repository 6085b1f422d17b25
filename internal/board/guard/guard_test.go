package guard

import (
	"net/netip"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

var (
	here      = netip.MustParseAddr("2001:db8:0:1::1")
	nextDoor  = netip.MustParseAddr("2001:db8:0:1:ffff::2")
	elsewhere = netip.MustParseAddr("2001:db8:0:2::1")
)

func TestARateCountsASlash64AsOneAddress(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var r Rate
		allow := func(a netip.Addr) bool { return r.Allow(a, 2, time.Minute) }
		got := []bool{allow(here), allow(nextDoor), allow(here), allow(elsewhere)}
		time.Sleep(31 * time.Second)
		if got = append(got, allow(here), allow(here)); !slices.Equal(got, []bool{true, true, false, true, true, false}) {
			t.Errorf("allowed: %v", got)
		}
	})
	if SourceOf(netip.MustParseAddr("::ffff:192.0.2.1")) != SourceOf(netip.MustParseAddr("192.0.2.1")) ||
		SourceOf(netip.MustParseAddr("192.0.2.1")) == SourceOf(netip.MustParseAddr("192.0.2.2")) {
		t.Error("IPv4 addresses do not count singly")
	}
}

func TestMemoryIsBounded(t *testing.T) {
	var r Rate
	for i := range 3 * generation {
		r.Allow(netip.AddrFrom4([4]byte{127, byte(i >> 16), byte(i >> 8), byte(i)}), 1, time.Hour)
	}
	if n := len(r.sources.young) + len(r.sources.old); n > 2*generation {
		t.Errorf("%d sources are kept", n)
	}
}

func TestWrongGuessesSlowOnlyTheirSource(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := NewThrottle()
		took := func(a netip.Addr, right bool) float64 {
			from := time.Now()
			_, _ = b.Try(t.Context(), a, func() (bool, error) { return right, nil })
			return time.Since(from).Seconds()
		}
		var pauses []float64
		for range 9 {
			pauses = append(pauses, took(here, false))
		}
		pauses = append(pauses, took(elsewhere, true), took(nextDoor, true))
		if want := []float64{0, 0, 0, 0.5, 1, 2, 4, 8, 8, 0, 8}; !slices.Equal(pauses, want) {
			t.Errorf("pauses %v, want %v", pauses, want)
		}

		from := time.Now()
		var together sync.WaitGroup
		for range 5 {
			together.Go(func() { took(here, false) })
		}
		if together.Wait(); time.Since(from) != 4*longestPause {
			t.Errorf("five guesses at once took %v", time.Since(from))
		}
		time.Sleep(maxFailures * forgetOne)
		if took(here, false)+took(here, false) != 0 {
			t.Error("old failures still count")
		}
	})
}
