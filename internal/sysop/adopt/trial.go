package adopt

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/sysop/smoke"
)

// searchLimit is when no new set-up is begun.
const searchLimit = 30 * time.Second

// Trial says how a game's set-ups are tried.
type Trial struct {
	// Model gives the launch of a door for the test caller.
	Model   func(*manifest.Manifest) (*door.Launch, error)
	Isolate bool
	Say     func(step string)
	Fixed   Fixed
}

// Fixed is what the sysop has settled. A nil field is left to the trial.
type Fixed struct {
	Args     *[]string
	Dropfile *manifest.Format
	Encoding *manifest.Encoding
}

// Verdict is what trying a game showed.
type Verdict struct {
	// Setup is the best that was found, also if it does not work.
	Setup Setup
	// Tried says of each set-up, in order, how it went.
	Tried []string
	// Faults is empty if the door is ready.
	Faults []smoke.Finding
	// LocalMode is set if callers would be taken for the sysop at the keyboard.
	LocalMode           bool
	Read, Named, Echoed bool
	// Words are the last that the game showed or logged.
	Words []string
}

// Ready reports whether the game worked for a caller.
func (v Verdict) Ready() bool { return len(v.Faults) == 0 }

type trial struct {
	Trial
	ctx      context.Context
	game     *Game
	door     Door
	deadline time.Time
	begun    atomic.Int32
	log      []string

	nearest     *attempt // of those that failed
	nearestRank int
}

// Try runs likely set-ups of each program on scratch copies until one works.
func (g *Game) Try(ctx context.Context, d Door, programs []Program, o Trial) (Verdict, error) {
	t := &trial{Trial: o, ctx: ctx, game: g, door: d, deadline: time.Now().Add(searchLimit)}
	var best *attempt
	for _, p := range programs {
		if t.late() {
			break
		}
		found, err := t.search(p)
		if err != nil {
			return Verdict{}, err
		}
		if best == nil || found != nil && found.reads() {
			best = found
		}
		// A program that reads no dropfile may be only a tool, beside a game that does.
		if best != nil && (best.reads() || len(namedDropfiles(g.gather(docName()))) == 0) {
			break
		}
	}
	if best == nil {
		return t.failure(), nil
	}
	best, err := t.tryRaw(best)
	if err != nil {
		return Verdict{}, err
	}
	v := t.verdict(best)
	v.Setup.Nodes, v.Setup.NodesReason, err = t.nodesFor(best)
	return v, errors.Join(err, ctx.Err())
}

func (t *trial) late() bool { return t.nearest != nil && time.Now().After(t.deadline) }

func (t *trial) verdict(a *attempt) Verdict {
	const mostWords = 8
	// The folder that the game is in until it is installed means nothing to the sysop.
	within := strings.NewReplacer(t.game.here()+"/", "", t.game.here(), ".")
	words := a.Words()
	for i := range words {
		words[i] = within.Replace(words[i])
	}
	for i := range a.faults {
		a.faults[i].Problem = within.Replace(a.faults[i].Problem)
	}
	v := Verdict{
		Setup: a.Setup, Tried: t.log, Faults: a.faults, LocalMode: a.LocalMode() != "",
		Read: a.reads(), Named: a.Named(), Echoed: a.Echoed(), Words: words[max(0, len(words)-mostWords):],
	}
	if t.Fixed.Encoding == nil {
		guess := a.Setup.Encoding
		if v.Read && a.Program.Kind == Native { // its kit may be a library, so that the program itself names no dropfile
			guess = likelyEncoding(Native, true, t.game.code(a.Program), t.game.gather(artName()))
		}
		v.Setup.Encoding = cmp.Or(a.Visit.Encoding(), guess)
	}
	return v
}

func (t *trial) failure() Verdict {
	v := t.verdict(t.nearest)
	if v.Ready() {
		v.Faults = []smoke.Finding{{Code: "dropfile", Fault: true, Problem: "it talks, but reads none of the dropfiles that it names, so it would not know who is calling"}}
	}
	v.Faults = v.Faults[:1] // the rest follow from it
	if v.Setup.Dropfile != "" {
		v.Setup.Nodes = 1 // with a copy of the dropfile in its folder, it has the best chance once it is set up
	}
	return v
}

// remember keeps the attempt that came nearest, and of equals the first.
func (t *trial) remember(a *attempt, scout bool) {
	t.log = append(t.log, a.describe(scout))
	rank := 1
	switch {
	case a.LocalMode() != "":
		rank = 0
	case a.reads() && scout: // it was cut short
		return
	case a.reads() && !a.Socket:
		rank = 3
	case a.reads() && len(a.Shown()) > 0:
		rank = 2
	}
	// With equal ranks a set-up that has been mended since says more.
	mended := t.nearest != nil && a.Program == t.nearest.Program && (len(a.Libraries) > len(t.nearest.Libraries) || len(a.empty) == 0 && len(a.Added()) > len(t.nearest.Added()))
	// So does an error, beside a run with no arguments that only said how to run the program.
	clearer := t.nearest != nil && len(t.nearest.Args) == 0 && a.stopsAtError() && !t.nearest.stopsAtError()
	if t.nearest == nil || rank > t.nearestRank || rank == t.nearestRank && (mended || clearer) {
		t.nearest, t.nearestRank = a, rank
	}
}

func (a *attempt) stopsAtError() bool {
	return slices.ContainsFunc(a.faults, func(f smoke.Finding) bool { return f.Code == "error" })
}

// tryRaw gives a, or its like on a raw terminal if that goes better.
func (t *trial) tryRaw(a *attempt) (*attempt, error) {
	if !a.MayNeedRaw() {
		return a, nil
	}
	s := a.Setup
	s.Raw = true
	raw, err := t.try(s, a.usage, false)
	if err == nil && raw.works() && a.BetterRaw(raw.Visit) {
		return raw, nil
	}
	return a, err
}
