// Package web is the browser front end: one page, and the WebSocket that is its line.
package web

import (
	"context"
	"crypto/tls"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"sync"
	"time"

	"lintel/internal/config/settings"
	"lintel/internal/front"
	"lintel/internal/front/prelogin"
)

// Server serves a board to browsers.
type Server struct {
	front  *front.Front
	domain string
	tls    *tls.Config // nil for plain HTTP

	tickets tickets
	pages   pages
}

// New reads the certificate, if the settings name one. Those that come by ACME are kept in acmeDir.
func New(f *front.Front, ways settings.Ways, acmeDir string) (*Server, error) {
	config, err := tlsConfig(ways, acmeDir, f.Log)
	return &Server{front: f, domain: ways.WebDomain, tls: config}, err
}

// URL is the page's address, given where this machine reaches the listener.
func (s *Server) URL(host string, port int) string {
	scheme, usual := "http", ":80"
	if s.tls != nil {
		scheme, usual = "https", ":443"
	}
	if s.domain != "" {
		host = s.domain
	}
	return scheme + "://" + strings.TrimSuffix(net.JoinHostPort(host, fmt.Sprint(port)), usual) + "/"
}

// Serve takes requests on l until l is closed. The calls that are on then go on.
func (s *Server) Serve(l net.Listener) {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", s.page)
	mux.HandleFunc("GET /play/{slug}", s.page)
	mux.HandleFunc("GET /static/{file...}", serveFile)
	mux.HandleFunc("GET /call", ownPageOnly(s.call))
	mux.HandleFunc("POST /login", ownPageOnly(s.logIn))
	mux.HandleFunc("POST /logout", ownPageOnly(s.logOut))
	// The limits on waiting connections stand for the server's own timeouts.
	server := &http.Server{
		Handler: s.guard(mux), MaxHeaderBytes: 16 << 10, IdleTimeout: 10 * time.Second,
		ErrorLog: slog.NewLogLogger(s.front.Log.Handler(), slog.LevelDebug),
		ConnContext: func(ctx context.Context, conn net.Conn) context.Context {
			if secured, ok := conn.(*tls.Conn); ok {
				conn = secured.NetConn()
			}
			return context.WithValue(ctx, linkKey{}, conn)
		},
	}
	defer server.Close()
	accepted := &handOver{Listener: l, conns: make(chan net.Conn), closed: make(chan struct{})}
	go func() { _ = server.Serve(accepted) }() // it ends only when it is closed
	s.front.Accept(l, func(socket net.Conn) {
		if conn := s.accept(socket); conn != nil {
			accepted.give(conn)
		}
	})
}

// link is one connection.
type link struct {
	*prelogin.Conn
	relayed bool // it is from a reverse proxy in web_proxy_from
}

type linkKey struct{}

func linkOf(r *http.Request) link { return r.Context().Value(linkKey{}).(link) }

func (s *Server) accept(socket net.Conn) net.Conn {
	l := link{relayed: s.front.Board.Settings().WebProxyFrom.Contains(prelogin.AddressOf(socket.RemoteAddr()))}
	if l.relayed {
		l.Conn = s.front.Prelogin.AcceptRelay(socket)
	} else if l.Conn = s.front.Prelogin.Accept(socket, s.refusal); l.Conn == nil {
		return nil
	}
	if s.tls != nil {
		return tls.Server(l, s.tls)
	}
	return l
}

// refusal is empty under TLS, where saying why would cost a handshake.
func (s *Server) refusal(why string) []byte {
	if s.tls != nil {
		return nil
	}
	return []byte("HTTP/1.1 403 Forbidden\r\nContent-Type: text/plain; charset=utf-8\r\nConnection: close\r\n\r\n" + why + "\n")
}

// handOver gives the HTTP server the connections that have been let in, which may take a wait that its own loop must not.
type handOver struct {
	net.Listener
	conns  chan net.Conn
	closed chan struct{}
	once   sync.Once
}

func (h *handOver) give(conn net.Conn) {
	select {
	case h.conns <- conn:
	case <-h.closed:
		conn.Close()
	}
}

func (h *handOver) Accept() (net.Conn, error) {
	select {
	case conn := <-h.conns:
		return conn, nil
	case <-h.closed:
		return nil, net.ErrClosed
	}
}

func (h *handOver) Close() error {
	h.once.Do(func() { close(h.closed) })
	return nil
}
