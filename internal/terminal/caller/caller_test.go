package caller

import (
	"bytes"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"
)

// limitedSink is a sink that takes a set number of bytes and then no more.
type limitedSink struct {
	into *bytes.Buffer
	left int
	full chan struct{}
}

func (s *limitedSink) Feed(p []byte) int {
	n := min(len(p), s.left)
	s.into.Write(p[:n])
	if s.left -= n; n < len(p) {
		close(s.full)
	}
	return n
}

func (s *limitedSink) EndInput() { close(s.full) }

func TestNoByteIsLostOrRepeatedAcrossHandOvers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	typed := make([]byte, 100000)
	for i := range typed {
		typed[i] = byte(random.Uint32())
	}
	c := New(iotest.HalfReader(bytes.NewReader(typed)), io.Discard, Info{})
	var got bytes.Buffer
	for {
		sink := &limitedSink{&got, random.IntN(300), make(chan struct{})}
		detach := c.Attach(sink)
		<-sink.full
		detach()
		if _, err := io.CopyN(&got, c, int64(1+random.IntN(20))); err != nil {
			break
		}
	}
	if !bytes.Equal(got.Bytes(), typed) {
		t.Errorf("got %d bytes that differ from the %d typed", got.Len(), len(typed))
	}
}

func TestTypeAheadIsBounded(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := New(strings.NewReader(strings.Repeat("x", 1<<20)), io.Discard, Info{})
		defer c.HangUp()
		synctest.Wait()
		if pending, _ := c.Peek(); len(pending) == 0 || len(pending) > maxPending+uploadBuffer {
			t.Errorf("%d bytes are pending", len(pending))
		}
	})
}

func TestWhatTheClientClaimsIsChecked(t *testing.T) {
	for _, c := range []struct {
		given Info
		term  string
		size  Size
	}{
		{Info{}, "xterm", Size{80, 24}},
		{Info{Term: "screen.xterm-256color", Size: Size{132, 50}}, "screen.xterm-256color", Size{132, 50}},
		{Info{Term: "../../tmp/x", Size: Size{1 << 30, -1}}, "xterm", Size{1000, 24}},
		{Info{Term: "vt100\n"}, "xterm", Size{80, 24}},
	} {
		if got := New(strings.NewReader(""), io.Discard, c.given); got.Term() != c.term || got.Size() != c.size {
			t.Errorf("%+v gave %q at %v", c.given, got.Term(), got.Size())
		}
	}
}
