package doctor

import (
	"fmt"

	"lintel/internal/config/manifest"
	"lintel/internal/door"
)

const (
	// ServerDescriptors is set aside for the listener, the database and the like.
	ServerDescriptors = 64
	// These follow from the share of a core that a polling door takes; see docs/contributors/performance.md.
	dosboxCallersPerCore  = 14
	builtinCallersPerCore = 140
)

// limit is one of the machine's bounds. Its zero value is none, or none known.
type limit struct {
	n    uint64
	name string
	// raise says how to make it %d.
	raise string
}

// machine is what bounds the number of callers.
type machine struct {
	ptys, descriptors, tasks limit
	ptyReserve               uint64
	cores                    int
}

// Descriptors is how many the server holds for one caller in a door.
func Descriptors(m *manifest.Manifest) uint64 {
	n := uint64(2) // the connection and the run's log
	if m.Record {
		n++
	}
	switch {
	case m.Runtime == manifest.RuntimeNative:
		return n
	case m.Runtime == manifest.RuntimeRemote:
		return n + 1
	case m.Runtime == manifest.RuntimeDOS, m.IO == manifest.Socket, m.PTY:
		n += 2 // a socket and the log's pipe, or both ends of a PTY
	default:
		n += 4 // both ends of stdin, stdout and stderr
	}
	return n + 1 // one by which its end is awaited
}

// tasks is the least number of processes that one caller in a door has.
func (e *facts) tasks(m *manifest.Manifest) uint64 {
	switch {
	case m.Runtime.InServer():
		return 0
	case e.isolated(m):
		return 3 // bubblewrap has two
	}
	return 1
}

// most is the greatest cost of a caller in any door, and at least that of a plain one on a PTY.
func (e *facts) most(cost func(*manifest.Manifest) uint64) uint64 {
	n := cost(&manifest.Manifest{Runtime: manifest.RuntimeExternal, PTY: true})
	for _, m := range e.doors {
		n = max(n, cost(m))
	}
	return n
}

// room compares limits.callers with how many fit in l, at each a caller and with reserved set aside.
func (e *facts) room(l limit, reserved, each uint64) []Finding {
	if l.n == 0 {
		return nil
	}
	fit, want := (l.n-min(l.n, reserved))/each, uint64(e.settings.Limits.Callers)
	room := fmt.Sprintf("%s is %d: room for %d callers, at %d each", l.name, l.n, fit, each)
	lower := fmt.Sprintf("set limits.callers to at most %d in lintel.json", max(fit, 1))
	switch {
	case want == 0:
		return found(Warning, lower+"; for more, "+fmt.Sprintf(l.raise, 2*l.n), "%s, but limits.callers is 0, no limit", room)
	case want > fit:
		return found(Warning, fmt.Sprintf(l.raise, want*each+reserved)+"; or "+lower, "%s, but limits.callers is %d", room, want)
	}
	return ok("%s", room)
}

func checkPTYs(e *facts) []Finding { return e.room(e.machine.ptys, e.machine.ptyReserve, 1) }

func checkDescriptors(e *facts) []Finding {
	return e.room(e.machine.descriptors, ServerDescriptors, e.most(Descriptors))
}

func checkProcesses(e *facts) []Finding {
	const serverThreads = 64
	return e.room(e.machine.tasks, serverThreads, e.most(e.tasks))
}

func dosCallersPerCore(m *manifest.Manifest) (callers int, how string) {
	switch {
	case door.RunsOn(m, manifest.EngineBuiltin):
		return builtinCallersPerCore, "on the built-in DOS"
	case m.DOS.Cycles == "max":
		return 1, "with a DOSBox at cycles max"
	}
	return dosboxCallersPerCore, "with a DOSBox at the default speed"
}

func checkProcessor(e *facts) (findings []Finding) {
	for _, m := range e.doors {
		if !isDOS(m) {
			continue
		}
		perCore, how := dosCallersPerCore(m)
		fit := e.machine.cores * perCore
		if m.MaxNodes > 0 && m.MaxNodes <= fit {
			continue
		}
		nodes := "any number of"
		if m.MaxNodes > 0 {
			nodes = fmt.Sprint(m.MaxNodes)
		}
		findings = append(findings, found(Note, fmt.Sprintf(`set "max_nodes" to at most %d in %s`, fit, m.File),
			"%s admits %s callers, each %s, and %d cores carry about %d", m.Slug, nodes, how, e.machine.cores, fit)...)
	}
	if e.slugs(isDOS) == "" {
		return nil
	}
	return orElse(findings, "%d cores carry about %d callers on the built-in DOS or %d on DOSBox, and no door's max_nodes is higher",
		e.machine.cores, e.machine.cores*builtinCallersPerCore, e.machine.cores*dosboxCallersPerCore)
}
