package server

import (
	"cmp"
	"fmt"
	"net"
	"path/filepath"

	"lintel/internal/config/settings"
	"lintel/internal/front"
	"lintel/internal/front/rlogind"
	"lintel/internal/front/telnetd"
	"lintel/internal/front/web"
)

// ways are the listeners beside SSH's. One that is off is nil.
type ways struct {
	web, telnet, rlogin net.Listener
	site                *web.Server
}

// openWays starts those that are on. The addresses in flags come before the settings'.
func (h *Host) openWays(f *front.Front, flags settings.Ways) (w *ways, err error) {
	s := h.Board.Settings().Ways
	w = &ways{}
	if s.WebListen = cmp.Or(flags.WebListen, s.WebListen); s.WebListen != "" {
		if w.site, err = web.New(f, s, filepath.Join(h.Home.Data(), "acme")); err != nil {
			return nil, err
		}
	}
	for _, way := range []struct {
		name, address string
		listener      *net.Listener
		serve         func(net.Listener)
	}{
		{"web", s.WebListen, &w.web, w.site.Serve},
		{"telnet", cmp.Or(flags.TelnetListen, s.TelnetListen), &w.telnet, func(l net.Listener) { telnetd.Serve(f, l) }},
		{"rlogin", cmp.Or(flags.RloginListen, s.RloginListen), &w.rlogin, func(l net.Listener) { rlogind.Serve(f, l) }},
	} {
		if way.address == "" {
			continue
		}
		l, err := listen(way.address, "--"+way.name)
		if err != nil {
			w.close()
			return nil, fmt.Errorf("%s_listen: %w", way.name, err)
		}
		*way.listener = l
		h.log.Info("listening for "+way.name, "address", l.Addr().String())
		go way.serve(l)
	}
	return w, nil
}

// close takes no more connections, and leaves the calls that are on.
func (w *ways) close() {
	for _, l := range []net.Listener{w.web, w.telnet, w.rlogin} {
		if l != nil {
			l.Close()
		}
	}
}

// describe gives the greeting's lines on how to call.
func (w *ways) describe() (text string) {
	if w.web == nil {
		text = "  Browser:   off; add --web 127.0.0.1:8080, or set \"web_listen\" in lintel.json\n"
	} else {
		text = "  Browser:   " + w.site.URL(hostAndPort(w.web.Addr())) + "\n"
	}
	if w.telnet != nil {
		host, port := hostAndPort(w.telnet.Addr())
		text += fmt.Sprintf("  Telnet:    telnet %s %d\n", host, port)
	}
	if w.rlogin != nil {
		host, port := hostAndPort(w.rlogin.Addr())
		text += fmt.Sprintf("  Partners:  rlogin to %s, port %d\n", host, port)
	}
	return text
}

// hostAndPort says where this machine reaches a listener.
func hostAndPort(address net.Addr) (string, int) {
	at := address.(*net.TCPAddr)
	if at.IP.IsUnspecified() {
		return "localhost", at.Port
	}
	return at.IP.String(), at.Port
}
