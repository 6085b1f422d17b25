package adopt

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/door/dropfile"
	"lintel/internal/sysop/probe"
	"lintel/internal/sysop/smoke"
)

const (
	// patience is how long a game that is at work may take to show text.
	patience = 15 * time.Second
	// hopeless is how long it may sit idle before it has read a dropfile. DOSBox has first to start, unseen.
	hopeless, hopelessInDOSBox = 1200 * time.Millisecond, 5 * time.Second
	// scoutScreens is how far a game is followed to see whether it reads a dropfile.
	scoutScreens = 3
	// together is how many copies of a game run at once. Most of the time they wait.
	together = 4
)

// attempt is one set-up, and what a test caller saw of it.
type attempt struct {
	Setup
	usage usage
	*smoke.Visit
	faults []smoke.Finding
	made   []string // the empty files that the game made
}

// works ignores the encoding, which is settled by what was seen.
func (a *attempt) works() bool { return len(a.faults) == 0 }

func (a *attempt) reads() bool { return len(a.Read()) > 0 }

// describe says in a line what was tried and how it went.
func (a *attempt) describe(scout bool) string {
	given, outcome := "no dropfile", "it works"
	switch {
	case scout:
		given = "every dropfile"
	case a.Dropfile != "":
		given = dropfile.Name(a.Dropfile)
	}
	if a.Socket {
		given += " and a socket"
	}
	if a.Nodes == 1 {
		given += ", also in its own folder"
	}
	switch {
	case scout && a.reads():
		outcome = "it reads " + dropfile.Name(a.Read()[0])
	case !a.works():
		outcome = a.faults[0].Problem
	case a.Dropfile != "" && !a.reads():
		outcome = "it talks, but reads no dropfile"
	}
	return fmt.Sprintf("%s, with %s: %s", strings.Join(a.Command(), " "), given, outcome)
}

// stage makes a copy of the game that runs by s. A scout's has every dropfile.
func (t *trial) stage(s Setup, scout bool) (*probe.Stage, error) {
	d := t.door
	d.Setup, d.old = s, oldPaths{} // they are made in the copy
	plan, err := t.game.plan(d, t.Trial)
	if err != nil {
		return nil, err
	}
	if m := plan.Manifest; scout && t.Fixed.Dropfile == nil {
		for _, format := range formatOrder {
			if format != s.Dropfile {
				m.Dropfiles = append(m.Dropfiles, manifest.PlainDropfile(format))
			}
		}
	}
	stage, err := probe.OnCopy(plan)
	if err != nil {
		return nil, err
	}
	if err := s.addTo(stage.Dir()); err != nil {
		return nil, errors.Join(err, stage.Close())
	}
	if m := stage.Door(); s.old.dropDir != "" {
		m.Command, m.Args = wrapper, []string{node}
	}
	return stage, nil
}

// plan gives the launch of d where its files are now, confined wherever that is possible.
func (g *Game) plan(d Door, t Trial) (*door.Launch, error) {
	if d.Sandbox = manifest.SandboxNone; t.Isolate {
		d.Sandbox = manifest.SandboxIsolated
	}
	m, err := g.draft(d, g.here()).Parse(g.Home, g.Manifest)
	if err != nil {
		return nil, err
	}
	return t.Model(m)
}

func (t *trial) begin(stage *probe.Stage, who probe.Caller) *smoke.Visit {
	limit := hopeless
	if door.RunsOn(stage.Door(), manifest.EngineDOSBox) {
		limit = hopelessInDOSBox
	}
	v := smoke.Begin(t.ctx, stage, who)
	v.AwaitText(patience, limit)
	return v
}

func judged(s Setup, u usage, v *smoke.Visit) *attempt {
	v.Kill()
	return &attempt{Setup: s, usage: u, Visit: v, faults: slices.DeleteFunc(v.Findings(), func(f smoke.Finding) bool { return !f.Fault || f.Code == "encoding" })}
}

// try calls a copy of the game. A scout leaves as soon as a dropfile is read.
func (t *trial) try(s Setup, u usage, scout bool) (*attempt, error) {
	t.Say(fmt.Sprintf("%s, set-up %d", strings.Join(s.Command(), " "), t.begun.Add(1)))
	stage, err := t.stage(s, scout)
	if err != nil {
		return nil, err
	}
	v := t.begin(stage, probe.Caller{Handle: smoke.Handle})
	if scout {
		v.Play(scoutScreens, func() bool { return len(v.Read()) > 0 })
	} else {
		v.Play(smoke.Screens, smoke.Never)
	}
	a := judged(s, u, v)
	a.made = newEmptyFiles(stage.Dir(), t.game.workingDir(s.Program))
	return a, stage.Close()
}

// tryAll tries set-ups side by side, and gives the attempts in their order.
func (t *trial) tryAll(next []attempt, scout bool) ([]*attempt, error) {
	done, errs := make([]*attempt, len(next)), make([]error, len(next))
	var calls sync.WaitGroup
	for i, a := range next {
		calls.Go(func() { done[i], errs[i] = t.try(a.Setup, a.usage, scout) })
	}
	calls.Wait()
	for _, err := range errs {
		if err != nil {
			return nil, err
		}
	}
	if err := t.ctx.Err(); err != nil { // the calls were cut short, and show nothing
		return nil, err
	}
	for _, a := range done {
		t.remember(a, scout)
	}
	return done, nil
}
