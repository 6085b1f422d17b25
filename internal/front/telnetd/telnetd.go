// Package telnetd is the telnet front end. Every caller arrives as a guest.
package telnetd

import (
	"cmp"
	"net"
	"time"

	"lintel/internal/front"
	"lintel/internal/terminal/caller"
	"lintel/internal/terminal/telnet"
)

// negotiationWait is short, since a modem on a retro machine answers nothing.
const negotiationWait = 700 * time.Millisecond

// Serve takes calls on l until l is closed.
func Serve(f *front.Front, l net.Listener) {
	f.Accept(l, func(conn net.Conn) { answer(f, conn) })
}

func answer(f *front.Front, socket net.Conn) {
	conn := f.Prelogin.Accept(socket, func(why string) []byte { return []byte(why + "\r\n") })
	if conn == nil {
		return
	}
	var window front.Window
	server := telnet.NewServer(conn, window.Resize)
	// These fail only on a dead line, which the caller's reader finds.
	_ = conn.SetReadDeadline(time.Now().Add(negotiationWait))
	server.AwaitTerm()
	_ = conn.SetReadDeadline(time.Time{})
	terminal := front.NewTerminal(server, server, caller.Info{
		Term: cmp.Or(server.Term, "ansi"), Way: caller.Telnet, Heard: conn.LastHeard, Cut: func() { conn.Close() },
	})
	window.Ask(terminal)
	f.Serve(front.Arrival{Session: front.Session{Stderr: terminal}, Conn: conn, Terminal: terminal, End: func(int) {
		terminal.HangUp()
		conn.Finish()
	}})
}
