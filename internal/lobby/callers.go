package lobby

import (
	"cmp"
	"context"
	"fmt"

	"lintel/internal/account"
	"lintel/internal/board"
	"lintel/internal/board/lines"
	"lintel/internal/terminal/tui"
)

const lastCallersShown = 50

// tableColumn is a column of a table. Where there is no room for all, the last ones go.
type tableColumn struct {
	title  string
	width  int
	weight int // its share of any room left over
	style  tui.Style
}

// columnWidths shares out a table's width.
func columnWidths(columns []tableColumn, total int) (widths []int) {
	spare, weights := total, 0
	for _, col := range columns {
		spare -= col.width + 2
		weights += col.weight
	}
	for _, col := range columns {
		widths = append(widths, col.width+max(spare, 0)*col.weight/max(weights, 1))
	}
	return widths
}

// drawHeader draws a table's titles where there is room, and returns what is left for its rows.
func drawHeader(c *tui.Canvas, r tui.Rect, margin int, columns []tableColumn, widths []int) tui.Rect {
	if r.H < 5 {
		return r
	}
	at := indent(r.Row(0), margin)
	for i, col := range columns {
		at = column(c, at, widths[i], col.title, styleHeading)
	}
	c.Fill(r.Row(1), '─', styleRule)
	return below(r, 2)
}

func drawTable(c *tui.Canvas, r tui.Rect, pager *tui.Pager, columns []tableColumn, n int, row func(i int) []string) {
	widths := columnWidths(columns, r.W)
	pager.Draw(c, drawHeader(c, r, 0, columns, widths), n, func(i int, at tui.Rect) {
		for j, text := range row(i) {
			at = column(c, at, widths[j], text, columns[j].style)
		}
	})
}

var whoColumns = []tableColumn{
	{"Line", 4, 0, styleKey}, {"Caller", 19, 1, styleStrong}, {"Doing", 18, 2, styleGood},
	{"From", 15, 2, styleText}, {"Since", 9, 0, styleQuiet},
}

func (s *session) who(ctx context.Context) {
	s.call.Follow(lines.FollowCallers)
	l := actionTable[board.Presence]{
		columns: whoColumns,
		id:      func(p board.Presence) int64 { return p.Since.UnixNano() + int64(p.Line) },
		row: func(p board.Presence) []string {
			return []string{
				fmt.Sprintf("%4d", p.Line), withRole(p.Handle, p.Role), cmp.Or(p.Door, "In the lobby"),
				p.Location, p.Since.Local().Format("15:04 MST"),
			}
		},
		actions: []rowAction[board.Presence]{
			{hint{"M", "send a message"}, 'm', account.User, func(ctx context.Context, p board.Presence) { s.tell(ctx, p.Handle, "") }},
		},
	}
	l.fetch = func(string) ([]board.Presence, error) {
		online := s.call.Online()
		l.title = "Who's online: " + count(len(online), "caller")
		return online, nil
	}
	l.open(ctx, s)
}

var visitColumns = []tableColumn{{"Caller", 20, 0, styleStrong}, {"When", 18, 0, styleQuiet}, {"From", 20, 1, styleText}}

func (s *session) lastCallers(ctx context.Context) {
	visits, err := s.call.LastCallers(lastCallersShown)
	if err != nil {
		s.complain(err)
		return
	}
	s.call.Follow(lines.FollowNothing)
	var pager tui.Pager
	s.browse(ctx, &pager, func(c *tui.Canvas) {
		r := s.page(c, "Last callers", hint{"Up Down", "scroll"}, hintBack)
		drawTable(c, r, &pager, visitColumns, len(visits), func(i int) []string {
			return []string{visits[i].Handle, when(visits[i].At), visits[i].Location}
		})
	})
}
