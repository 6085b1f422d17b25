package term

import (
	"bytes"
	"strings"
)

// Past these lengths a sequence is given up, and what follows it is text.
const (
	maxHeld   = 512     // a control sequence, or what may be a tune
	maxTune   = 4 << 10 // what is known to be one
	maxString = 8 << 10
	maxUpload = 1 << 20 // a string that is known to be a font or an image

	maxParams = 32
	maxParam  = 9999
)

const (
	tuneEnd   = 0x0e
	tuneBytes = "abcdefglmnopstABCDEFGLMNOPST0123456789.-+#<>; "
	stringEnd = "\x1b\\"
)

// uploads open the strings by which SyncTERM is sent fonts and files.
var uploads = []string{"PCTerm:Font:", "_SyncTERM:"}

type parseState uint8

const (
	drawing parseState = iota
	escaped
	readingCSI
	openingString // not yet known to be passed or swallowed
	passingString
	swallowingString
	maybeTune
	swallowingTune
	swallowingFont
	literal
)

// parser is where a BBS stands in a sequence.
type parser struct {
	state   parseState
	held    [maxHeld]byte // the sequence so far, after its ESC or CSI
	heldLen int
	left    int  // how much longer a string, tune or font may go on
	sixel   bool // the string is an image, which may have line breaks

	params  [maxParams]uint16
	current int  // the index of the parameter being read
	marked  bool // the sequence has bytes other than digits and semicolons
}

func (p *parser) holding() []byte { return p.held[:p.heldLen] }

func (p *parser) hold(b byte) {
	p.held[p.heldLen] = b
	p.heldLen++
}

func (p *parser) openCSI() {
	p.state, p.heldLen, p.current, p.params[0], p.marked = readingCSI, 0, 0, 0, false
}

// param gives the parameter at i, or 0 if there is none.
func (p *parser) param(i int) int {
	if i > p.current {
		return 0
	}
	return int(p.params[i])
}

// parse takes bytes of a sequence and says how many. It takes none when the
// first shows that the sequence is over.
func (s *BBS) parse(p []byte) int {
	b := p[0]
	switch s.state {
	case readingCSI:
		return s.parseCSI(p)
	case escaped:
		return s.parseEscape(b)
	case openingString:
		return s.parseOpening(b)
	case passingString, swallowingString:
		return s.parseString(b)
	case maybeTune, swallowingTune:
		return s.parseTune(b)
	case swallowingFont:
		n := min(len(p), s.left)
		if s.left -= n; s.left == 0 {
			s.state = drawing
		}
		return n
	}
	s.state = drawing
	s.drawGlyph(b)
	return 1
}

func (s *BBS) parseCSI(p []byte) int {
	// Art spends most of its time in this loop, hence the local copies.
	length, current, value := s.heldLen, s.current, int(s.params[s.current])
	for i, b := range p {
		switch {
		case length >= maxHeld:
			s.state = drawing
			return i
		case b-'0' <= 9:
			value = min(value*10+int(b-'0'), maxParam)
		case b == ';':
			s.params[current] = uint16(value)
			current, value = min(current+1, maxParams-1), 0
		case endsCSI(b):
			s.state, s.heldLen, s.current, s.params[current] = drawing, length, current, uint16(value)
			s.performCSI(b)
			return i + 1
		case b < ' ' || b >= del:
			s.state = drawing
			return i
		default:
			s.marked = true
		}
		s.held[length] = b
		length++
	}
	s.heldLen, s.current, s.params[current] = length, current, uint16(value)
	return len(p)
}

func (s *BBS) parseEscape(b byte) int {
	const maxIntermediates = 3
	s.state = drawing
	switch {
	case b < ' ' || b >= del || s.heldLen > maxIntermediates:
		return 0
	case b < '0':
		s.state = escaped
		s.hold(b)
	case s.heldLen > 0:
		s.out = append(append(append(s.out, esc), s.holding()...), b)
	case b == '[':
		s.openCSI()
	case opensString(b):
		s.state, s.sixel = openingString, false
		s.hold(b)
	default:
		s.performEscape(b)
	}
	return 1
}

// parseOpening holds a string's first bytes for as long as it may be an upload or an image.
func (s *BBS) parseOpening(b byte) int {
	const maxOpening = 16
	sixelSoFar := s.held[0] == 'P' && len(bytes.Trim(s.holding()[1:], "0123456789;")) == 0
	s.hold(b)
	for _, upload := range uploads {
		if s.heldLen <= len(upload) && upload[:s.heldLen] == string(s.holding()) {
			if s.heldLen == len(upload) {
				s.state, s.left = swallowingString, maxUpload
			}
			return 1
		}
	}
	if sixelSoFar && b >= '0' && b <= ';' && s.heldLen < maxOpening {
		return 1
	}
	s.state, s.left = passingString, maxString
	if s.sixel = sixelSoFar && b == 'q'; s.sixel {
		s.left, s.rowKnown, s.drifted = maxUpload, false, true
	}
	s.out = append(append(s.out, esc), s.held[:s.heldLen-1]...)
	return 0
}

// parseString ends a string at any byte that has no place in one, so that a
// stray opening costs no more than the rest of its line.
func (s *BBS) parseString(b byte) int {
	passing := s.state == passingString
	if s.left > 0 && (b >= ' ' && b < del || s.sixel && (b == '\r' || b == '\n')) {
		if s.left--; passing {
			s.out = append(s.out, b)
		}
		return 1
	}
	s.state = drawing
	switch {
	case passing && b == bel && s.held[0] == ']':
		s.emit("\a")
	case passing:
		s.emit(stringEnd)
	}
	if b == bel {
		return 1
	}
	return 0
}

func (s *BBS) parseTune(b byte) int {
	note := strings.IndexByte(tuneBytes, b) >= 0
	switch {
	case b == tuneEnd:
		s.state = drawing
	case s.state == swallowingTune && note && s.left > 0:
		s.left--
	case s.state == swallowingTune:
		s.state = drawing
		return 0
	case !note:
		s.notATune()
		return 0
	case s.heldLen == maxHeld:
		s.state, s.left = swallowingTune, maxTune
	default:
		s.hold(b)
	}
	return 1
}

func (s *BBS) notATune() {
	s.state = drawing
	s.deleteLines(1)
	for text := s.holding(); len(text) > 0; {
		text = text[s.drawText(text):]
	}
}
