// Package bench measures Lintel against OpenSSH running the same door, and its
// own DOS against DOSBox, with one client, in alternating rounds on loopback.
package bench

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"time"
)

// DefaultCipher is the first that Go's client offers.
const DefaultCipher = "aes128-gcm@openssh.com"

// timeLimit ends a run that has hung.
const timeLimit = 20 * time.Minute

// Size says how much is measured.
type Size struct {
	Rounds, Connects, Keys int // connects and keys in each round
	ArtBytes               int
	Held, HeldInDOS        int // callers whose memory is measured
	Crowd, Floods          int
	Spell, Settle          time.Duration // the length of a load, and the pause before memory or rest is measured
	Usual                  Load
}

// Load is how much a board has stored.
type Load struct{ Manifests, Accounts, Records int }

// The sizes.
var (
	Full = Size{
		Rounds: 9, Connects: 11, Keys: 1000, ArtBytes: 8 << 20, Held: 200, HeldInDOS: 20, Crowd: 2000, Floods: 10,
		Spell: 20 * time.Second, Settle: 5 * time.Second, Usual: Load{100, 10_000, 100_000},
	}
	Tiny = Size{
		Rounds: 1, Connects: 2, Keys: 10, ArtBytes: 64 << 10, Held: 3, HeldInDOS: 1, Crowd: 5, Floods: 1,
		Spell: 500 * time.Millisecond, Usual: Load{3, 10, 10},
	}
)

// Options say what to run.
type Options struct {
	Size
	Only   []string // of Parts; nil for all
	Cipher string
	Lintel string // the binary; it is built if this is empty
	Out    io.Writer
}

var parts = []struct {
	name string
	run  func(*bench) error
}{
	{"connect", (*bench).connect}, {"echo", (*bench).echo}, {"art", (*bench).art}, {"memory", (*bench).memory},
	{"ways", (*bench).ways}, {"decoder", (*bench).decoder}, {"crowd", (*bench).crowd}, {"rest", (*bench).rest}, {"wall", (*bench).wall}, {"stored", (*bench).stored},
	{"dos", (*bench).dos},
}

// Parts names the measurements.
func Parts() (names []string) {
	for _, p := range parts {
		names = append(names, p.name)
	}
	return names
}

type bench struct {
	Options
	ctx     context.Context
	dir     string
	keys    keys
	running []*server
}

// Run prints a line for each measure. It fails if one cannot be taken, and never for a missed target.
func Run(ctx context.Context, o Options) (err error) {
	for _, name := range o.Only {
		if !slices.Contains(Parts(), name) {
			return fmt.Errorf("there is no part %q; write some of %v", name, Parts())
		}
	}
	ctx, cancel := context.WithTimeout(ctx, timeLimit)
	defer cancel()
	b := &bench{Options: o, ctx: ctx}
	if b.dir, err = os.MkdirTemp("", "lintel-bench-"); err != nil {
		return err
	}
	defer os.RemoveAll(b.dir)
	if err := b.prepare(); err != nil {
		return err
	}
	fmt.Fprintf(b.Out, "%d cores, %s, %s\n%-44s %12s %12s %9s  %s\n", runtime.NumCPU(), runtime.Version(), o.Cipher,
		"measure", "Lintel", "baseline", "ratio", "target")
	for _, p := range parts {
		if o.Only != nil && !slices.Contains(o.Only, p.name) {
			continue
		}
		err := p.run(b)
		if b.stopServers(); err != nil {
			return fmt.Errorf("%s: %w", p.name, errors.Join(err, ctx.Err()))
		}
	}
	return nil
}

func (b *bench) path(name ...string) string {
	return filepath.Join(append([]string{b.dir}, name...)...)
}

func (b *bench) prepare() error {
	if b.Lintel == "" {
		b.Lintel = b.path("lintel")
		build := exec.CommandContext(b.ctx, "go", "build", "-o", b.Lintel, "lintel/cmd/lintel")
		build.Env = append(os.Environ(), "CGO_ENABLED=0")
		if out, err := build.CombinedOutput(); err != nil {
			return fmt.Errorf("cannot build lintel; run this in its checkout: %w\n%s", err, out)
		}
	}
	return errors.Join(
		os.Chmod(b.dir, 0o755), b.makeKeys(),
		os.WriteFile(b.path("art"), makeArt(b.ArtBytes), 0o644),
		os.WriteFile(b.path("door.sh"), fmt.Appendf(nil, doorScript, b.path("art")), 0o644),
	)
}

// doorScript is every door, for both servers. OpenSSH's ForceCommand needs iconv where Lintel transcodes.
const doorScript = `art='%s'
case ${1:-$SSH_ORIGINAL_COMMAND} in
hello) printf '>'; exec cat ;;
echo | resume) stty raw -echo; printf '>'; exec cat ;;
art | art-bbs) printf '>'; read mode; stty $mode; printf '>'; read go; exec cat "$art" ;;
art-iconv) printf '>'; read mode; stty $mode; printf '>'; read go; cat "$art" | iconv -f CP437 -t UTF-8 ;;
flood) printf '>'; while cat "$art"; do :; done ;;
esac
`

func quantile(samples []float64, q float64) float64 {
	sorted := slices.Sorted(slices.Values(samples))
	return sorted[int(q*float64(len(sorted)-1)+0.5)]
}

func median(samples []float64) float64 { return quantile(samples, 0.5) }

func millis(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }

// alternate takes samples from each side in turn, starting each round with the next side.
func (b *bench) alternate(sides ...func() ([]float64, error)) ([][]float64, error) {
	samples := make([][]float64, len(sides))
	for round := range b.Rounds {
		for i := range sides {
			side := (round + i) % len(sides)
			got, err := sides[side]()
			if err != nil {
				return nil, err
			}
			samples[side] = append(samples[side], got...)
		}
	}
	return samples, nil
}

// target is a bound on a ratio or a value. The zero value is none.
type target struct{ atMost, atLeast float64 }

func (t target) judge(v float64) string {
	verdict := "met"
	if t.atMost > 0 && v > t.atMost || v < t.atLeast {
		verdict = "MISSED"
	}
	switch {
	case t.atMost > 0:
		return fmt.Sprintf("at most %g: %s", t.atMost, verdict)
	case t.atLeast > 0:
		return fmt.Sprintf("at least %g: %s", t.atLeast, verdict)
	}
	return ""
}

func (b *bench) compare(measure, unit string, ours, theirs float64, t target) {
	fmt.Fprintf(b.Out, "%-44s %12.3f %12.3f %9.3f  %s\n", measure+", "+unit, ours, theirs, ours/theirs, t.judge(ours/theirs))
}

func (b *bench) report(measure string, value float64, t target) {
	fmt.Fprintf(b.Out, "%-44s %12.3f %12s %9s  %s\n", measure, value, "", "", t.judge(value))
}

func (b *bench) pause(d time.Duration) {
	select {
	case <-time.After(d):
	case <-b.ctx.Done():
	}
}
