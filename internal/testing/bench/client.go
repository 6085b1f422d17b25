package bench

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"golang.org/x/crypto/ssh"
)

// call is a connection with one session on an 80x24 terminal.
type call struct {
	client *ssh.Client // nil for the other ways in
	line   io.Closer
	in     io.Writer
	out    io.Reader
	unhook func() bool
}

// dial logs in with the nth caller's key.
func (b *bench) dial(s *server, n int) (*call, error) {
	client, err := ssh.Dial("tcp", s.address, &ssh.ClientConfig{
		Config: ssh.Config{KeyExchanges: []string{ssh.KeyExchangeCurve25519}, Ciphers: []string{b.Cipher}},
		User:   s.user, Auth: []ssh.AuthMethod{ssh.PublicKeys(b.keys[n])},
		HostKeyAlgorithms: []string{ssh.KeyAlgoED25519}, HostKeyCallback: ssh.InsecureIgnoreHostKey(), Timeout: time.Minute,
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.name, err)
	}
	return &call{client: client, line: client, unhook: context.AfterFunc(b.ctx, func() { client.Close() })}, nil
}

func (c *call) close() {
	if c != nil {
		c.unhook()
		c.line.Close()
	}
}

// begin asks for a door, or with "" for the lobby.
func (c *call) begin(door string) error {
	session, err := c.client.NewSession()
	if err != nil {
		return err
	}
	var inErr, outErr error
	c.in, inErr = session.StdinPipe()
	c.out, outErr = session.StdoutPipe()
	if err := errors.Join(inErr, outErr, session.RequestPty("xterm-256color", 24, 80, nil)); err != nil {
		return err
	}
	if door == "" {
		return session.Shell()
	}
	return session.Start(door)
}

// await reads until text has come.
func (c *call) await(text string) error {
	var seen []byte
	for buf := make([]byte, 4096); !bytes.Contains(seen, []byte(text)); {
		n, err := c.out.Read(buf)
		if seen = append(seen, buf[:n]...); err != nil {
			return fmt.Errorf("waiting for %q after %q: %w", text, seen[max(0, len(seen)-200):], err)
		}
	}
	return nil
}

func (c *call) press(keys, thenAwait string) error {
	if _, err := io.WriteString(c.in, keys); err != nil {
		return err
	}
	return c.await(thenAwait)
}

// What shows last on the welcome screen and on the door list.
const (
	welcomeShown = "Enter"
	lobbyShown   = "quit"
)

// enter calls and goes into a door, as far as its first byte, or with "" to the door list.
func (b *bench) enter(s *server, n int, door string) (*call, error) {
	if s.way != nil {
		return s.way.enter(b, s, n, door)
	}
	c, err := b.dial(s, n)
	if err != nil {
		return nil, err
	}
	if err = c.begin(door); err == nil && door == "" {
		err = c.press("\r", lobbyShown)
	} else if err == nil {
		err = c.await(">")
	}
	if err != nil {
		c.close()
		return nil, fmt.Errorf("%s: %w", s.name, err)
	}
	return c, nil
}

// echo times one key through the door and back.
func (c *call) echo() (time.Duration, error) {
	key, began := []byte{'k'}, time.Now()
	_, err := c.in.Write(key)
	if err == nil {
		_, err = io.ReadFull(c.out, key)
	}
	if err == nil && key[0] != 'k' {
		err = fmt.Errorf("the echo was %q", key)
	}
	return time.Since(began), err
}

type calls []*call

func (cs calls) close() {
	for _, c := range cs {
		c.close()
	}
}

// gather has n callers enter, a few at a time. who gives each one's key.
func (b *bench) gather(s *server, n int, door string, who func(i int) int) (calls, error) {
	const atOnce = 4
	all, errs := make(calls, n), make([]error, atOnce)
	var entering sync.WaitGroup
	for lane := range atOnce {
		entering.Go(func() {
			for i := lane; i < n && errs[lane] == nil; i += atOnce {
				all[i], errs[lane] = b.enter(s, who(i), door)
			}
		})
	}
	entering.Wait()
	if err := errors.Join(errs...); err != nil {
		all.close()
		return nil, err
	}
	return all, nil
}
