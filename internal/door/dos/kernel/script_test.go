package kernel

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"lintel/internal/door/dos"
	"lintel/internal/door/dos/pc"
	"lintel/internal/door/dos/trace"
	"lintel/internal/door/dos/x86"
)

// scripts are tests by name. Each line is one call: what is set, "->", and what must then hold.
//
//	AX=3D00 DX='A.TXT' -> ok AX=5
//
// Numbers are hexadecimal, and may be sums. 'Text' is literal, and "text" has Go's escapes. A register that is set
// to text points to it. [10] and [ES:BX+2] are memory, and $name=BX keeps a value. Registers begin as zero, and DS
// and ES as one segment of data. The other words are the cases of set and check.
type scripts map[string]string

var token = regexp.MustCompile(`([^\s=]+)(?:=('[^']*'|"(?:\\.|[^"\\])*"|\S+))?`)

type script struct {
	*node
	kept   map[string]uint16
	vector byte
}

func (all scripts) run(t *testing.T, files map[string]string) {
	for name, text := range all {
		t.Run(name, func(t *testing.T) {
			first := newNode(t, newFolder(t, files))
			nodes, kept := map[bool]*node{false: first}, map[string]uint16{}
			for line := range strings.Lines(strings.TrimSpace(text)) {
				call, second := strings.CutPrefix(strings.TrimSpace(line), "other: ")
				if nodes[second] == nil {
					nodes[second] = newNode(t, first.dir)
				}
				(&script{nodes[second], kept, 0x21}).call(call)
			}
		})
	}
}

func (s *script) call(line string) {
	before, after, _ := strings.Cut(line, " -> ")
	s.clearRegisters()
	for _, word := range token.FindAllStringSubmatch(before, -1) {
		s.set(word[1], word[2])
	}
	// The flags begin wrong, so that a call must set them.
	s.SetFlags(x86.Interrupts | uint16(flag(strings.HasPrefix(after, "ok")))&x86.Carry | uint16(flag(strings.Contains(after, "ZF=0")))&x86.Zero)
	sp := s.SP.Word()
	s.interrupt(s.vector)
	if s.Finish(); s.Err() != nil || s.SP.Word() != sp {
		s.t.Fatalf("%s\nSP went from %X to %X; the machine's error is %v", line, sp, s.SP.Word(), s.Err())
	}
	for _, word := range token.FindAllStringSubmatch(after, -1) {
		if got, want := s.check(word[1], word[2]); got != want {
			s.t.Errorf("%s\n%s is %q, want %q (AX=%04X)", line, word[1], got, want, s.AX.Word())
		}
	}
}

func (s *script) set(name, value string) {
	text, quoted := s.text(value)
	switch r := s.register(name); {
	case name == "INT":
		s.vector = byte(s.number(value))
	case name == "keys":
		for _, b := range []byte(text) {
			s.PressKey(uint16(b))
		}
	case name == "key": // with its scan code
		s.PressKey(s.number(value))
	case name == "later": // keys that come one by one while the machine waits
		s.host.whenIdle = func() {
			if text != "" && s.PressKey(uint16(text[0])) {
				text = text[1:]
			}
		}
	case name == "caller": // who sends this and hangs up
		s.host.in, s.host.hungUp = []byte(text), true
	case name == "tail": // with the rest of EXEC's block, at 600h
		s.BX.Set(0x600)
		s.PutWords(pc.At(data, 0x600), 0, 0x700, data, 0x680, data, 0x690, data)
		s.PutText(pc.At(data, 0x700), string([]byte{byte(len(text))})+text+"\r")
	case name[0] == '[' && quoted:
		s.PutText(s.address(name), text)
	case name[0] == '[':
		s.PutWords(s.address(name), s.number(value))
	case name == "ES":
		s.SetSeg(x86.ES, s.number(value))
	case name == "DS":
		s.SetSeg(x86.DS, s.number(value))
	case quoted:
		r.Set(map[string]uint16{"DX": 0x1000, "SI": 0x2000, "DI": 0x3000}[name])
		s.PutText(s.InDS(r), text+"\x00")
	case name[1] == 'H':
		r.SetHi(byte(s.number(value)))
	case name[1] == 'L':
		r.SetLo(byte(s.number(value)))
	default:
		r.Set(s.number(value))
	}
}

func (s *script) check(name, value string) (got, want string) {
	text, quoted := s.text(value)
	inHex := func(n uint16) string { return strconv.FormatUint(uint64(n), 16) }
	switch {
	case name == "ok":
		return s.check("CF", "0")
	case name == "error" && s.number("CF") == 0:
		return "none", value
	case name == "error":
		return s.check("AX", value)
	case name == "screen":
		return strings.TrimSpace(dos.ScreenText(s.Screen())), text
	case name == "sent":
		return string(s.host.out), text
	case name == "trace":
		if slices.ContainsFunc(s.Trace.Events(), func(e trace.Event) bool { return e.String() == text }) {
			return text, text
		}
		for _, e := range s.Trace.Events() {
			got += e.String() + "; "
		}
		return got, text
	case strings.HasPrefix(name, "C/"), strings.HasPrefix(name, "D/"): // a file of the host
		content, err := os.ReadFile(filepath.Join(s.dir, name))
		if os.IsNotExist(err) {
			return "gone", value
		}
		return string(content), text
	case name[0] == '$':
		s.kept[name] = s.number(value)
		return "", ""
	case quoted:
		return string(s.Bytes(s.address(name), len(text))), text
	}
	return inHex(s.number(name)), inHex(s.number(value))
}

func (s *script) text(value string) (text string, quoted bool) {
	if strings.HasPrefix(value, `"`) {
		text, err := strconv.Unquote(value)
		must(s.t, err)
		return text, true
	}
	return strings.Trim(value, "'"), strings.HasPrefix(value, "'")
}

func (s *script) register(name string) pc.Register {
	if len(name) == 2 && (name[1] == 'H' || name[1] == 'L') {
		name = name[:1] + "X"
	}
	return map[string]pc.Register{"AX": s.AX, "BX": s.BX, "CX": s.CX, "DX": s.DX, "SI": s.SI, "DI": s.DI}[name]
}

func (s *script) address(text string) pc.Addr {
	text = strings.Trim(text, "[]")
	if seg, off, has := strings.Cut(text, ":"); has {
		return pc.At(s.number(seg), s.number(off))
	}
	return pc.At(data, s.number(text))
}

func (s *script) number(text string) uint16 {
	if text[0] == '[' {
		return s.Word(s.address(text))
	}
	if i := strings.LastIndexAny(text, "+-"); i > 0 {
		if text[i] == '-' {
			return s.number(text[:i]) - s.number(text[i+1:])
		}
		return s.number(text[:i]) + s.number(text[i+1:])
	}
	others := map[string]uint16{"DS": s.Seg(x86.DS), "ES": s.Seg(x86.ES), "CF": s.Flags() & x86.Carry, "ZF": min(1, s.Flags()&x86.Zero)}
	for _, known := range []map[string]uint16{s.kept, others} {
		if n, has := known[text]; has {
			return n
		}
	}
	switch r := s.register(text); {
	case r == pc.Register{}:
		n, err := strconv.ParseUint(text, 16, 16)
		must(s.t, err)
		return uint16(n)
	case text[1] == 'H':
		return uint16(r.Hi())
	case text[1] == 'L':
		return uint16(r.Lo())
	default:
		return r.Word()
	}
}
