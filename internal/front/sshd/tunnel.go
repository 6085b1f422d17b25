package sshd

import (
	"slices"
	"sync"
	"time"

	"charm.land/ssh"
	gossh "golang.org/x/crypto/ssh"

	"lintel/internal/account"
	"lintel/internal/board/members"
	"lintel/internal/front/rlogind"
)

// proof is the credential by which a connection is a partner's.
type proof struct {
	id                      int64
	secretHash, fingerprint string // one of the two
}

// holdsFor reports whether the partner, as it is now, still has that credential.
func (p *proof) holdsFor(partner account.Partner) bool {
	return p.id == partner.ID && (p.secretHash != "" && p.secretHash == partner.SecretHash ||
		slices.ContainsFunc(partner.Keys, func(k account.Key) bool { return k.Fingerprint == p.fingerprint }))
}

// tunnel answers a partner's request for a connection as an rlogin server would. The host and port that it names are never read.
func (s *Server) tunnel(_ *ssh.Server, conn *gossh.ServerConn, request gossh.NewChannel, ctx ssh.Context) {
	l, proven, limits := linkOf(ctx), identityOf(conn).partner, s.board.Settings().Limits
	if proven == nil {
		_ = request.Reject(gossh.Prohibited, "this board forwards nothing")
		return
	}
	if !l.openChannel(limits.CallersPerAddress) {
		_ = request.Reject(gossh.ResourceShortage, "too many callers on this connection")
		return
	}
	defer l.closeChannel()
	channel, requests, err := request.Accept()
	if err != nil {
		return
	}
	closed := make(chan struct{})
	go func() {
		defer close(closed)
		gossh.DiscardRequests(requests)
	}()
	// Other callers may share the connection, so it is dropped only if the partner does not answer the channel's end.
	cut := sync.OnceFunc(func() {
		go channel.Close()
		select {
		case <-closed:
		case <-time.After(closeWait):
			conn.Close()
		}
	})
	greeted := func() bool { return true }
	if limits.Handshake > 0 {
		greeted = time.AfterFunc(limits.Handshake.Duration(), cut).Stop
	}
	defer greeted()
	rlogind.Answer(s.front, rlogind.Line{
		ReadWriter: channel, Conn: l.Conn, Close: func() { go cut() }, Cut: func() { go cut() },
		Partner: func(string) (account.Partner, error) {
			greeted()
			partner, err := s.board.Members().Partner(conn.User(), l.From())
			if err == nil && !proven.holdsFor(partner) {
				err = members.ErrNoPartner
			}
			return partner, err
		},
	})
}
