// Package remote calls a door server by rlogin, telnet or SSH.
package remote

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base32"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"time"
	"unicode"

	"lintel/internal/config/manifest"
	"lintel/internal/files/home"
	"lintel/internal/terminal/wire"
)

// patience is how long a server has to be reached, to let Lintel in, and to say something.
const patience = 5 * time.Second

// ErrNoAnswer marks the errors of a server that is down, as against one that refuses.
var ErrNoAnswer = errors.New("the door server does not answer")

// Line is a call to a door server, past its handshake.
type Line interface {
	io.ReadWriter
	// Resize never waits.
	Resize(cols, rows int)
	CloseInput()
	// Status is the door's exit status where the protocol has one. It is for when Read has ended.
	Status() int
	// HangUp ends every wait on the line.
	HangUp()
}

// Dial calls the server for one run. Its errors hold no secret.
func Dial(r *manifest.Remote, v manifest.RemoteValues) (Line, error) {
	d := &dialer{deadline: time.Now().Add(patience), values: v}
	open := map[manifest.Protocol]func(*manifest.Remote) (Line, error){manifest.Rlogin: d.rlogin, manifest.Telnet: d.telnet, manifest.SSH: d.shell}
	line, err := open[r.Protocol](r)
	if err == nil {
		err = d.conn.SetDeadline(time.Time{})
	}
	if err == nil {
		return line, nil
	}
	if d.conn != nil {
		d.conn.Close()
	}
	if time.Now().After(d.deadline) && !errors.Is(err, ErrNoAnswer) {
		err = fmt.Errorf("%w within %v: %w", ErrNoAnswer, patience, err)
	}
	return nil, err
}

// dialer is one attempt. The deadline on its one TCP connection bounds all that is spoken inside.
type dialer struct {
	deadline time.Time
	values   manifest.RemoteValues
	conn     net.Conn
}

func (d *dialer) connect(address string) error {
	conn, err := (&net.Dialer{Deadline: d.deadline}).Dial("tcp", address)
	if err != nil {
		return fmt.Errorf("%w: %w", ErrNoAnswer, err)
	}
	tcp := conn.(*net.TCPConn)
	d.conn = wire.New(tcp)
	return errors.Join(wire.Watch(tcp), tcp.SetDeadline(d.deadline))
}

// plain is the part of a Line that a protocol with only a stream has.
type plain struct {
	io.Reader
	io.Writer
	conn net.Conn
}

func (plain) Resize(int, int) {}
func (plain) CloseInput()     {} // a server would take it for a hang-up
func (plain) Status() int     { return 0 }
func (p plain) HangUp()       { p.conn.Close() }

const maxSecretFile = 16 << 10

// readSecret gives the one line of a file.
func readSecret(field, path string) (string, error) {
	data, err := home.ReadStart(path, maxSecretFile)
	if err != nil {
		return "", fmt.Errorf("%s: %w", field, err)
	}
	secret := strings.TrimRight(strings.TrimPrefix(string(data), "\ufeff"), "\r\n")
	if secret == "" || strings.ContainsFunc(secret, unicode.IsControl) {
		return "", fmt.Errorf("%s: %s must hold one line of plain text, in UTF-8", field, path)
	}
	return secret, nil
}

// userSecret is the same for a caller on every call, and tells nothing of the secret or of another's.
func userSecret(secret, userID string) string {
	const length = 16 // some servers keep no more
	mac := hmac.New(sha256.New, []byte(secret))
	mac.Write([]byte(userID))
	return base32.StdEncoding.EncodeToString(mac.Sum(nil))[:length]
}
