package adopt

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"lintel/internal/config/manifest"
	"lintel/internal/door/dos/trace"
	"lintel/internal/sysop/probe"
	"lintel/internal/sysop/smoke"
)

const (
	// severalNodes is what a game gets that has served two callers at once.
	severalNodes = 8
	secondHandle = "Marwick"
)

var multiNode = regexp.MustCompile(`(?i)multi.?(node|line|user)|\bnode ?(#|number|2)|(each|every|per|several|multiple) nodes?`)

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
	case engine != "" && (!a.usage.has(node) && a.old.dropDir == "" || !multiNode.Match(slices.Concat(t.game.gather(docName), t.game.code(a.Program)))):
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
		if why := failsBeside(a, caller); why != "" {
			return 1, "with two callers at once, " + why, nil
		}
	}
	if last, name := t.lastNodeFile(a.Program, both[0], both[1]); name != "" {
		return last, fmt.Sprintf("two callers at once were tried; each node needs a file like %s", name), nil
	}
	return severalNodes, "two callers at once were tried", nil
}

// failsBeside says how a caller who had company fared worse than one alone, or is "".
func failsBeside(alone, a *attempt) string {
	switch {
	case a.TurnedAway() != "" && alone.TurnedAway() == "":
		return `it said "` + a.TurnedAway() + `"`
	case !a.works():
		return a.faults[0].Problem
	case !a.reads():
		return "it did not read a caller's dropfile"
	case alone.Named() && !a.Named():
		return "it did not take a caller's name"
	}
	return ""
}

// lastNodeFile finds a file that each node read one of its own of, and how many nodes have theirs.
func (t *trial) lastNodeFile(p Program, first, second *attempt) (last int, example string) {
	last, dir := severalNodes, t.game.dosDir(p)
	for _, event := range first.Result().Trace {
		name := event.Name[strings.LastIndex(event.Name, `\`)+1:]
		own := func(n int) string { return strings.Replace(name, "1", strconv.Itoa(n), 1) }
		if event.Kind != trace.Opened || own(2) == name || !hasPath(dir, name) ||
			!slices.ContainsFunc(second.Result().Trace, func(e trace.Event) bool { return e.Kind == trace.Opened && strings.HasSuffix(e.Name, `\`+own(2)) }) {
			continue
		}
		n := 2
		for n < last && hasPath(dir, own(n+1)) {
			n++
		}
		last, example = n, name
	}
	return last, example
}
