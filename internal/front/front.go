// Package front is what every way in shares: it takes a terminal through the
// board's gate as a call. Each package below it speaks one protocol.
package front

import (
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"runtime/debug"
	"time"

	"lintel/internal/account"
	"lintel/internal/board"
	"lintel/internal/board/gate"
	"lintel/internal/front/prelogin"
	"lintel/internal/terminal/caller"
)

// StatusPanic is sysexits.h's EX_SOFTWARE.
const StatusPanic = 70

// Session is a call and what its client asked for.
type Session struct {
	Call    *board.Call
	Command string    // empty for the lobby
	Stderr  io.Writer // raw, like the terminal
	// New is set for the user name "new", and Key is the key that was proven with it.
	New bool
	Key *account.Key
	// Door is the slug of a door to open once the caller has logged in. With DoorOnly the call then ends.
	Door     string
	DoorOnly bool
	// Returning is set for a client that has lost its line, and wants its game back unasked.
	Returning bool
}

// A Handler serves a session to its end and returns the exit status.
type Handler func(Session) int

// Front is a board as its ways in see it. They share the limits on connections that wait.
type Front struct {
	Board    *board.Board
	Prelogin *prelogin.Limiter
	Log      *slog.Logger
	handle   Handler
}

// New makes the front of a board.
func New(b *board.Board, handle Handler, log *slog.Logger) *Front {
	return &Front{Board: b, Prelogin: prelogin.New(b.Settings, b.Answer, log), Log: log, handle: handle}
}

// Arrival is a terminal that asks for a line.
type Arrival struct {
	Session   // without its Call
	Conn      *prelogin.Conn
	Terminal  *caller.Caller
	AccountID int64 // 0 for a guest
	// LoggedIn, if set, is called on the call's goroutine once it has an account.
	LoggedIn func(*board.Call)
	// End tells the client that the call is over. It is called once, however the call ends.
	End func(status int)
}

// Serve takes an arrival through its call.
func (f *Front) Serve(a Arrival) {
	status := StatusPanic
	defer func() {
		if v := recover(); v != nil {
			f.Log.Error("a call panicked", "panic", v, "stack", string(debug.Stack()))
		}
		if a.Call != nil {
			// The line is free by the time that the client knows, in case it calls straight back.
			a.Call.Release()
			defer a.Call.Close()
		}
		a.End(status)
	}()
	call, err := f.Board.Connect(a.Terminal, a.Conn.From(), a.AccountID)
	if err != nil {
		f.Prelogin.LogRefusal(a.Conn.From(), err.Error())
		fmt.Fprintf(a.Stderr, "%v\r\n", err)
		status = gate.StatusUnavailable
		return
	}
	a.Call = call
	loggedIn, ended := a.Conn.BeginCall()
	defer ended()
	call.OnLogIn(func() {
		if loggedIn(); a.LoggedIn != nil {
			a.LoggedIn(call)
		}
	})
	status = f.handle(a.Session)
}

// lastWords is how long a connection outlasts a terminal that the board has hung up on.
const lastWords = 2 * time.Second

// NewTerminal makes the caller of a protocol in which the end of input is a hang-up. info must have its Cut.
func NewTerminal(in io.Reader, out io.Writer, info caller.Info) *caller.Caller {
	r := &untilHangUp{Reader: in, ended: make(chan struct{})}
	info.TTY = true
	terminal := caller.New(r, out, info)
	go func() {
		select {
		case <-r.ended:
			terminal.HangUp()
		case <-terminal.Done():
		}
		time.AfterFunc(lastWords, info.Cut)
	}()
	return terminal
}

type untilHangUp struct {
	io.Reader
	ended chan struct{}
}

// Read is not called again after an error.
func (r *untilHangUp) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if err != nil {
		close(r.ended)
	}
	return n, err
}

// Accept gives each connection to serve, on a goroutine of its own, until l is closed.
func (f *Front) Accept(l net.Listener, serve func(net.Conn)) {
	const longestPause = time.Second
	for pause := time.Duration(0); ; time.Sleep(pause) {
		conn, err := l.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		} else if err != nil { // most likely there is no descriptor to spare
			pause = min(2*pause+time.Millisecond, longestPause)
			f.Log.Warn("cannot accept a connection", "error", err)
			continue
		}
		pause = 0
		go func() {
			defer func() {
				if v := recover(); v != nil {
					f.Log.Error("a connection panicked", "panic", v, "stack", string(debug.Stack()))
					conn.Close()
				}
			}()
			serve(conn)
		}()
	}
}
