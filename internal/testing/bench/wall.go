package bench

import (
	"errors"
	"fmt"
	"io"
	"sync"
	"time"
)

const wallPlayers = 20

// wall times players' keys beside a full lobby: at rest, and while a line on the wall goes out to it.
func (b *bench) wall() error {
	s, err := b.startLintel(b.Usual)
	if err != nil {
		return err
	}
	players, err := b.gather(s, min(wallPlayers, b.Crowd), "echo", ownKey)
	if err != nil {
		return err
	}
	defer players.close()
	resting, err := b.gather(s, b.Crowd, "", ownKey)
	if err != nil {
		return err
	}
	defer resting.close()
	const line = "Zebras" // nothing else on the screen has a Z
	reached, errs := make([]time.Time, len(resting)), make([]error, len(resting))
	var reading sync.WaitGroup
	sent := new(counter)
	for i, c := range resting {
		c.out = io.TeeReader(c.out, sent)
		reading.Go(func() {
			errs[i], reached[i] = c.await(line[:1]), time.Now()
			go func() { _, _ = io.Copy(io.Discard, c.out) }()
		})
	}
	b.awaitRound(sent)
	quiet, lostQuiet := b.typeSteadily(players)

	writer, err := b.dial(s, 0)
	if err != nil {
		return err
	}
	defer writer.close()
	written := time.Now()
	if err := errors.Join(writer.begin("wall "+line), writer.await("on the wall")); err != nil {
		return err
	}
	during, lostDuring := b.typeSteadily(players)
	reading.Wait()
	if err := errors.Join(errs...); err != nil || lostQuiet+lostDuring > 0 {
		return errors.Join(errors.New("a call ended"), err)
	}
	var last time.Duration
	for _, at := range reached {
		last = max(last, at.Sub(written))
	}
	name := fmt.Sprint("a line for ", b.Crowd, ": ")
	b.report(name+"seconds until all have it", last.Seconds(), target{})
	b.compare(name+"players' echo median", "ms", median(during), median(quiet), target{})
	b.compare(name+"players' echo p99", "ms", quantile(during, 0.99), quantile(quiet, 0.99), target{})
	return nil
}
