package dosbox

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"errors"
	"io"
	"net"
	"os"
	"sync"
	"syscall"
)

// maxUnproven bounds the connections that wait to send a token. The oldest
// gives way, and DOSBox needs only milliseconds, so silent ones cannot keep it out.
const maxUnproven = 64

// Token is the secret by which one run's DOSBox is known.
type Token [16]byte

// NewToken makes a random token.
func NewToken() (t Token) {
	_, _ = rand.Read(t[:]) // it never fails
	return t
}

// Accept takes the listener that Shim sends on control, which it closes, and
// returns the connection that sends the token.
func Accept(ctx context.Context, control *os.File, token Token) (net.Conn, error) {
	listener, err := receiveListener(ctx, control)
	if err != nil {
		return nil, err
	}
	return acceptToken(ctx, listener, token)
}

func receiveListener(ctx context.Context, control *os.File) (net.Listener, error) {
	conn, err := net.FileConn(control)
	control.Close()
	if err != nil {
		return nil, err
	}
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { conn.Close() })()
	rights := make([]byte, syscall.CmsgSpace(4))
	_, n, _, _, err := conn.(*net.UnixConn).ReadMsgUnix(make([]byte, 1), rights)
	if err != nil {
		return nil, err
	}
	messages, err := syscall.ParseSocketControlMessage(rights[:n])
	if err != nil || len(messages) != 1 {
		return nil, errors.New("no listener came for COM1")
	}
	fds, err := syscall.ParseUnixRights(&messages[0])
	if err != nil {
		return nil, err
	}
	f := os.NewFile(uintptr(fds[0]), "link")
	defer f.Close()
	return net.FileListener(f)
}

// acceptToken closes the listener and every other connection before it returns.
func acceptToken(ctx context.Context, listener net.Listener, token Token) (net.Conn, error) {
	defer listener.Close()
	defer context.AfterFunc(ctx, func() { listener.Close() })()
	var (
		checks sync.WaitGroup
		mu     sync.Mutex
		link   net.Conn
		recent [maxUnproven]net.Conn
	)
	dismiss := func(conn net.Conn) {
		mu.Lock()
		defer mu.Unlock()
		if conn != nil && conn != link {
			conn.Close()
		}
	}
	conn, err := listener.Accept()
	for i := 0; err == nil; i = (i + 1) % maxUnproven {
		dismiss(recent[i])
		candidate := conn
		recent[i] = candidate
		checks.Go(func() {
			defer dismiss(candidate)
			if !sendsToken(candidate, token) {
				return
			}
			mu.Lock()
			defer mu.Unlock()
			if link == nil && prompt(candidate) {
				link = candidate
				listener.Close()
			}
		})
		conn, err = listener.Accept()
	}
	for _, conn := range recent {
		dismiss(conn)
	}
	checks.Wait()
	if link == nil {
		return nil, err
	}
	return link, nil
}

// prompt sends the byte that the launcher waits for before each of its steps.
func prompt(conn net.Conn) bool {
	_, err := conn.Write([]byte{'?'})
	return err == nil
}

func sendsToken(conn net.Conn, want Token) bool {
	if !prompt(conn) {
		return false
	}
	var got Token
	_, err := io.ReadFull(conn, got[:])
	return err == nil && subtle.ConstantTimeCompare(got[:], want[:]) == 1
}
