package sshd

import (
	"encoding/binary"
	"io"
	"net"
	"net/netip"
	"time"

	"charm.land/ssh"
	proxyproto "github.com/pires/go-proxyproto"
	gossh "golang.org/x/crypto/ssh"

	"lintel/internal/config/settings"
)

type linkKey struct{}

func linkOf(ctx ssh.Context) *link { return ctx.Value(linkKey{}).(*link) }

// accept decides on a new connection before any cryptography is spent on it. It returns nil to drop it.
func (s *Server) accept(ctx ssh.Context, conn net.Conn) net.Conn {
	if tcp, ok := conn.(*net.TCPConn); ok {
		if err := watchLine(tcp); err != nil && s.refusalLog.Allow() {
			s.log.Warn("a dead line may go unnoticed", "error", err)
		}
	}
	var proxied *proxyproto.Conn
	if s.board.Settings().ProxyFrom.Contains(addressOf(conn.RemoteAddr())) {
		proxied = proxyproto.NewConn(conn, proxyproto.WithPolicy(proxyproto.REQUIRE))
		conn = proxied
	}
	l := s.porch.receive(conn)
	if proxied != nil && proxied.ProxyHeader() == nil {
		s.logRefusal(addressOf(proxied.Raw().RemoteAddr()), "an address in proxy_from sent no PROXY header")
		l.Close()
		return nil
	}
	from := addressOf(conn.RemoteAddr())
	err := s.board.Answer(from)
	if err == nil {
		err = l.identify(from)
	}
	if err != nil {
		s.logRefusal(from, err.Error())
		s.refuse(l, err.Error())
		return nil
	}
	ctx.SetValue(linkKey{}, l)
	return l
}

// disconnect is RFC 4253's SSH_MSG_DISCONNECT.
type disconnect struct {
	Reason         uint32 `sshtype:"1"`
	Text, Language string
}

const (
	tooManyConnections = 12
	// Closing with the client's greeting unread would reset the connection and lose the reason.
	refusalLinger = time.Second
	maxLingering  = 64
)

// refuse tells the client why, in the one message that it shows before keys are exchanged.
func (s *Server) refuse(l *link, why string) {
	conn := l.Conn
	l.locked(func(settings.Limits) { l.leave() })
	defer conn.Close()
	message := gossh.Marshal(disconnect{Reason: tooManyConnections, Text: why})
	const header, block = 5, 8
	padding := 2*block - (header+len(message))%block
	packet := binary.BigEndian.AppendUint32([]byte("SSH-2.0-"+software+"\r\n"), uint32(1+len(message)+padding))
	packet = append(append(append(packet, byte(padding)), message...), make([]byte, padding)...)

	_ = conn.SetDeadline(time.Now().Add(refusalLinger))
	if _, err := conn.Write(packet); err != nil {
		return
	}
	defer s.lingering.Add(-1)
	if s.lingering.Add(1) <= maxLingering {
		_, _ = io.CopyN(io.Discard, conn, strangerBudget)
	}
}

// logRefusal keeps a flood of refusals from flooding the log.
func (s *Server) logRefusal(from netip.Addr, why string) {
	if s.refusalLog.Allow() {
		s.log.Info("refused", "from", from, "why", why)
	}
}
