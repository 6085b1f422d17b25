package bench

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"runtime"
	"time"

	"golang.org/x/text/encoding/charmap"

	"lintel/internal/terminal/term"
)

// repeat makes a side of alternate from one measurement.
func repeat(n int, measure func() (time.Duration, error)) func() ([]float64, error) {
	return func() ([]float64, error) {
		samples := make([]float64, n)
		for i := range samples {
			took, err := measure()
			if err != nil {
				return nil, err
			}
			samples[i] = millis(took)
		}
		return samples, nil
	}
}

// betweenCalls keeps one call's end out of the next one's time.
const betweenCalls = 20 * time.Millisecond

func (b *bench) connect() error {
	ours, theirs, err := b.startBoth()
	if err != nil {
		return err
	}
	side := func(s *server) func() ([]float64, error) {
		return repeat(b.Connects, func() (time.Duration, error) {
			b.pause(betweenCalls)
			began := time.Now()
			c, err := b.enter(s, 0, "hello")
			defer c.close()
			return time.Since(began), err
		})
	}
	took, err := b.alternate(side(ours), side(theirs))
	if err == nil {
		b.compare("connect to first byte, median", "ms", median(took[0]), median(took[1]), target{atMost: 0.12})
	}
	return err
}

// echoes makes a side of alternate that types in a door.
func (b *bench) echoes(s *server, door string) func() ([]float64, error) {
	return func() ([]float64, error) {
		c, err := b.enter(s, 0, door)
		if err != nil {
			return nil, err
		}
		defer c.close()
		return repeat(b.Keys, c.echo)()
	}
}

func (b *bench) echo() error {
	ours, theirs, err := b.startBoth()
	if err != nil {
		return err
	}
	took, err := b.alternate(b.echoes(ours, "echo"), b.echoes(theirs, "echo"))
	if err == nil {
		b.compare("key echo, median", "ms", median(took[0]), median(took[1]), target{atMost: 1})
		b.compare("key echo, p99", "ms", quantile(took[0], 0.99), quantile(took[1], 0.99), target{})
	}
	return err
}

// tail keeps the end of a stream.
type tail struct {
	bytes int
	last  []byte
}

func (t *tail) Write(p []byte) (int, error) {
	const kept = 1024
	t.bytes += len(p)
	t.last = append(t.last[max(0, len(t.last)-kept):], p[max(0, len(p)-kept):]...)
	return len(p), nil
}

// art gives speeds by the size of the art as plain UTF-8, whatever a server really sent for it.
func (b *bench) art() error {
	ours, theirs, err := b.startBoth()
	if err != nil {
		return err
	}
	// In cooked mode, the default, the kernel looks at every byte for a line's end.
	return errors.Join(b.artThrough("cooked", ours, theirs), b.artThrough("raw", ours, theirs))
}

func (b *bench) artThrough(mode string, ours, theirs *server) error {
	decoded := len(term.AppendDecoded(nil, makeArt(b.ArtBytes)))
	side := func(s *server, door string) func() ([]float64, error) {
		return repeat(1, func() (time.Duration, error) {
			c, err := b.enter(s, 0, door)
			if err != nil {
				return 0, err
			}
			defer c.close()
			if err := c.press(mode+"\n", ">"); err != nil {
				return 0, err
			}
			var got tail
			began := time.Now()
			_, writeErr := io.WriteString(c.in, "\n")
			_, err = io.Copy(&got, c.out)
			if got.bytes < decoded*9/10 || !bytes.Contains(got.last, []byte(artEnd)) {
				err = fmt.Errorf("%s sent %d of %d bytes of %s", s.name, got.bytes, decoded, door)
			}
			return time.Since(began), errors.Join(writeErr, err)
		})
	}
	took, err := b.alternate(side(theirs, "art-iconv"), side(ours, "art"), side(ours, "art-bbs"))
	if err != nil {
		return err
	}
	speed := func(side int) float64 { return float64(decoded) / 1e3 / median(took[side]) }
	b.compare("art, "+mode+" PTY, passthrough", "MB/s", speed(1), speed(0), target{atLeast: 2})
	b.compare("art, "+mode+" PTY, bbs", "MB/s", speed(2), speed(0), target{atLeast: 1.5})
	return nil
}

// memoryEach starts a fresh server for its figure, so that none lives on another's freed memory.
func (b *bench) memoryEach(start func() (*server, error), door string, who func(int) int) (float64, error) {
	defer b.stopServers()
	s, err := start()
	if err != nil {
		return 0, err
	}
	first, err := b.enter(s, 0, door) // what all callers share is paid for here
	if err != nil {
		return 0, err
	}
	defer first.close()
	b.pause(b.Settle)
	before, beforeErr := s.pssKB()
	held, err := b.gather(s, b.Held, door, who)
	defer held.close()
	b.pause(b.Settle)
	after, afterErr := s.pssKB()
	return (after - before) / float64(b.Held), errors.Join(beforeErr, err, afterErr)
}

func (b *bench) memory() error {
	each := b.memoryEach
	lintel := func() (*server, error) { return b.startLintel(b.Usual) }
	theirs, theirsErr := each(b.startOpenSSH, "hello", func(int) int { return 0 })
	playing, playingErr := each(lintel, "hello", ownKey)
	resting, restingErr := each(lintel, "", ownKey)
	if err := errors.Join(theirsErr, playingErr, restingErr); err != nil {
		return err
	}
	b.compare("memory for a caller in a door", "KB", playing, theirs, target{atMost: 0.10})
	b.compare("memory for a caller in the lobby", "KB", resting, theirs, target{atMost: 0.25})
	return nil
}

func ownKey(i int) int { return i + 1 }

func (b *bench) decoder() error {
	art := makeArt(32 << 10)
	passes := max(1, b.ArtBytes/len(art))
	ours, theirs := make([]byte, 4*len(art)), make([]byte, 4*len(art))
	charmapDecoder := charmap.CodePage437.NewDecoder()
	took, err := b.alternate(
		repeat(passes, func() (time.Duration, error) {
			began := time.Now()
			ours = term.AppendDecoded(ours[:0], art)
			return time.Since(began), nil
		}),
		repeat(passes, func() (time.Duration, error) {
			began := time.Now()
			n, _, err := charmapDecoder.Transform(theirs[:cap(theirs)], art, true)
			theirs = theirs[:n]
			return time.Since(began), err
		}),
	)
	if err != nil || !bytes.Equal(ours, theirs) {
		return errors.Join(errors.New("the two decoders disagree"), err)
	}
	speed := func(side int) float64 { return float64(len(art)) / 1e3 / median(took[side]) }
	b.compare("CP437 decoder against x/text's", "MB/s", speed(0), speed(1), target{atLeast: 3})
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for range passes {
		term.AppendDecoded(ours[:0], art)
	}
	runtime.ReadMemStats(&after)
	b.report("CP437 decoder, allocations a call", float64(after.Mallocs-before.Mallocs)/float64(passes), target{})
	return nil
}
