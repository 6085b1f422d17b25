// Package telnet speaks the protocol at either end: as the server that a caller
// reaches, and as the caller of a door that speaks it.
package telnet

import (
	"bytes"
	"io"
)

// Commands and options, from RFC 854 to 858, 1073 and 1091.
const (
	iac   = 255
	dont  = 254
	do    = 253
	wont  = 252
	will  = 251
	sb    = 250
	se    = 240
	first = se // the lowest command

	optBinary   = 0
	optEcho     = 1
	optNoGA     = 3
	optTermType = 24
	optSize     = 31

	typeIs   = 0
	typeSend = 1
)

type state uint8

const (
	inData state = iota
	afterIAC
	afterVerb
	inSub
	inSubAfterIAC
)

// maxSub ends a subnegotiation that never does, so that it cannot swallow the game.
const maxSub = 512

// parser tells data from commands.
type parser struct {
	negotiate    func(verb, option byte)
	subnegotiate func(sub []byte) // the option and its data, of which only the start is kept

	state  state
	verb   byte
	sub    [66]byte // room for a terminal's name
	subLen int
}

// decode appends the data in p to dst.
func (s *parser) decode(dst, p []byte) []byte {
	for len(p) > 0 {
		if s.state == inData {
			data, rest, found := bytes.Cut(p, []byte{iac})
			if dst, p = append(dst, data...), rest; found {
				s.state = afterIAC
			}
			continue
		}
		dst, p = s.step(dst, p[0]), p[1:]
	}
	return dst
}

func (s *parser) step(dst []byte, b byte) []byte {
	was := s.state
	s.state = inData
	switch {
	case was == afterVerb:
		s.negotiate(s.verb, b)
	case was == inSub && b == iac:
		s.state = inSubAfterIAC
	case was == inSubAfterIAC && b == se:
		s.subnegotiate(s.sub[:min(s.subLen, len(s.sub))])
	case was != afterIAC:
		if s.subLen < len(s.sub) {
			s.sub[s.subLen] = b
		}
		if s.subLen++; s.subLen < maxSub {
			s.state = inSub
		}
	case b == iac:
		return append(dst, iac)
	case b >= will:
		s.state, s.verb = afterVerb, b
	case b == sb:
		s.state, s.subLen = inSub, 0
	case b < first:
		// No command follows, so this was CP437's blank, which its sender did not double.
		return append(dst, iac, b)
	}
	return dst
}

// reader gives the data that decode finds in a stream.
type reader struct {
	r      io.Reader
	decode func(dst, p []byte) []byte
	data   []byte // decoded and not yet read
	buf    []byte
}

func (r *reader) Read(p []byte) (n int, err error) {
	for len(r.data) == 0 && err == nil && len(p) > 0 {
		n, err = r.r.Read(p)
		r.buf = r.decode(r.buf[:0], p[:n])
		r.data = r.buf
	}
	n = copy(p, r.data)
	if r.data = r.data[n:]; len(r.data) > 0 {
		err = nil // it comes again
	}
	return n, err
}

func escape(p []byte) []byte {
	if bytes.IndexByte(p, iac) < 0 {
		return p
	}
	return bytes.ReplaceAll(p, []byte{iac}, []byte{iac, iac})
}

func writeEscaped(w io.Writer, p []byte) (int, error) {
	if _, err := w.Write(escape(p)); err != nil {
		return 0, err
	}
	return len(p), nil
}

func subnegotiation(option byte, data []byte) []byte {
	return append(append([]byte{iac, sb, option}, escape(data)...), iac, se)
}
