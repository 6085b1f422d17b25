// Package control carries a command from the shell to the running server,
// over a socket that only the board's own user can reach.
package control

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"sync"
	"syscall"
	"time"

	"lintel/internal/files/home"
)

// Request is a command line, without the program's name.
type Request struct {
	Args []string `json:"args"`
}

// Response is how the command ended.
type Response struct {
	Stdout string `json:"stdout"`
	Stderr string `json:"stderr"`
	Status int    `json:"status"`
}

const (
	socketName = "socket"
	timeLimit  = 30 * time.Second
	maxRequest = 1 << 20
	// A socket's address holds 104 bytes on macOS and 108 on Linux.
	maxAddress = 103
)

// The socket lies in a private folder, since it has its final mode only a moment after it is made.
func folder(h home.Home) string { return filepath.Join(h.Data(), "control") }

// at calls use with an address of the socket, a short one if its path is too long.
func at(h home.Home, use func(address string) error) error {
	if path := filepath.Join(folder(h), socketName); len(path) <= maxAddress {
		return use(path)
	}
	dir, err := os.Open(folder(h))
	if err != nil {
		return err
	}
	defer dir.Close()
	return use(fmt.Sprintf("/proc/self/fd/%d/%s", dir.Fd(), socketName))
}

// Serve answers requests until stop is called. Only the one server of a home may call it.
func Serve(h home.Home, answer func(Request) Response) (stop func(), err error) {
	path := filepath.Join(folder(h), socketName)
	if err := errors.Join(os.MkdirAll(folder(h), 0o700), os.Chmod(folder(h), 0o700), os.RemoveAll(path)); err != nil {
		return nil, err
	}
	var l *net.UnixListener
	if err := at(h, func(address string) (err error) {
		l, err = net.ListenUnix("unix", &net.UnixAddr{Name: address})
		return err
	}); err != nil {
		return nil, err
	}
	l.SetUnlinkOnClose(false) // the address may have been a passing one
	_ = os.Chmod(path, 0o600) // the folder protects it already
	var serving sync.WaitGroup
	serving.Go(func() {
		for {
			conn, err := l.Accept()
			if errors.Is(err, net.ErrClosed) {
				return
			} else if err != nil {
				time.Sleep(100 * time.Millisecond) // out of descriptors
				continue
			}
			go converse(conn, answer)
		}
	})
	return func() {
		l.Close()
		serving.Wait()
		os.Remove(path)
	}, nil
}

func converse(conn net.Conn, answer func(Request) Response) {
	defer conn.Close()
	_ = conn.SetDeadline(time.Now().Add(timeLimit))
	var request Request
	if json.NewDecoder(io.LimitReader(conn, maxRequest)).Decode(&request) == nil {
		_ = json.NewEncoder(conn).Encode(answer(request)) // the asker reports a lost answer
	}
}

// Ask runs a command in the server of a home.
func Ask(h home.Home, request Request) (response Response, err error) {
	var conn net.Conn
	err = at(h, func(address string) (err error) {
		conn, err = net.DialTimeout("unix", address, timeLimit)
		return err
	})
	switch {
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, syscall.ECONNREFUSED):
		return response, fmt.Errorf("no server is running in %s; start one with lintel serve, or name its home with --home", h.Dir)
	case errors.Is(err, fs.ErrPermission):
		return response, fmt.Errorf("only the board's own user and root may control the server in %s", h.Dir)
	case err != nil:
		return response, err
	}
	defer conn.Close()
	_ = conn.SetDeadline(time.Now().Add(timeLimit))
	if err = json.NewEncoder(conn).Encode(request); err == nil {
		err = json.NewDecoder(conn).Decode(&response)
	}
	if err != nil {
		return response, fmt.Errorf("the server did not answer: %w", err)
	}
	return response, nil
}
