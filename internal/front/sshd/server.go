// Package sshd is the SSH front end: it authenticates a client, makes a
// caller of each session, and hands it over.
package sshd

import (
	"errors"
	"io"
	"log/slog"
	"net"

	"charm.land/ssh"
	"charm.land/wish/v2"
	gossh "golang.org/x/crypto/ssh"

	"lintel/internal/account"
	"lintel/internal/board"
	"lintel/internal/config/version"
	"lintel/internal/front/prelogin"
)

// software is the name sent to clients. Older SyncTERM refuses one of under three letters.
const software = "Lintel_" + version.Number

// Session is a call and what its client asked for.
type Session struct {
	Call    *board.Call
	Command string    // empty for the lobby
	Stderr  io.Writer // raw, like the terminal
	// New is set for the user name "new", and Key is the key that was proven with it.
	New bool
	Key *account.Key
}

// A Handler serves a session to its end and returns the exit status.
type Handler func(Session) int

// Server takes SSH calls for a board.
type Server struct {
	board    *board.Board
	handle   Handler
	log      *slog.Logger
	ssh      *ssh.Server
	prelogin *prelogin.Limiter
}

// New makes a server with the host keys in keyDir, creating those that are missing.
func New(b *board.Board, keyDir string, handle Handler, log *slog.Logger) (*Server, error) {
	signers, err := hostKeys(keyDir)
	if err != nil {
		return nil, err
	}
	s := &Server{board: b, handle: handle, log: log, prelogin: prelogin.New(b.Settings, b.Answer, log)}
	s.ssh, err = wish.NewServer(
		wish.WithVersion(software),
		func(srv *ssh.Server) error {
			for _, signer := range signers {
				srv.AddHostKey(signer)
			}
			srv.ConnCallback = s.accept
			srv.ServerConfigCallback = s.config
			// The library's own session rewrites LF and races on the window size.
			// Sessions are all there is: no forwarding of any kind.
			srv.ChannelHandlers = map[string]ssh.ChannelHandler{"session": s.session}
			srv.RequestHandlers = map[string]ssh.RequestHandler{}
			return nil
		},
	)
	return s, err
}

// Serve takes calls on l until l is closed.
func (s *Server) Serve(l net.Listener) error {
	if err := s.ssh.Serve(l); !errors.Is(err, net.ErrClosed) && !errors.Is(err, ssh.ErrServerClosed) {
		return err
	}
	return nil
}

// Close drops every connection.
func (s *Server) Close() { _ = s.ssh.Close() }

// Fingerprint is that of the host key that most clients will ask about.
func (s *Server) Fingerprint() string {
	return gossh.FingerprintSHA256(s.ssh.HostSigners[0].PublicKey())
}
