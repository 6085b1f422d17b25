package smoke

import (
	"fmt"

	"lintel/internal/audit"
)

// These rules judge how a door ends.

func (v *Visit) status() string {
	status := fmt.Sprintf("with status %d", v.result.Status)
	if v.result.Cause != "" {
		status += " (" + v.result.Cause + ")"
	}
	return status
}

// lastWords quotes the last line that the caller saw, unless another finding quotes a complaint.
func (e *evidence) lastWords() string {
	if len(e.shown) == 0 || e.said(complains) != "" {
		return ""
	}
	return "; its last words were " + quote(e.shown[len(e.shown)-1])
}

func exitAtOnce(e *evidence) *Finding {
	if e.call == nil || !e.failed() {
		return nil
	}
	hint := ""
	if !e.door.PTY && !hasCarrier(e.door) && !e.door.Runtime.InServer() {
		hint = "a program that needs a terminal needs " + e.set("pty=true")
	}
	return fault("it exited at once, "+e.last().status()+", before any key was pressed"+e.lastWords(), hint)
}

func crashed(e *evidence) *Finding {
	if !e.itself || e.result.Outcome != audit.Crashed {
		return nil
	}
	return fault("it crashed after a key was pressed, "+e.status()+e.lastWords(), "")
}

func hangUp(e *evidence) *Finding {
	switch by := e.endedBy(); {
	case by == byKILL:
		return fault("it ignores a hang-up and had to be killed, so it cannot save", "make it save and exit on SIGHUP; a wrapper script should start the game with exec")
	case hasCarrier(e.door) && (by == byHUP || by == byTERM):
		return warning("it does not notice a dropped carrier, so it may lose a game", "turn on carrier detection in its set-up, or make it exit when its socket closes")
	case by == byTERM:
		return warning("it ignores SIGHUP, which holds its node for longer", "make it save and exit on SIGHUP; a wrapper script should start the game with exec")
	}
	return nil
}

func strays(e *evidence) *Finding {
	if e.ending == nil || len(e.ending.strays) == 0 {
		return nil
	}
	return warning("it left processes behind, which Lintel ended", "start the game with exec, not with & or nohup; run a lasting server as a service of its own")
}
