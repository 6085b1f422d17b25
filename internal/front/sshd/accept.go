package sshd

import (
	"encoding/binary"
	"net"
	"sync"

	"charm.land/ssh"
	gossh "golang.org/x/crypto/ssh"

	"lintel/internal/front/prelogin"
)

// link is one connection, with the count of its open channels.
type link struct {
	*prelogin.Conn

	mu       sync.Mutex
	channels int
}

type linkKey struct{}

func linkOf(ctx ssh.Context) *link { return ctx.Value(linkKey{}).(*link) }

// openChannel reports whether the link may have another. A limit of 0 allows all.
func (l *link) openChannel(limit int) (ok bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if ok = limit == 0 || l.channels < limit; ok {
		l.channels++
	}
	return ok
}

func (l *link) closeChannel() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.channels--
}

// accept decides on a new connection before any cryptography is spent on it. It returns nil to drop it.
func (s *Server) accept(ctx ssh.Context, conn net.Conn) net.Conn {
	accepted := s.front.Prelogin.Accept(conn, refusal)
	if accepted == nil {
		return nil
	}
	ctx.SetValue(linkKey{}, &link{Conn: accepted})
	return accepted
}

// disconnect is RFC 4253's SSH_MSG_DISCONNECT.
type disconnect struct {
	Reason         uint32 `sshtype:"1"`
	Text, Language string
}

const tooManyConnections = 12

// refusal tells the client why, in the one message that it shows before keys are exchanged.
func refusal(why string) []byte {
	message := gossh.Marshal(disconnect{Reason: tooManyConnections, Text: why})
	const header, block = 5, 8
	padding := 2*block - (header+len(message))%block
	packet := binary.BigEndian.AppendUint32([]byte("SSH-2.0-"+software+"\r\n"), uint32(1+len(message)+padding))
	return append(append(append(packet, byte(padding)), message...), make([]byte, padding)...)
}
