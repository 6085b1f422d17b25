// Package sshd is the SSH front end: it authenticates a client, makes a
// caller of each session, and hands it over.
package sshd

import (
	"errors"
	"net"

	"charm.land/ssh"
	"charm.land/wish/v2"
	gossh "golang.org/x/crypto/ssh"

	"lintel/internal/board"
	"lintel/internal/config/version"
	"lintel/internal/front"
)

// software is the name sent to clients. Older SyncTERM refuses one of under three letters.
const software = "Lintel_" + version.Number

// Server takes SSH calls for a board.
type Server struct {
	front *front.Front
	board *board.Board
	ssh   *ssh.Server
}

// New makes a server with the host keys in keyDir, creating those that are missing.
func New(f *front.Front, keyDir string) (*Server, error) {
	signers, err := hostKeys(keyDir)
	if err != nil {
		return nil, err
	}
	s := &Server{front: f, board: f.Board}
	s.ssh, err = wish.NewServer(
		wish.WithVersion(software),
		func(srv *ssh.Server) error {
			for _, signer := range signers {
				srv.AddHostKey(signer)
			}
			srv.ConnCallback = s.accept
			srv.ServerConfigCallback = s.config
			// The library's own session rewrites LF and races on the window size.
			// Nothing is ever forwarded: a partner's direct-tcpip channel ends here.
			srv.ChannelHandlers = map[string]ssh.ChannelHandler{"session": s.session, "direct-tcpip": s.tunnel}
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
