package telnet

import (
	"encoding/binary"
	"io"
	"slices"
	"strings"
)

// option is where one end stands on one option.
type option uint8

const (
	off option = iota
	asked
	on
	refused // it is off, and will not be spoken of again
)

var (
	offered = []byte{optEcho, optNoGA, optBinary}
	wanted  = []byte{optNoGA, optBinary, optTermType, optSize}
)

// Server is the board's end of a caller's connection. Write is for any goroutine, and the rest for one.
type Server struct {
	// Term is the terminal's name in lower case, once the client has given one.
	Term string
	// Resized is called with each size that the client gives.
	Resized func(cols, rows int)

	conn         io.ReadWriter
	in           reader
	parser       parser
	ours, theirs [256]option
	named        bool
	afterCR      bool
}

// NewServer sends the offers.
func NewServer(conn io.ReadWriter, resized func(cols, rows int)) *Server {
	s := &Server{conn: conn, Resized: resized}
	s.in, s.parser = reader{r: conn, decode: s.decode}, parser{negotiate: s.negotiate, subnegotiate: s.subnegotiate}
	var offers []byte
	for _, o := range offered {
		offers, s.ours[o] = append(offers, iac, will, o), asked
	}
	for _, o := range wanted {
		offers, s.theirs[o] = append(offers, iac, do, o), asked
	}
	s.send(offers...)
	return s
}

// AwaitTerm reads until the client has named its terminal or declined to, or
// until a read fails, as it will at a deadline. Keys are kept for Read.
func (s *Server) AwaitTerm() {
	const mostKeys = 4096
	var buf [256]byte
	for !s.named && s.theirs[optTermType] != off && len(s.in.data) < mostKeys {
		n, err := s.conn.Read(buf[:])
		if s.in.data = s.decode(s.in.data, buf[:n]); err != nil {
			return
		}
	}
}

// Read gives the caller's keys.
func (s *Server) Read(p []byte) (int, error) { return s.in.Read(p) }

// Write sends data to the caller.
func (s *Server) Write(p []byte) (int, error) { return writeEscaped(s.conn, p) }

// decode makes one CR of the two bytes that Enter sends outside binary mode, without waiting for the second.
func (s *Server) decode(dst, p []byte) []byte {
	start := len(dst)
	if dst = s.parser.decode(dst, p); s.theirs[optBinary] == on {
		return dst
	}
	keys := dst[:start]
	for _, b := range dst[start:] {
		if !s.afterCR || b != 0 && b != '\n' {
			keys = append(keys, b)
		}
		s.afterCR = b == '\r'
	}
	return keys
}

// negotiate answers only a change of state, and refuses an option only once, so that no loop can start.
func (s *Server) negotiate(verb, code byte) {
	state, supported, yes, no := &s.theirs[code], wanted, byte(do), byte(dont)
	if verb == do || verb == dont {
		state, supported, yes, no = &s.ours[code], offered, will, wont
	}
	was, wants := *state, verb == do || verb == will
	switch {
	case was == refused:
	case !wants && was == on:
		*state = off
		s.send(iac, no, code)
	case !wants:
		*state = off
	case !slices.Contains(supported, code):
		*state = refused
		s.send(iac, no, code)
	case was != on:
		if *state = on; was == off {
			s.send(iac, yes, code)
		}
		if verb == will && code == optTermType {
			s.send(subnegotiation(optTermType, []byte{typeSend})...)
		}
	}
}

func (s *Server) subnegotiate(sub []byte) {
	switch {
	case len(sub) == 5 && sub[0] == optSize:
		s.Resized(int(binary.BigEndian.Uint16(sub[1:])), int(binary.BigEndian.Uint16(sub[3:])))
	case len(sub) >= 2 && sub[0] == optTermType && sub[1] == typeIs && !s.named:
		s.Term, s.named = strings.ToLower(string(sub[2:])), true
	}
}

// send fails only on a dead line, which the next read finds.
func (s *Server) send(p ...byte) { _, _ = s.conn.Write(p) }
