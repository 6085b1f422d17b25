package adopt

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"lintel/internal/config/manifest"
	"lintel/internal/sysop/lazy"
	"lintel/internal/sysop/probe"
	"lintel/internal/sysop/smoke"
)

const (
	// severalNodes is what a game gets that has served two callers at once.
	severalNodes = 8
	secondHandle = "Marwick"
)

var multiNode = lazy.Regexp(`(?i)multi.?(node|line|user)|\bnode ?(#|number|2)|(each|every|per|several|multiple) nodes?`)

// nodesFor says how many callers may play at once by a set-up that works for one, and why.
func (t *trial) nodesFor(a *attempt) (nodes int, why string, err error) {
	d := t.door
	d.Setup = a.Setup
	switch engine := t.game.engine(d); {
	case a.Dropfile == "":
		return 0, "", nil
	case a.Nodes <= 1 || a.old.shared() || !a.reads():
		return 1, "the game has one place for all callers' dropfiles", nil
	case engine == manifest.EngineDOSBox:
		return 1, "DOSBox cannot lock files between nodes", nil
	// A DOS game for one line runs twice without a word, and damages its files.
	case engine != "" && (!a.usage.has(node) && a.old.dropDir == "" || !multiNode().Match(slices.Concat(t.game.gather(docName()), t.game.code(a.Program)))):
		return 1, "nothing shows that the game was written for several nodes", nil
	}
	t.Say("two callers at once")
	stage, err := t.stage(a.Setup, false)
	if err != nil {
		return 0, "", err
	}
	defer stage.Close()
	first := t.begin(stage, probe.Caller{Handle: smoke.Handle})
	second := t.begin(stage, probe.Caller{Handle: secondHandle, ID: stage.CallerID() + 1, Node: 2})
	var playing sync.WaitGroup
	playing.Go(func() { first.Play(smoke.Screens, smoke.Never) })
	second.Play(smoke.Screens, smoke.Never)
	playing.Wait()
	both := []*attempt{judged(a.Setup, a.usage, first), judged(a.Setup, a.usage, second)}
	for _, caller := range both {
		if why := failsWhereWorked(a, caller); why != "" {
			return 1, "with two callers at once, " + why, nil
		} else if a.Named() && !caller.Named() {
			return 1, "with two callers at once, it did not take the name of each", nil
		}
	}
	return t.lastNode(a)
}

// failsWhereWorked says how a caller fared worse than one alone on node 1, or is "".
func failsWhereWorked(alone, a *attempt) string {
	switch {
	case a.TurnedAway() != "" && alone.TurnedAway() == "":
		return `it said "` + a.TurnedAway() + `"`
	case !a.works():
		return a.faults[0].Problem
	case !a.reads() && len(a.Shown()) > 0:
		return `it got no further than "` + a.Shown()[len(a.Shown())-1] + `"`
	case !a.reads():
		return "it did not read a caller's dropfile"
	}
	return ""
}

// lastNode tries each further node, since a game may have been set up for only a few.
func (t *trial) lastNode(a *attempt) (last int, why string, err error) {
	const first = 3
	t.Say("further nodes")
	whys, errs := make([]string, severalNodes+1), make([]error, severalNodes+1)
	var calls sync.WaitGroup
	for n := first; n <= severalNodes; n++ {
		calls.Go(func() {
			var stage *probe.Stage
			if stage, errs[n] = t.stage(a.Setup, false); errs[n] == nil {
				v := t.begin(stage, probe.Caller{Handle: smoke.Handle, Node: n})
				v.Play(1, smoke.Never)
				whys[n], errs[n] = failsWhereWorked(a, judged(a.Setup, a.usage, v)), stage.Close()
			}
		})
	}
	calls.Wait()
	if n := slices.IndexFunc(whys, func(why string) bool { return why != "" }); n >= 0 {
		return n - 1, fmt.Sprintf("two callers at once were tried, and on node %d %s", n, whys[n]), errors.Join(errs...)
	}
	return severalNodes, "two callers at once were tried, and each node", errors.Join(errs...)
}
