package web

import (
	"errors"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"lintel/internal/config/settings"
	"lintel/internal/front/prelogin"
)

// policy allows nothing from another host. xterm.js writes style elements of its own.
const policy = "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; font-src 'self'; img-src 'self'; " +
	"connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// guard settles whose a request is, and sets the headers that every response has.
func (s *Server) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		h := w.Header()
		h.Set("Content-Security-Policy", policy)
		h.Set("X-Content-Type-Options", "nosniff")
		h.Set("Referrer-Policy", "same-origin")
		if err := s.admit(r); err != nil {
			h.Set("Connection", "close")
			http.Error(w, err.Error(), http.StatusForbidden)
			return
		}
		linkOf(r).HandshakeDone() // a slow line may need longer than a handshake for the page's files
		next.ServeHTTP(w, r)
	})
}

func (s *Server) admit(r *http.Request) error {
	l, forwarded := linkOf(r), r.Header.Values("X-Forwarded-For")
	if l.relayed {
		from, ok := forwardedFor(forwarded, s.front.Board.Settings().WebProxyFrom)
		if !ok {
			err := errors.New("an address in web_proxy_from sent no valid X-Forwarded-For")
			s.front.Prelogin.LogRefusal(prelogin.AddressOf(l.RemoteAddr()), err.Error())
			return err
		}
		return l.Identify(from)
	}
	// Another site can point a name of its own at loopback, and so reach a board that is only for this machine.
	if s.tls == nil && prelogin.AddressOf(l.LocalAddr()).IsLoopback() && l.From().IsLoopback() && forwarded == nil && !isLocalName(r.Host) {
		return errors.New("call this board as localhost; a reverse proxy must send X-Forwarded-For")
	}
	return nil
}

// forwardedFor gives the last address that is not a proxy's. Those before it are only the client's word.
func forwardedFor(headers []string, proxies settings.Ranges) (from netip.Addr, ok bool) {
	for _, hop := range slices.Backward(strings.Split(strings.Join(headers, ","), ",")) {
		hop = strings.TrimSpace(hop)
		addr, err := netip.ParseAddr(hop)
		if withPort, portErr := netip.ParseAddrPort(hop); portErr == nil {
			addr, err = withPort.Addr(), nil
		}
		if err != nil {
			break
		}
		if from, ok = addr.Unmap().WithZone(""), true; !proxies.Contains(from) {
			break
		}
	}
	return from, ok
}

func isLocalName(host string) bool {
	if name, _, err := net.SplitHostPort(host); err == nil {
		host = name
	}
	_, err := netip.ParseAddr(strings.Trim(host, "[]"))
	return err == nil || strings.HasSuffix("."+strings.ToLower(host), ".localhost")
}

func secure(r *http.Request) bool {
	return r.TLS != nil || strings.EqualFold(r.Header.Get("X-Forwarded-Proto"), "https")
}

// ownPageOnly refuses what another site's page asks for, and what names no origin.
// No page can set X-Forwarded-Host on a request to another site, so it is believed from anyone.
func ownPageOnly(next http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		origin, err := url.Parse(r.Header.Get("Origin"))
		if err != nil || origin.Host == "" || secure(r) && origin.Scheme != "https" ||
			!strings.EqualFold(origin.Host, r.Host) && !strings.EqualFold(origin.Host, r.Header.Get("X-Forwarded-Host")) {
			http.Error(w, "only this board's own page may ask for that; a reverse proxy must pass the Host header on", http.StatusForbidden)
			return
		}
		next(w, r)
	}
}
