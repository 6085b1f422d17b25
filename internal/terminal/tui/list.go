package tui

// List is the selection and scroll position of a menu. Its owner keeps the items.
type List struct {
	Selected int
	Above    int // lines kept in view above the selection, such as its heading

	top, height int
}

// Handle moves the selection among n items and reports whether k was a moving key.
func (l *List) Handle(k Key, n int) bool {
	to, ok := move(k, l.Selected, n-1, l.height)
	l.Selected = to
	return ok
}

// Draw calls item for each of the n items that r has room for, scrolling to
// keep the selection in view, and adds a scroll bar if some are out of it.
func (l *List) Draw(c *Canvas, r Rect, n int, item func(i int, line Rect, selected bool)) {
	l.Selected = max(min(l.Selected, n-1), 0)
	l.height = r.H
	l.top = max(min(l.top, l.Selected-l.Above, n-r.H), l.Selected-r.H+1, 0)
	r = ScrollBar(c, r, l.top, n)
	for i := l.top; i < min(n, l.top+r.H); i++ {
		item(i, r.Row(i-l.top), i == l.Selected)
	}
}

// Pager is the scroll position of lines that are only read.
type Pager struct{ top, last, height int }

// Handle scrolls and reports whether k was a scrolling key.
func (p *Pager) Handle(k Key) bool {
	if k == ' ' {
		k = PageDown
	}
	to, ok := move(k, p.top, p.last, p.height)
	p.top = to
	return ok
}

// Draw calls line for each of the n lines that are in view in r.
func (p *Pager) Draw(c *Canvas, r Rect, n int, line func(i int, at Rect)) {
	p.height, p.last = r.H, max(n-r.H, 0)
	p.top = min(p.top, p.last)
	r = ScrollBar(c, r, p.top, n)
	for i := p.top; i < min(n, p.top+r.H); i++ {
		line(i, r.Row(i-p.top))
	}
}

// DrawText shows text in r, wrapped.
func (p *Pager) DrawText(c *Canvas, r Rect, text string, s Style) {
	lines := Wrap(text, r.W-scrollBarWidth)
	p.Draw(c, r, len(lines), func(i int, at Rect) { c.Text(at, lines[i], s) })
}

func move(k Key, at, last, page int) (int, bool) {
	switch k {
	case Up, 'k':
		at--
	case Down, 'j':
		at++
	case PageUp:
		at -= max(page-1, 1)
	case PageDown:
		at += max(page-1, 1)
	case Home:
		at = 0
	case End:
		at = last
	default:
		return at, false
	}
	return max(min(at, last), 0), true
}

const scrollBarWidth = 2

// ScrollBar shows at the right of r where a view from line top stands among n
// lines, unless all fit. It returns the rest of r.
func ScrollBar(c *Canvas, r Rect, top, n int) Rect {
	if n <= r.H || r.H <= 0 || r.W <= scrollBarWidth {
		return r
	}
	x := r.X + r.W - 1
	thumb := max(r.H*r.H/n, 1)
	c.Fill(Rect{x, r.Y, 1, r.H}, '░', DarkGrey.On(Black))
	c.Fill(Rect{x, r.Y + top*(r.H-thumb)/(n-r.H), 1, thumb}, '█', Quiet.On(Black))
	r.W -= scrollBarWidth
	return r
}
