// Package testcard is a door that shows what a terminal and a door each get from the other.
package testcard

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"lintel/internal/config/manifest"
	"lintel/internal/door/dropfile"
	"lintel/internal/starter/console"
	"lintel/internal/terminal/term"
)

// Window is the terminal's size and news of its changes.
type Window struct {
	Size    func() (cols, rows int)
	Resized <-chan os.Signal
}

var formats = []manifest.Format{manifest.DoorSys, manifest.Door32Sys, manifest.DorinfoDef, manifest.ChainTxt}

type card struct {
	*console.Console
	window     Window
	dir        string
	handle     string // as DOOR32.SYS has it
	cols, rows int
	page       int // 0 is the card; the dropfiles follow
	scroll     int
	keys       []string
}

// Run shows the card until the caller presses q. The dropfiles are in dir.
func Run(ctx context.Context, con *console.Console, window Window, dir string) error {
	c := &card{Console: con, window: window, dir: dir}
	const aliasLine = 7
	data, _ := os.ReadFile(filepath.Join(dir, dropfile.Name(manifest.Door32Sys))) // its own page says if it is missing
	if lines := strings.Split(string(data), "\r\n"); len(lines) >= aliasLine {
		c.handle = spell(lines[aliasLine-1])
	}
	for {
		c.draw()
		key, err := c.keyOrResize(ctx)
		if errors.Is(err, context.Canceled) && ctx.Err() == nil {
			continue
		}
		if err != nil {
			return err
		}
		if key == "q" || key == "Q" {
			c.Printf("\x1b[0m\x1b[%d;1H\n", c.rows)
			return nil
		}
		c.press(key)
	}
}

func (c *card) keyOrResize(ctx context.Context) (string, error) {
	ctx, cancel := context.WithCancel(ctx)
	watched := make(chan struct{})
	defer func() { cancel(); <-watched }()
	go func() {
		defer close(watched)
		select {
		case <-c.window.Resized:
			cancel()
		case <-ctx.Done():
		}
	}()
	return c.Key(ctx)
}

func (c *card) press(key string) {
	const keysShown = 4
	c.keys = append(c.keys[max(0, len(c.keys)-keysShown+1):], key)
	switch {
	case key == "\t":
		c.page, c.scroll = (c.page+1)%(len(formats)+1), 0
	case len(key) == 1 && key[0] >= '1' && int(key[0]-'1') <= len(formats):
		c.page, c.scroll = int(key[0]-'1'), 0
	case key == " ":
		c.scroll++
	}
}

func (c *card) draw() {
	c.cols, c.rows = c.window.Size()
	c.Paint(console.Clear)
	if c.cols < 80 || c.rows < 24 {
		c.Printf("Size %dx%d\nThe card needs 80x24.\nq leaves.", c.cols, c.rows)
		return
	}
	// The last column is left alone: writing there wraps or scrolls on BBS terminals.
	rule := strings.Repeat("─", c.cols-3)
	c.Printf("|03┌%s┐\x1b[%d;1H└%s┘", rule, c.rows, rule)
	for row := 2; row < c.rows; row++ {
		c.Printf("\x1b[%d;1H│\x1b[%d;%dH│", row, row, c.cols-1)
	}
	c.Printf("\x1b[1;3H|15 Test Card |03─|14 Size %dx%d ", c.cols, c.rows)
	if c.handle != "" {
		c.Printf("|03─|07 %s ", c.handle)
	}
	if c.page == 0 {
		c.drawCharacters()
		c.drawColours()
		c.drawKeys()
	} else {
		c.drawDropfile(formats[c.page-1])
	}
	c.Printf("\x1b[%d;3H|15 1|07 card", c.rows)
	for i, f := range formats {
		c.Printf("  |15%d|07 %s", i+2, dropfile.Name(f))
	}
	c.Paint("  |15q|07 leave ")
}

func (c *card) at(row, col int) { c.Printf("\x1b[%d;%dH", row, col) }

func (c *card) drawCharacters() {
	c.at(3, 4)
	c.Paint("|11CP437|03  0 1 2 3 4 5 6 7 8 9 A B C D E F")
	for high := 2; high < 16; high++ {
		var row strings.Builder
		for b := high * 16; b < high*16+16; b++ {
			if b == 0x7f {
				row.WriteString("  ")
			} else {
				row.WriteString(" " + string(term.Glyph(byte(b))))
			}
		}
		c.at(high+2, 7)
		c.Printf("|03%X0 |07%s", high, row.String())
	}
}

func (c *card) drawColours() {
	const left = 47
	names := strings.Fields("black blue green cyan red magenta brown grey")
	c.at(3, left)
	c.Paint("|11Colour   dim    bright  behind")
	for i, name := range names {
		c.at(4+i, left)
		c.Paint(fmt.Sprintf("|07%-8s |%02d██▓▒░  |%02d██▓▒░   |15|%02d text \x1b[0m", name, i, i+8, i+16))
	}
	for i, line := range []string{
		"|11Every line should join", "|07┌──┬──┐ ╔══╦══╗ ╒══╤══╕ ▄▄▄▄▄▄", "├──┼──┤ ╠══╬══╣ ╞══╪══╡ █ ▐▌ █", "└──┴──┘ ╚══╩══╝ ╘══╧══╛ ▀▀▀▀▀▀",
	} {
		c.at(14+i, left)
		c.Paint(line)
	}
}

func (c *card) drawKeys() {
	c.at(19, 4)
	c.Paint("|11Keys|07   Press any to see the bytes that a door gets, newest first.")
	for i := range c.keys {
		key := c.keys[len(c.keys)-1-i]
		c.at(20+i, 11)
		c.Printf("|14%-16.16s |07%.48s", spell(key), fmt.Sprintf("% X", key))
	}
}

// spell writes bytes so that control characters show instead of acting.
func spell(raw string) string {
	var s strings.Builder
	for _, b := range []byte(raw) {
		if b < ' ' || b == 0x7f {
			s.WriteString("^" + string(rune(b^0x40)))
		} else {
			s.WriteRune(term.Glyph(b))
		}
	}
	return s.String()
}

func (c *card) drawDropfile(f manifest.Format) {
	c.at(2, 4)
	data, err := os.ReadFile(filepath.Join(c.dir, dropfile.Name(f)))
	if err != nil {
		c.Printf("|12%s cannot be read. Is %q among the manifest's dropfiles?", dropfile.Name(f), f)
		return
	}
	values := strings.Split(strings.TrimSuffix(string(data), "\r\n"), "\r\n")
	meanings := dropfile.Lines(f, dropfile.Call{})
	height := c.rows - 4
	screens := (len(values) + height - 1) / height
	c.scroll %= screens
	c.Printf("|11%s|07 as written: %d lines, %d bytes", dropfile.Name(f), len(values), len(data))
	if screens > 1 {
		c.Printf("   (%d of %d; |15Space|07 for more)", c.scroll+1, screens)
	}
	first := c.scroll * height
	for i := first; i < min(first+height, len(values)); i++ {
		meaning := ""
		if i < len(meanings) {
			meaning = meanings[i].Meaning
		}
		c.at(4+i-first, 3)
		c.Printf("|03%3d |07%-38s|15%s", i+1, meaning, tail(spell(values[i]), c.cols-47))
	}
}

// tail keeps the end of s, which is the part of a path that says most.
func tail(s string, width int) string {
	runes := []rune(s)
	if len(runes) <= width {
		return s
	}
	return "«" + string(runes[len(runes)-width+1:])
}
