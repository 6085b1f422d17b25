package bench

import (
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

const keyInterval = 200 * time.Millisecond

// counter counts what is written to it.
type counter struct{ atomic.Int64 }

func (c *counter) Write(p []byte) (int, error) {
	c.Add(int64(len(p)))
	return len(p), nil
}

// drain reads the calls' output until they end, and counts it and the ends.
func drain(cs calls) (bytes *counter, ended *atomic.Int64) {
	bytes, ended = new(counter), new(atomic.Int64)
	for _, c := range cs {
		go func() {
			_, _ = io.Copy(bytes, c.out)
			ended.Add(1)
		}()
	}
	return bytes, ended
}

// crowd measures the whole crowd and, to show where a machine's limit lies, parts of it.
func (b *bench) crowd() error {
	for _, n := range []int{b.Crowd / 4, b.Crowd / 2, b.Crowd} {
		if err := b.typeAmidFloods(n); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) typeAmidFloods(n int) error {
	defer b.stopServers()
	s, err := b.startLintel(b.Usual)
	if err != nil {
		return err
	}
	typists, err := b.gather(s, n, "echo", ownKey)
	if err != nil {
		return err
	}
	defer typists.close()
	floods, err := b.gather(s, b.Floods, "flood", func(i int) int { return ownKey(b.Crowd + i) })
	if err != nil {
		return err
	}
	defer floods.close()
	flooded, dropped := drain(floods)

	runtime.GC() // so that the client's own collector rests meanwhile
	began, floodedBefore := time.Now(), flooded.Load()
	machineBefore := machineTimes()
	cpuBefore, cpuErr := s.cpu()
	all, lost := b.typeSteadily(typists)
	cpu, _ := s.cpu()
	busy, stolen := machineTimes().since(machineBefore)
	floodSpeed := float64(flooded.Load()-floodedBefore) / 1e6 / time.Since(began).Seconds()
	threads, err := procNumber(s.cmd.Process.Pid, "status", "Threads:")
	if err = errors.Join(err, cpuErr); err != nil || len(all) == 0 {
		return errors.Join(errors.New("no figures for the crowd"), err)
	}
	name := fmt.Sprint(n, " typing: ")
	b.report(name+"calls dropped", float64(dropped.Load()+lost), target{})
	b.report(name+"echo median, ms", median(all), target{})
	b.report(name+"echo p99, ms", quantile(all, 0.99), target{atMost: 20})
	b.report(fmt.Sprint(name, b.Floods, " floods together, MB/s"), floodSpeed, target{})
	b.report(name+"the server's threads", threads, target{})
	b.report(name+"the server's % of a core", 100*(cpu-cpuBefore).Seconds()/b.Spell.Seconds(), target{})
	b.report(name+"% of the machine busy", busy, target{})
	b.report(name+"% stolen by its host", stolen, target{})
	return nil
}

// typeSteadily has each caller press keys for a spell, and times their echoes.
func (b *bench) typeSteadily(typists calls) (millisTaken []float64, lost int64) {
	n, began := len(typists), time.Now()
	var dropped atomic.Int64
	echoes := make([][]float64, n)
	var typing sync.WaitGroup
	for i, c := range typists {
		typing.Go(func() {
			// A key is timed from when it was due, so a stall counts against every key that it delays.
			for due := began.Add(keyInterval * time.Duration(i) / time.Duration(n)); due.Sub(began) < b.Spell; due = due.Add(keyInterval) {
				time.Sleep(time.Until(due))
				if _, err := c.echo(); err != nil {
					dropped.Add(1)
					return
				}
				echoes[i] = append(echoes[i], millis(time.Since(due)))
			}
		})
	}
	typing.Wait()
	return slices.Concat(echoes...), dropped.Load()
}

// cpuDuring gives the processor time that a server has while work runs.
func cpuDuring(s *server, work func() error) (time.Duration, error) {
	before, beforeErr := s.cpu()
	err := work()
	after, afterErr := s.cpu()
	return after - before, errors.Join(beforeErr, err, afterErr)
}

// eachWaits is how much each caller in the lobby adds to the time between two rounds of comings and goings.
const eachWaits = 100 * time.Millisecond

// awaitRound waits until lobbies that have just been filled, and whose output sent counts, have been shown each other.
func (b *bench) awaitRound(sent *counter) {
	b.pause(b.Settle)
	for began, before := time.Now(), sent.Load(); sent.Load() == before && time.Since(began) < time.Duration(b.Crowd)*eachWaits && b.ctx.Err() == nil; {
		b.pause(eachWaits)
	}
	b.pause(2 * b.Settle)
}

// rest fills the lobby, and measures what that costs with nobody coming, and with a caller every two seconds.
func (b *bench) rest() error {
	s, err := b.startLintel(b.Usual)
	if err != nil {
		return err
	}
	resting, err := b.gather(s, b.Crowd, "", ownKey)
	if err != nil {
		return err
	}
	defer resting.close()
	sent, ended := drain(resting)
	round := time.Duration(b.Crowd) * eachWaits
	b.awaitRound(sent)
	idle, idleErr := cpuDuring(s, func() error { b.pause(b.Spell); return nil })
	began := time.Now()
	busy, err := cpuDuring(s, func() error {
		// The first arrival starts a round at once, so this spans one round and its pause.
		for time.Since(began) < round-b.Settle {
			c, err := b.enter(s, 0, "")
			if c.close(); err != nil {
				return err
			}
			b.pause(min(2*time.Second, round))
		}
		return nil
	})
	if n := ended.Load(); n > 0 {
		err = fmt.Errorf("%d resting calls ended", n)
	}
	if err := errors.Join(idleErr, err); err != nil {
		return err
	}
	name := fmt.Sprint(b.Crowd, " resting: % of a core")
	b.report(name, 100*idle.Seconds()/b.Spell.Seconds(), target{atMost: 2})
	b.report(name+" amid arrivals", 100*busy.Seconds()/time.Since(began).Seconds(), target{})
	return nil
}

// stored compares a board that has ten times the usual load with a usual one.
func (b *bench) stored() error {
	usual, err := b.startLintel(b.Usual)
	if err != nil {
		return err
	}
	large, err := b.startLintel(Load{10 * b.Usual.Manifests, 10 * b.Usual.Accounts, 10 * b.Usual.Records})
	if err != nil {
		return err
	}
	for _, step := range []struct {
		name         string
		before, work func(*call) error // a nil before times the connection too
	}{
		{"log-in", nil, func(c *call) error { return errors.Join(c.begin(""), c.await(welcomeShown)) }},
		{
			"the lobby", func(c *call) error { return errors.Join(c.begin(""), c.await(welcomeShown)) },
			func(c *call) error { return c.press("\r", lobbyShown) },
		},
		{"launch", func(*call) error { return nil }, func(c *call) error { return errors.Join(c.begin("hello"), c.await(">")) }},
	} {
		side := func(s *server) func() ([]float64, error) {
			n := 0
			return repeat(b.Connects, func() (time.Duration, error) {
				b.pause(betweenCalls)
				n++
				began := time.Now()
				c, err := b.dial(s, n%len(b.keys))
				defer c.close()
				if err == nil && step.before != nil {
					err = step.before(c)
					b.pause(time.Millisecond)
					began = time.Now()
				}
				if err == nil {
					err = step.work(c)
				}
				return time.Since(began), err
			})
		}
		took, err := b.alternate(side(large), side(usual))
		if err != nil {
			return err
		}
		b.compare("ten times the load: "+step.name, "ms", median(took[0]), median(took[1]), target{atMost: 1.5})
	}
	return nil
}
