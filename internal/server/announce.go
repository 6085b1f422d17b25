package server

import (
	"fmt"
	"io"
	"net"
	"strings"

	"lintel/internal/door/sandbox"
)

func (h *Host) announce(w io.Writer, at *net.TCPAddr, others *ways, fingerprint, claimCode string) {
	name, _ := hostAndPort(at)
	text := fmt.Sprintf("%s is listening on %s\n\n  Call it:   ssh -p %d %s\n%s  Home:      %s\n  Doors:     %d in %s%s\n  Host key:  %s\n\n",
		h.Board.Settings().Name, at, at.Port, name, others.describe(), h.Home.Dir, len(h.doors.Doors()), h.Home.Doors, h.disabledNote(), fingerprint)
	if claimCode != "" {
		text += fmt.Sprintf("This board has no sysop yet. Call, press C, and fill in the form with this claim code: %s\n\n", claimCode)
	}
	if at.IP.IsLoopback() {
		text += fmt.Sprintf("Only this machine can call by SSH. To go public, add --listen :%d or set \"listen\" in lintel.json.\n\n", at.Port)
	}
	if slugs := h.unconfinedRoot(); slugs != nil {
		text += fmt.Sprintf("Warning: Lintel is running as root, and these doors are unconfined: %s.\n"+
			"Run it as an ordinary user, or set \"default_sandbox\": \"isolated\" in lintel.json.\n\n", strings.Join(slugs, ", "))
	}
	fmt.Fprint(w, text)
}

func (h *Host) disabledNote() string {
	disabled := 0
	for _, m := range h.doors.Doors() {
		if !m.Enabled {
			disabled++
		}
	}
	if disabled == 0 {
		return ""
	}
	return fmt.Sprintf(" (%d disabled)", disabled)
}

// unconfinedRoot names the first few doors that would run as root.
func (h *Host) unconfinedRoot() (slugs []string) {
	const shown = 8
	for _, m := range h.doors.Doors() {
		if !sandbox.RunsAsRootUnconfined(m, h.Board.Settings().DefaultSandbox) {
			continue
		}
		if len(slugs) == shown {
			return append(slugs, "and more")
		}
		slugs = append(slugs, m.Slug)
	}
	return slugs
}
