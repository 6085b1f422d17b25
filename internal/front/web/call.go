package web

import (
	"net/http"
	"strconv"
	"sync"
	"time"

	"github.com/coder/websocket"

	"lintel/internal/board"
	"lintel/internal/front"
	"lintel/internal/terminal/caller"
)

// call makes a line of a request. Its query has the terminal's cols and rows, the
// page's own random name, any door that its address names, and whether it is returning.
func (s *Server) call(w http.ResponseWriter, r *http.Request) {
	members, conn, query := s.front.Board.Members(), linkOf(r).Conn, r.URL.Query()
	accountID, err := members.Recall(tokenOf(r))
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	// ownPageOnly has made a stricter check of the origin than the library's.
	socket, err := websocket.Accept(w, r, &websocket.AcceptOptions{InsecureSkipVerify: true})
	if err != nil {
		return // it has answered
	}
	cols, _ := strconv.Atoi(query.Get("cols")) // 0 gives the usual size
	rows, _ := strconv.Atoi(query.Get("rows"))
	l := newLine(socket)
	terminal := front.NewTerminal(l, l, caller.Info{
		Term: "xterm-256color", Size: caller.Size{Cols: cols, Rows: rows}, Way: caller.Web, Heard: conn.LastHeard, Cut: func() { conn.Close() },
	})
	arrival := front.Arrival{
		Session: front.Session{Stderr: terminal, Door: query.Get("door"), Returning: query.Has("returning")},
		Conn:    conn, Terminal: terminal, AccountID: accountID,
		LoggedIn: func(call *board.Call) {
			a := call.LastKnown()
			welcome := message{Type: "login", Handle: a.Handle}
			if accountID == 0 {
				if token, err := members.Remember(a); err == nil { // if not, the call goes on without
					welcome.Ticket = s.tickets.issue(token)
				}
			}
			l.say(welcome)
		},
		End: func(int) {
			terminal.HangUp()
			l.close()
			conn.Close()
		},
	}
	// These outlast the request, whose buffers and deep stack can then be freed.
	go l.listen(terminal)
	go func() {
		defer s.pages.enter(query.Get("page"), terminal)()
		s.front.Serve(arrival)
	}()
}

// pages knows each page's call. A page finds that its line is dead long before the server does, and calls again.
type pages struct {
	mu     sync.Mutex
	byName map[string]*visit
}

type visit struct {
	terminal *caller.Caller
	over     chan struct{}
}

// enter drops the page's earlier call, and waits a little for it to let go of its game.
func (p *pages) enter(name string, terminal *caller.Caller) (leave func()) {
	const shortest, longest, patience = 16, 64, 3 * time.Second
	if len(name) < shortest || len(name) > longest {
		return func() {}
	}
	this := &visit{terminal, make(chan struct{})}
	p.mu.Lock()
	if p.byName == nil {
		p.byName = map[string]*visit{}
	}
	earlier := p.byName[name]
	p.byName[name] = this
	p.mu.Unlock()
	if earlier != nil {
		earlier.terminal.Cut()
		select {
		case <-earlier.over:
		case <-time.After(patience):
		}
	}
	return func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		if close(this.over); p.byName[name] == this {
			delete(p.byName, name)
		}
	}
}
