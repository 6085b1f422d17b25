// Package rlogin speaks RFC 1282 as boards do.
package rlogin

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"strings"
)

// The server's answer to a Hello. A line of text follows Refused.
const (
	Accepted = 0
	Refused  = 1
)

// AskSizes is the urgent byte by which a server asks, once, for window sizes.
const AskSizes = 0x80

// maxHello is far more than three names need.
const maxHello = 1024

// Hello is what a client sends first. Between boards the fields are a secret, a caller, and a terminal or a door.
type Hello struct{ ClientUser, ServerUser, Terminal string }

// Bytes is the form in which it is sent. No field may hold a NUL.
func (h Hello) Bytes() []byte {
	return []byte("\x00" + h.ClientUser + "\x00" + h.ServerUser + "\x00" + h.Terminal + "\x00")
}

// ErrNotRlogin is for a client that speaks something else.
var ErrNotRlogin = errors.New("this port speaks rlogin, for partner boards")

// ReadHello reads the handshake, which may come in pieces, and gives the data that came behind it.
func ReadHello(r io.Reader) (h Hello, rest []byte, err error) {
	buf := make([]byte, maxHello)
	for n := 0; ; {
		got, err := r.Read(buf[n:])
		n += got
		parts := bytes.SplitN(buf[:n], []byte{0}, 5)
		switch {
		case len(parts[0]) > 0:
			return h, nil, ErrNotRlogin
		case len(parts) == 5:
			return Hello{string(parts[1]), string(parts[2]), string(parts[3])}, parts[4], nil
		case n == len(buf):
			return h, nil, ErrNotRlogin
		case err != nil:
			return h, nil, err
		}
	}
}

// Wants reads the third field, which names a door, a terminal, or both with a semicolon between.
func (h Hello) Wants() (door, terminal string) {
	for part := range strings.SplitSeq(h.Terminal, ";") {
		part, _, _ = strings.Cut(strings.TrimSpace(part), "/") // the speed
		if key, value, ok := strings.Cut(part, "="); !ok {
			terminal = part
		} else if strings.EqualFold(key, "xtrn") {
			door = value
		}
	}
	return door, terminal
}

// AfterAnswer gives a server's data without the NULs before it, of which there may be none or several.
func AfterAnswer(r io.Reader) io.Reader { return &afterAnswer{r: r} }

type afterAnswer struct {
	r     io.Reader
	begun bool
}

func (a *afterAnswer) Read(p []byte) (n int, err error) {
	for n == 0 && err == nil && len(p) > 0 {
		if n, err = a.r.Read(p); !a.begun {
			n = copy(p, bytes.TrimLeft(p[:n], "\x00"))
			a.begun = n > 0
		}
	}
	return n, err
}

// sizeMark begins a window size, which has rows, columns and two counts of pixels, 16 bits each.
var sizeMark = []byte{0xff, 0xff, 's', 's'}

const sizeLength = 12

// WithoutSizes gives the data of a client that has been sent AskSizes, and passes its sizes to resize.
// A client writes a size at once, so FF bytes at the end of a read are data, and are never held back.
func WithoutSizes(r io.Reader, resize func(cols, rows int)) io.Reader {
	return &withoutSizes{r, resize}
}

type withoutSizes struct {
	r      io.Reader
	resize func(cols, rows int)
}

func (w *withoutSizes) Read(p []byte) (n int, err error) {
	for n == 0 && err == nil && len(p) > 0 {
		n, err = w.r.Read(p)
		for from := 0; err == nil; {
			at := bytes.Index(p[from:n], sizeMark)
			if at < 0 {
				break
			}
			from += at
			var size [sizeLength]byte
			had := copy(size[:], p[from:n])
			if _, err = io.ReadFull(w.r, size[had:]); err == nil {
				w.resize(int(binary.BigEndian.Uint16(size[6:])), int(binary.BigEndian.Uint16(size[4:])))
			}
			n = from + copy(p[from:], p[from+had:n])
		}
	}
	return n, err
}
