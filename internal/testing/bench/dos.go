package bench

import (
	"errors"
	"fmt"
	"io"
	"os"
	"time"
)

// dos compares the built-in DOS with DOSBox, which is the baseline here.
func (b *bench) dos() error {
	if err := b.makeDOSDoors(); err != nil {
		return err
	}
	s, err := b.startLintel(Load{})
	if err != nil {
		return err
	}
	for _, measure := range []func(*server) error{b.dosLaunch, b.dosMemory, b.dosWaiting, b.dosCrowd} {
		if err := measure(s); err != nil {
			return err
		}
	}
	b.stopServers()
	if s, err = b.startLintel(Load{}, "PATH="+b.path("bin")+":"+os.Getenv("PATH")); err != nil {
		return err
	}
	return b.dosComputing(s)
}

// leave hangs up and waits for the doors to end, so that they are in no later figure.
func (b *bench) leave(s *server, cs ...*call) {
	calls(cs).close()
	for b.pause(betweenCalls); len(s.doors()) > 0 && b.ctx.Err() == nil; {
		b.pause(betweenCalls)
	}
}

func (b *bench) dosLaunch(s *server) error {
	side := func(door string) func() ([]float64, error) {
		return repeat(1, func() (time.Duration, error) {
			c, err := b.dial(s, 0)
			if err != nil {
				return 0, err
			}
			defer b.leave(s, c)
			began := time.Now()
			if err = c.begin(door); err == nil {
				err = c.await(">")
			}
			return time.Since(began), err
		})
	}
	took, err := b.alternate(side("builtin"), side("dosbox"))
	if err == nil {
		b.compare("DOS: launch to first byte, median", "ms", median(took[0]), median(took[1]), target{atMost: 0.1})
	}
	return err
}

// whileIn takes a figure once n callers have settled in a door.
func (b *bench) whileIn(s *server, n int, door string, figure func() (float64, error)) (float64, error) {
	held, err := b.gather(s, n, door, ownKey)
	if err != nil {
		return 0, err
	}
	defer b.leave(s, held...)
	b.pause(b.Settle)
	return figure()
}

func (b *bench) dosMemory(s *server) error {
	ours, oursErr := b.whileIn(s, b.HeldInDOS, "builtin", s.doorsPSSKB)
	theirs, theirsErr := b.whileIn(s, b.HeldInDOS, "dosbox", s.doorsPSSKB)
	if err := errors.Join(oursErr, theirsErr); err != nil {
		return err
	}
	each := 1024 * float64(b.HeldInDOS)
	b.compare(fmt.Sprint("DOS: memory for each caller of ", b.HeldInDOS), "MB", ours/each, theirs/each, target{atMost: 0.2})
	return nil
}

// idleShare is the percentage of a core that the running doors take while nobody types.
func (b *bench) idleShare(s *server) (float64, error) {
	before, beforeErr := s.doorsCPU()
	began := time.Now()
	b.pause(b.Spell / 2)
	after, afterErr := s.doorsCPU()
	return 100 * (after - before).Seconds() / time.Since(began).Seconds(), errors.Join(beforeErr, afterErr)
}

func (b *bench) dosWaiting(s *server) error {
	share := func() (float64, error) { return b.idleShare(s) }
	for _, way := range []struct{ name, suffix string }{{"by FOSSIL", ""}, {"on the UART", "-uart"}} {
		ours, oursErr := b.whileIn(s, 1, "builtin"+way.suffix, share)
		theirs, theirsErr := b.whileIn(s, 1, "dosbox"+way.suffix, share)
		if err := errors.Join(oursErr, theirsErr); err != nil {
			return err
		}
		b.compare("DOS: waiting "+way.name, "% of a core", ours, theirs, target{atMost: 0.1})
	}
	return nil
}

func (b *bench) dosCrowd(s *server) error {
	held, err := b.gather(s, b.Held, "builtin", ownKey)
	if err != nil {
		return err
	}
	defer b.leave(s, held...)
	b.pause(b.Settle)
	kb, memoryErr := s.doorsPSSKB()
	idle, idleErr := b.idleShare(s)
	echoes, dropped := b.typeSteadily(held)
	if dropped > 0 {
		err = fmt.Errorf("%d calls in a DOS game ended", dropped)
	}
	if err := errors.Join(memoryErr, idleErr, err); err != nil {
		return err
	}
	name := fmt.Sprint(b.Held, " in a DOS game: ")
	b.report(name+"memory in all, MB", kb/1024, target{})
	b.report(name+"idle, % of a core", idle, target{})
	b.report(name+"echo median, ms", median(echoes), target{})
	b.report(name+"echo p99, ms", quantile(echoes, 0.99), target{})
	return nil
}

func (b *bench) dosComputing(s *server) error {
	checksums := map[string]bool{}
	side := func(door string) func() ([]float64, error) {
		return func() ([]float64, error) {
			c, err := b.enter(s, 0, door)
			if err != nil {
				return nil, err
			}
			defer b.leave(s, c)
			mips, checksum, err := c.compute(b.Spell / 20)
			checksums[checksum] = true
			return []float64{mips}, err
		}
	}
	mips, err := b.alternate(side("builtin"), side("dosbox"), side("dosbox-normal"), side("dosbox-dynamic"))
	if err != nil {
		return err
	}
	if len(checksums) > 1 {
		return fmt.Errorf("the engines computed different results: %v", checksums)
	}
	ours := median(mips[0])
	b.compare("DOS: computing", "MIPS", ours, median(mips[1]), target{atLeast: 10})
	b.compare("DOS: against cycles=max, interpreter", "MIPS", ours, median(mips[2]), target{atLeast: 1})
	b.compare("DOS: against cycles=max, recompiler", "MIPS", ours, median(mips[3]), target{})
	return nil
}

// compute doubles the DOS door's work until it lasts long enough. The shorter
// runs give DOSBox the time that it takes to find its greatest speed.
func (c *call) compute(enough time.Duration) (mips float64, checksum string, err error) {
	const mostDoublings = 15 // the door counts its units in 16 bits
	reply := make([]byte, 4)
	for n := 0; ; n++ {
		began := time.Now()
		if _, err = c.in.Write([]byte{'A' + byte(n)}); err == nil {
			_, err = io.ReadFull(c.out, reply)
		}
		if took := time.Since(began); err != nil || took >= enough || n == mostDoublings {
			return float64(int64(dosPasses*dosPassLength)<<n) / 1e6 / took.Seconds(), string(reply), err
		}
	}
}
