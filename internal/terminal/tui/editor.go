package tui

import "slices"

// Editor is one line of text being typed. It scrolls sideways, so the text
// may be far longer than its field.
type Editor struct {
	Limit  int  // the most characters it takes
	Masked bool // show stars, for a password

	text   []rune
	cursor int
}

// Text is what has been typed.
func (e *Editor) Text() string { return string(e.text) }

// SetText replaces the text and puts the cursor after it.
func (e *Editor) SetText(text string) {
	e.text = []rune(text)
	e.cursor = len(e.text)
}

// Handle applies k and reports whether it was an editing key.
func (e *Editor) Handle(k Key) bool {
	switch k {
	case Left:
		e.cursor = max(e.cursor-1, 0)
	case Right:
		e.cursor = min(e.cursor+1, len(e.text))
	case Home, Ctrl('a'):
		e.cursor = 0
	case End, Ctrl('e'):
		e.cursor = len(e.text)
	case Backspace:
		e.cut(max(e.cursor-1, 0), e.cursor)
	case Delete:
		e.cut(e.cursor, min(e.cursor+1, len(e.text)))
	case Ctrl('u'):
		e.cut(0, e.cursor)
	case Ctrl('k'):
		e.cut(e.cursor, len(e.text))
	case Ctrl('w'):
		from := e.cursor
		for from > 0 && e.text[from-1] == ' ' {
			from--
		}
		for from > 0 && e.text[from-1] != ' ' {
			from--
		}
		e.cut(from, e.cursor)
	default:
		if !k.IsText() {
			return false
		}
		if len(e.text) < e.Limit {
			e.text = slices.Insert(e.text, e.cursor, rune(k))
			e.cursor++
		}
	}
	return true
}

func (e *Editor) cut(from, to int) {
	e.text = slices.Delete(e.text, from, to)
	e.cursor = from
}

func (e *Editor) shown(i int) rune {
	if e.Masked {
		return '*'
	}
	return e.text[i]
}

// Draw shows the text on the first line of r, with the cursor if it has the focus.
func (e *Editor) Draw(c *Canvas, r Rect, s Style, focused bool) {
	if r.W <= 0 || r.H <= 0 {
		return
	}
	c.Fill(r.Row(0), ' ', s)
	first, before := e.cursor, 0
	for first > 0 && before+runeWidth(e.shown(first-1)) < r.W {
		first--
		before += runeWidth(e.shown(first))
	}
	x := r.X
	for i := first; i < len(e.text) && x+runeWidth(e.shown(i)) <= r.X+r.W; i++ {
		x += c.Set(x, r.Y, e.shown(i), s)
	}
	if focused {
		c.ShowCursor(r.X+before, r.Y)
	}
}
