package sshd

import (
	"time"

	"charm.land/ssh"
	gossh "golang.org/x/crypto/ssh"

	"lintel/internal/front"
	"lintel/internal/terminal/caller"
)

// closeWait is how long a client has to answer the end of a session before
// its connection is dropped, which is all that can free a stalled write.
const closeWait = 15 * time.Second

// The payloads of RFC 4254's other session requests.
type (
	execRequest struct{ Command string }
	exitStatus  struct{ Status uint32 }
)

// session is one session channel.
type session struct {
	server   *Server
	conn     *gossh.ServerConn
	link     *link
	channel  gossh.Channel
	info     caller.Info
	terminal *caller.Caller // nil until a shell or command is asked for
	served   chan struct{}
}

// session answers a channel's requests for as long as it is open.
func (s *Server) session(_ *ssh.Server, conn *gossh.ServerConn, request gossh.NewChannel, ctx ssh.Context) {
	l := linkOf(ctx)
	if identityOf(conn).partner != nil {
		_ = request.Reject(gossh.Prohibited, "a partner opens a direct-tcpip channel, and speaks rlogin in it")
		return
	}
	if !l.openChannel(s.board.Settings().Limits.ChannelsPerConnection) {
		_ = request.Reject(gossh.ResourceShortage, "too many sessions on this connection")
		return
	}
	defer l.closeChannel()
	channel, requests, err := request.Accept()
	if err != nil {
		return
	}
	ss := &session{server: s, conn: conn, link: l, channel: channel, served: make(chan struct{})}
	var hungUp <-chan struct{}
	for {
		select {
		case req, open := <-requests:
			if !open {
				ss.finish()
				return
			}
			if ss.answer(req) {
				hungUp = ss.terminal.Done()
			}
		case <-hungUp:
			hungUp = nil
			defer time.AfterFunc(closeWait, func() { conn.Close() }).Stop()
		}
	}
}

func (ss *session) finish() {
	if ss.terminal != nil {
		ss.terminal.HangUp()
		<-ss.served
	}
}

// answer reports whether the request started the call. What it does not know
// (variables, subsystems, agent and X11 forwarding) it refuses.
func (ss *session) answer(req *gossh.Request) (started bool) {
	var pty ptyRequest
	var window windowChange
	var exec execRequest
	ok, waiting := false, ss.terminal == nil
	switch req.Type {
	case "pty-req":
		if ok = waiting && gossh.Unmarshal(req.Payload, &pty) == nil; ok {
			ss.info = pty.info()
		}
	case "window-change":
		if ok = gossh.Unmarshal(req.Payload, &window) == nil; ok && waiting {
			ss.info.Size = size(window.Cols, window.Rows).Or(ss.info.Size)
		} else if ok {
			ss.terminal.Resize(size(window.Cols, window.Rows))
		}
	case "shell", "exec":
		ok = waiting && (req.Type == "shell" || gossh.Unmarshal(req.Payload, &exec) == nil)
		started = ok
	}
	_ = req.Reply(ok, nil) // a dead connection closes the requests
	if started {
		ss.info.Way, ss.info.Heard, ss.info.Cut = caller.SSH, ss.link.LastHeard, func() { ss.conn.Close() }
		ss.terminal = caller.New(ss.channel, ss.channel, ss.info)
		go ss.serve(exec.Command)
	}
	return started
}

func (ss *session) serve(command string) {
	defer close(ss.served)
	id := identityOf(ss.conn)
	ss.server.front.Serve(front.Arrival{
		Session: front.Session{Command: command, Stderr: ss.channel.Stderr(), New: isNew(ss.conn), Key: id.key},
		Conn:    ss.link.Conn, Terminal: ss.terminal, AccountID: id.accountID, End: ss.exit,
	})
}

func (ss *session) exit(status int) {
	ss.terminal.HangUp()
	// Each of these fails only if the client has gone.
	_, _ = ss.channel.SendRequest("exit-status", false, gossh.Marshal(exitStatus{uint32(status)}))
	_ = ss.channel.Close()
}
