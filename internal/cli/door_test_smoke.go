package cli

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"lintel/internal/config/manifest"
	"lintel/internal/sysop/smoke"
)

// printSmoke prints a report, and fails if it has a fault.
func (a *app) printSmoke(r smoke.Report, asJSON bool) (err error) {
	if asJSON {
		err = printJSON(a.out, r)
	} else {
		a.printSmokeText(r)
	}
	if err == nil && !r.OK {
		return exitStatus(1)
	}
	return err
}

func (a *app) printSmokeText(r smoke.Report) {
	fact := func(name, value string, more ...string) {
		fmt.Fprintf(a.out, "%-15s%s\n", name, value)
		for _, line := range more {
			fmt.Fprintln(a.out, "  |", line)
		}
	}
	if r.Started {
		if r.FirstMS == nil {
			fact("First output", "none")
		} else {
			fact("First output", fmt.Sprintf("after %d ms; %s in all", *r.FirstMS, plural(r.Bytes, "byte")), r.FirstOutput...)
			fact("Encoding", fmt.Sprintf("looks like %s; declared %s", r.Likely, r.Declared))
		}
		if r.Read != nil {
			fact("Dropfile", "read "+cmp.Or(dropfileWords(r.Read), "none"))
		}
		if r.Read != nil || r.Named {
			fact("Caller's name", either(r.Named, "taken", "not seen on its first screens"))
		}
		fact("Echo", either(r.Echoed, "once", "no single echo was seen"))
		if r.EndedBy == smoke.ByItself {
			fact("Hang-up", "not tried: the door had ended")
		} else {
			fact("Hang-up", fmt.Sprintf("ended by %s after %d ms, with status %d", r.EndedBy, r.HangUpMS, *r.ExitStatus))
		}
		if r.Strays == nil {
			fact("Strays", "not checked: that needs Linux")
		} else {
			fact("Strays", cmp.Or(strings.Join(r.Strays, ", "), "none"))
		}
		fact("Sandbox", cmp.Or(r.Sandbox, "none"))
		if len(r.LastScreen) > 0 && !r.OK && !slices.Equal(r.LastScreen, r.FirstOutput) {
			fact("Last screen", "showed", r.LastScreen...)
		}
		if len(r.LogTail) > 0 && len(r.Findings) > 0 {
			fact("Log", "ends with", r.LogTail...)
		}
		if r.Trace != nil {
			printTrace(a.out, r.Trace)
		}
		fmt.Fprintln(a.out)
	}
	faults := printFindings(a.out, r.Findings)
	fmt.Fprintf(a.out, "%s: %s, %s\n", r.Door, plural(faults, "fault"), plural(len(r.Findings)-faults, "warning"))
}

func printFindings(w io.Writer, findings []smoke.Finding) (faults int) {
	for _, f := range findings {
		kind := "warning"
		if f.Fault {
			kind = "fault"
			faults++
		}
		if fmt.Fprintf(w, "%s: %s\n", kind, f.Problem); f.Hint != "" {
			fmt.Fprintf(w, "  hint: %s\n", f.Hint)
		}
	}
	return faults
}

func either(which bool, yes, no string) string {
	if which {
		return yes
	}
	return no
}

func dropfileWords(formats []manifest.Format) string {
	var words []string
	for _, format := range formats {
		words = append(words, dropfileWord(format))
	}
	return strings.Join(words, " and ")
}
