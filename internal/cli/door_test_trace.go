package cli

import (
	"fmt"
	"io"

	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/door/dos/trace"
)

// checkTraceable says why a door has no trace.
func checkTraceable(m *manifest.Manifest) error {
	switch {
	case m.Runtime != manifest.RuntimeDOS:
		return fmt.Errorf("%s is no DOS door, and only the built-in DOS can say what a program did; leave out --trace", m.Slug)
	case door.RunsOn(m, manifest.EngineDOSBox):
		return fmt.Errorf(`%s runs on DOSBox, which cannot say what a program did; leave out --trace, or set "engine": "builtin" in "dos" in %s`, m.Slug, m.File)
	}
	return nil
}

func printTrace(w io.Writer, events []trace.Event) {
	if len(events) == 0 {
		fmt.Fprintln(w, "The trace is empty.")
		return
	}
	fmt.Fprintln(w, "What the program did:")
	for _, event := range events {
		fmt.Fprintln(w, " ", event)
	}
}
