package kernel

import (
	"errors"

	"lintel/internal/door/dos/pc"
	"lintel/internal/door/dos/x86"
)

const (
	maxLine   = 127
	endOfFile = 0x1a
	backspace = 0x08
	escape    = 0x1b
)

type console struct {
	scanCode byte   // of a key whose zero has been read
	typed    []byte // the line so far
	unread   []byte // what is left of the last whole line
	skip     bool   // the next byte is a scan code, and no character
}

// characterCall is functions 01h to 0Ch, which go through the standard handles.
func (k *Kernel) characterCall(function byte) {
	var err error
	switch function {
	case 0x01, 0x03, 0x07, 0x08:
		err = k.inputCall(function)
	case 0x02:
		k.print(standardOutput, k.DX.Lo())
		k.AX.SetLo(k.DX.Lo())
	case 0x04:
		k.print(standardAux, k.DX.Lo())
	case 0x05:
		k.print(standardPrinter, k.DX.Lo())
	case 0x06:
		if k.DX.Lo() != 0xff {
			k.characterCall(0x02)
			return
		}
		has := k.inputWaits()
		k.ReturnFlag(x86.Zero, !has)
		if k.AX.SetLo(0); has {
			err = k.inputCall(function)
		}
	case 0x09:
		if text := k.Text(k.InDS(k.DX), '$', 0x10000); text != "" {
			k.print(standardOutput, []byte(text)...)
		}
		k.AX.SetLo('$')
	case 0x0a:
		err = k.bufferedInput(k.InDS(k.DX))
	case 0x0b:
		k.AX.SetLo(flag(k.inputWaits()))
	case 0x0c:
		k.discardAndRead()
	}
	var wait waitError
	if errors.As(err, &wait) {
		k.Again(string(wait))
	}
}

func (k *Kernel) inputCall(function byte) error {
	from := uint16(standardInput)
	if function == 0x03 {
		from = standardAux
	}
	b, err := k.readByte(from)
	if err == nil {
		if k.AX.SetLo(b); function == 0x01 {
			k.print(standardOutput, b)
		}
	}
	return err
}

func (k *Kernel) discardAndRead() {
	if s, err := k.stream(standardInput); err == nil && s.device == consoleDevice {
		// A program can make the BIOS's ring seem endless.
		for left := 32; left > 0 && k.hasInput(s); left-- {
			k.takeInput(s.device)
		}
	}
	switch then := k.AX.Lo(); then {
	case 0x01, 0x06, 0x07, 0x08, 0x0a:
		k.AX.SetHi(then) // so that a call which waits does not discard again
		k.characterCall(then)
	default:
		k.AX.SetLo(0)
	}
}

// print has no way to tell of failure.
func (k *Kernel) print(handle uint16, p ...byte) {
	if s, err := k.stream(handle); err == nil {
		_, _ = k.write(s, p)
	}
}

func (k *Kernel) inputWaits() bool {
	s, err := k.stream(standardInput)
	return err == nil && k.hasInput(s)
}

// readByte reads with no echo or editing. Its only error is a waitError.
func (k *Kernel) readByte(handle uint16) (byte, error) {
	s, err := k.stream(handle)
	if err != nil {
		return endOfFile, nil
	}
	return k.rawByte(s)
}

func (k *Kernel) rawByte(s *stream) (byte, error) {
	was := s.raw
	s.raw = true
	b := []byte{endOfFile}
	_, err := k.read(s, b)
	if s.raw = was; errors.As(err, new(waitError)) {
		return 0, err
	}
	return b[0], nil
}

// editLine gathers a line of at most limit characters, and gives it when Enter or the end of input comes.
func (k *Kernel) editLine(from *stream, limit int, echo func(...byte)) ([]byte, error) {
	c := &k.console
	erase := func(n int) {
		for range min(n, len(c.typed)) {
			c.typed = c.typed[:len(c.typed)-1]
			echo(backspace, ' ', backspace)
		}
	}
	for taken := 0; ; taken++ {
		b, err := k.rawByte(from)
		switch {
		case err != nil:
			return nil, err
		case c.skip || b == 0:
			c.skip = !c.skip
		case b == '\r' || b == endOfFile:
			line := c.typed[:min(limit, len(c.typed))]
			if c.typed = nil; b == endOfFile && len(line) < limit && from.device == consoleDevice {
				line = append(line, b)
			}
			echo('\r')
			return line, nil
		case b == backspace || b == 0x7f:
			erase(1)
		case b == escape:
			erase(maxLine * 2)
		case b != '\n' && len(c.typed) < limit:
			c.typed = append(c.typed, b)
			echo(b)
		}
		if taken > 4*maxLine { // a file or a ring of keys may have no end
			return nil, waitError("the end of a line")
		}
	}
}

func (k *Kernel) bufferedInput(at pc.Addr) error {
	room := int(k.Byte(at))
	from, err := k.stream(standardInput)
	if room == 0 || err != nil {
		return err
	}
	line, err := k.editLine(from, room-1, func(p ...byte) { k.print(standardOutput, p...) })
	if err == nil {
		k.Put(at+1, byte(len(line)))
		k.Put(at+2, append(line, '\r')...)
	}
	return err
}

// readConsoleLine reads from CON as a file, which gives whole lines.
func (k *Kernel) readConsoleLine(p []byte) (int, error) {
	c := &k.console
	if len(c.unread) == 0 {
		line, err := k.editLine(&stream{device: consoleDevice}, maxLine, func(p ...byte) { k.writeDevice(consoleDevice, p) })
		if err != nil {
			return 0, err
		}
		if k.Print('\n'); len(line) > 0 && line[0] == endOfFile {
			return 0, nil
		}
		c.unread = append(line, '\r', '\n')
	}
	n := copy(p, c.unread)
	c.unread = c.unread[n:]
	return n, nil
}
