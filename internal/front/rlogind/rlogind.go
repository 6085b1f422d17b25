// Package rlogind is the front end for partner boards, which send their callers by rlogin.
package rlogind

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"net"

	"lintel/internal/account"
	"lintel/internal/front"
	"lintel/internal/front/prelogin"
	"lintel/internal/terminal/caller"
	"lintel/internal/terminal/rlogin"
)

// Line is a stream that speaks rlogin: a connection, or a channel inside one.
type Line struct {
	io.ReadWriter
	Conn *prelogin.Conn
	// Partner says whose the line is, given the handshake's first field.
	Partner func(secret string) (account.Partner, error)
	// AskSizes, if set, asks the client for window sizes, and reports whether it could.
	AskSizes func() bool
	// Close ends the line in good order, and Cut at once.
	Close, Cut func()
}

// Serve takes plain calls on l until l is closed.
func Serve(f *front.Front, l net.Listener) {
	f.Accept(l, func(socket net.Conn) {
		conn := f.Prelogin.Accept(socket, refusal)
		if conn == nil {
			return
		}
		Answer(f, Line{
			ReadWriter: conn, Conn: conn, Close: conn.Finish, Cut: func() { conn.Close() },
			AskSizes: func() bool { return conn.SendUrgent(rlogin.AskSizes) },
			Partner: func(secret string) (account.Partner, error) {
				return f.Board.Members().FindPartner(conn.Context(), conn.From(), secret)
			},
		})
	})
}

func refusal(why string) []byte { return append([]byte{rlogin.Refused}, why+"\r\n"...) }

// Answer serves one line to its end, and closes it.
func Answer(f *front.Front, l Line) {
	hello, typedAhead, err := rlogin.ReadHello(l)
	if err != nil && !errors.Is(err, rlogin.ErrNotRlogin) {
		l.Close()
		return
	}
	var accountID int64
	if err == nil {
		accountID, err = identify(f, l, hello)
	}
	if err != nil {
		f.Prelogin.LogRefusal(l.Conn.From(), err.Error())
		_, _ = l.Write(refusal(err.Error())) // the line closes either way
		l.Close()
		return
	}
	_, _ = l.Write([]byte{rlogin.Accepted}) // the caller's reader finds a dead line
	var window front.Window
	in := io.MultiReader(bytes.NewReader(bytes.Clone(typedAhead)), l)
	if l.AskSizes != nil && l.AskSizes() {
		in = rlogin.WithoutSizes(in, window.Resize)
	}
	door, name := hello.Wants()
	terminal := front.NewTerminal(in, l, caller.Info{Term: cmp.Or(name, "ansi"), Way: caller.Rlogin, Heard: l.Conn.LastHeard, Cut: l.Cut})
	window.Ask(terminal)
	f.Serve(front.Arrival{
		Session: front.Session{Stderr: terminal, Door: door, DoorOnly: door != ""}, Conn: l.Conn, Terminal: terminal, AccountID: accountID,
		End: func(int) {
			terminal.HangUp()
			l.Close()
		},
	})
}

// identify takes the partner from its proof, and never from the tag in the caller's name.
func identify(f *front.Front, l Line, hello rlogin.Hello) (int64, error) {
	partner, err := l.Partner(hello.ClientUser)
	if err != nil {
		return 0, err
	}
	return f.Board.Members().CallerOf(partner, l.Conn.From(), hello.ServerUser)
}
