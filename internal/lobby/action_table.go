package lobby

import (
	"context"
	"slices"

	"lintel/internal/account"
	"lintel/internal/terminal/tui"
)

// actionTable is a table whose rows can be searched, chosen and acted on.
type actionTable[T any] struct {
	title   string
	none    string // shown when there are no rows
	columns []tableColumn
	fetch   func(search string) ([]T, error)
	row     func(T) []string
	id      func(T) int64 // keeps a row chosen while others come and go
	actions []rowAction[T]
	search  bool
	add     *tableAction   // optional
	whole   func(T) string // optional: the chosen row's text, shown whole under the table

	list    tui.List
	filter  tui.Editor
	finding bool
}

// tableAction is what a key does whether or not there are rows.
type tableAction struct {
	hint
	keys []tui.Key
	do   func(context.Context)
}

// rowAction is what a key does to the chosen row.
type rowAction[T any] struct {
	hint
	key  tui.Key
	role account.Role // it is offered from this role up; the board has the last word
	do   func(context.Context, T)
}

func (l *actionTable[T]) open(ctx context.Context, s *session) {
	l.filter.Limit = 40
	var rows []T
	for stale := true; ; {
		if stale {
			var err error
			if rows, err = l.refresh(rows); err != nil {
				s.complain(err)
				return
			}
		}
		role := s.call.Account().Role
		actions := slices.DeleteFunc(slices.Clone(l.actions), func(d rowAction[T]) bool { return role < d.role })
		key, ok := s.step(ctx, func(c *tui.Canvas) { l.draw(s, c, rows, actions) })
		stale = true
		chosen := slices.IndexFunc(actions, func(d rowAction[T]) bool { return d.key == key.Lower() })
		switch {
		case !ok:
			return
		case key == tui.NoKey:
		case l.finding && key == tui.Escape:
			l.finding = false
			l.filter.SetText("")
		case l.finding:
			// A search may read a million records, so it waits for Enter.
			l.finding, stale = key != tui.Enter, key == tui.Enter
			l.filter.Handle(key)
		case leaves(key):
			return
		case key == '/' && l.search:
			l.finding, stale = true, false
			l.filter.SetText("")
		case chosen >= 0 && len(rows) > 0:
			actions[chosen].do(ctx, rows[l.list.Selected])
		case l.add != nil && slices.Contains(l.add.keys, key.Lower()):
			l.add.do(ctx)
			rows, l.list.Selected = nil, 0
		default:
			l.list.Handle(key, len(rows))
			stale = false
		}
	}
}

func (l *actionTable[T]) refresh(old []T) ([]T, error) {
	rows, err := l.fetch(l.filter.Text())
	at := min(l.list.Selected, max(len(rows)-1, 0))
	if len(old) > 0 {
		id := l.id(old[l.list.Selected])
		if i := slices.IndexFunc(rows, func(row T) bool { return l.id(row) == id }); i >= 0 {
			at = i
		}
	}
	l.list.Selected = at
	return rows, err
}

func (l *actionTable[T]) draw(s *session, c *tui.Canvas, rows []T, actions []rowAction[T]) {
	var hints []hint
	if l.add != nil {
		hints = append(hints, l.add.hint)
	}
	for _, d := range actions {
		if d.does != "" && len(rows) > 0 {
			hints = append(hints, d.hint)
		}
	}
	if l.search {
		hints = append(hints, hint{"/", "search"})
	}
	if hints = append(hints, hintBack); l.finding {
		hints = []hint{{"Enter", "search"}, {"Esc", "show all"}}
	}
	r := s.page(c, l.title, hints...)
	if l.finding || l.filter.Text() != "" {
		l.filter.Draw(c, c.Text(r.Row(0), "Search: ", styleKey), styleSelected, l.finding)
		r = below(r, 1)
	}
	if len(rows) == 0 {
		c.Paragraph(r, l.none, styleText)
		return
	}
	if l.whole != nil && r.H >= 8 {
		text := l.whole(rows[l.list.Selected])
		h := min(max(len(tui.Wrap(text, r.W-4)), 3)+2, r.H/2+3)
		r.H -= h
		c.Paragraph(c.Box(tui.Rect{X: r.X, Y: r.Y + r.H, W: r.W, H: h}, tui.Single, "", styleRule).Inset(1, 0), text, styleStrong)
	}
	widths := columnWidths(l.columns, r.W-2)
	l.list.Draw(c, drawHeader(c, r, 2, l.columns, widths), len(rows), func(i int, line tui.Rect, selected bool) {
		at, style := menuLine(c, line, selected)
		for j, text := range l.row(rows[i]) {
			at = column(c, at, widths[j], text, style(l.columns[j].style))
		}
	})
}
