package board

import (
	"fmt"
	"strings"

	"github.com/dustin/go-humanize"

	"lintel/internal/board/gate"
	"lintel/internal/config/manifest"
	"lintel/internal/door/native"
	"lintel/internal/terminal/art"
	"lintel/internal/terminal/tui"
)

// Page is one of a door's bulletins, or its table of scores.
type Page struct {
	Title string
	// Read gives an empty picture if the game has written nothing yet.
	Read func() art.Picture
}

// Pages lists those of a door that the caller may open. Its error is a *gate.Refusal.
func (c *Call) Pages(slug string) (pages []Page, err error) {
	b, a := c.board, c.Account()
	m := b.gate.Door(a, slug)
	if m == nil {
		return nil, gate.NoDoor(slug)
	}
	for _, bulletin := range m.Bulletins {
		pages = append(pages, Page{bulletin.Title, func() art.Picture { return b.shelf.Read(m, bulletin.Path, a.ID) }})
	}
	const ranked = 50
	if best, _ := b.base.Store.Scores(m.ID, a.ID).Top(1); len(best) > 0 || m.Xlogfile != "" {
		pages = append(pages, Page{"High scores", func() art.Picture {
			top, err := b.base.Store.Scores(m.ID, a.ID).Top(ranked)
			_ = b.base.ForCaller(err)
			return scoreTable(top, a.Handle)
		}})
	}
	return pages, nil
}

func scoreTable(top []native.Score, reader string) art.Picture {
	if len(top) == 0 {
		return art.Picture{}
	}
	var text strings.Builder
	text.WriteString("\ufeff\x1b[1;35mRank  Caller                     Score  When\r\n\x1b[34m" + strings.Repeat("─", art.Columns-4) + "\r\n")
	for i, s := range top {
		colour := 37
		if s.Handle == reader {
			colour = 33
		}
		fmt.Fprintf(&text, "\x1b[1;36m%4d  \x1b[%dm%-20s\x1b[32m%12s  \x1b[0;36m%-6s  \x1b[37m%s\r\n",
			i+1, colour, s.Handle, humanize.Comma(s.Points), s.At.Local().Format("2 Jan"), tui.Truncate(s.Detail, 28))
	}
	return art.Parse([]byte(text.String()))
}

// Art gives the picture of a door from the caller's list, within cols by rows. It is empty for a door with none.
func (c *Call) Art(m *manifest.Manifest, cols, rows int) art.Picture {
	if m.Art == "" && m.Origin != nil && m.Origin.Cover != "" {
		return c.board.shelf.Cover(m, cols, rows, func() []byte { return c.Extras().Cover(m.Slug) })
	}
	return c.board.shelf.Art(m, cols, rows)
}

// HeaderArt is the sysop's own art for the top of the lobby, which is empty if there is none.
func (b *Board) HeaderArt() art.Picture { return b.shelf.Header() }
