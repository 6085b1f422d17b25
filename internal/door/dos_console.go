package door

import (
	"io"

	"lintel/internal/door/dos"
	"lintel/internal/terminal/caller"
)

// console is a serial line that carries the DOS screen and keyboard.
type console struct {
	serial
	screen   *dos.Console
	keyboard dos.Keyboard
}

func (c *console) Write(p []byte) (int, error) {
	_, err := c.serial.Write(c.keyboard.Keys(p))
	return len(p), err
}

func (c *console) copyTo(w io.Writer) {
	c.screen.DrawOn(w)
	c.serial.copyTo(c.screen)
	c.screen.Leave()
	c.screen.DrawOn(io.Discard)
}

// resize must not wait for a terminal that is not reading.
func (c *console) resize(s caller.Size) { go c.screen.Resize(s.Cols, s.Rows) }
