package porter

import (
	"fmt"
	"slices"
	"strings"

	"lintel/internal/terminal/tui"
)

const (
	cellW, cellH = 6, 3
	panelX       = boardW*cellW + 3
)

func (v view) night(g *game, trick verb) {
	v.banner(fmt.Sprintf("NIGHT PORTER   Floor %d of %d", g.Floor, topFloor), fmt.Sprintf("Score %d", g.Score))
	frame := tui.Brown
	if g.hurt {
		frame = tui.BrightRed
	}
	v.Box(v.rect(0, 1, boardW*cellW+2, boardH*cellH+2), tui.Double, "", frame.On(tui.Black))
	var struck []point
	for i := range g.Guests {
		struck = append(struck, g.reach(&g.Guests[i])...)
	}
	for y := range boardH {
		for x := range boardW {
			v.square(g, point{x, y}, slices.Contains(struck, point{x, y}))
		}
	}
	v.panel(g)
	v.Paragraph(v.rect(1, 21, viewW-2, 2), advice(g, trick, slices.Contains(struck, g.You)), tui.White.On(tui.Black))
	v.hint(1, 23, "*Arrows* step or shove   *z* swap   *x* vault   *Space* wait   *?* help   *q* save, leave")
	switch g.Phase {
	case choosing:
		v.offer(g)
	case lost:
		v.ending(g, "The night is over", "You have become a permanent resident.")
	case won:
		v.ending(g, "Dawn", "Ten quiet floors. The day porter suspects nothing.")
	}
}

func advice(g *game, trick verb, threatened bool) string {
	news := strings.Join(g.news, " ")
	switch {
	case trick == swap:
		return "Swap with the first guest in which direction? Press z again to cancel."
	case trick == vault:
		return "Vault two squares in which direction? Press x again to cancel."
	case g.Phase != playing || g.Floor > 1 && news != "":
		return news
	case threatened:
		return strings.TrimSpace(news + " Red squares are struck after your move. Step off, or shove the guest so that it misses.")
	case g.Floor == 1 && news == "":
		return "You wear the yellow cap. Walk into a guest to shove it two squares: into a wall to hurt it, or down a black lift shaft to be rid of it."
	}
	return news
}

func (v view) square(g *game, p point, struck bool) {
	x, y := 1+p.X*cellW, 2+p.Y*cellH
	draw := func(style tui.Style, rows ...string) {
		for dy, row := range rows {
			v.Put(v.x+x, v.y+y+dy, row, style)
		}
	}
	ground, trim := tui.Blue, tui.BrightBlue
	if struck {
		ground, trim = tui.Red, tui.BrightRed
	}
	switch g.tile(p) {
	case pillar:
		draw(tui.Grey.On(tui.Blue), "▀████▀", " █▓▒▒ ", "▄████▄")
		return
	case shaft:
		ground = tui.Black
		draw(trim.On(ground), "┌────┐", "│    │", "└────┘")
	default:
		draw(trim.On(ground), "      ", "  ··  ", "      ")
	}
	m := g.guestAt(p)
	switch {
	case p == g.You:
		v.sprite(x, y, you, ground)
		v.Put(v.x+x, v.y+y+2, " ▀██▀ ", tui.White.On(ground))
	case m != nil:
		v.sprite(x, y, sprites[m.Kind], ground)
		pips := strings.Repeat("■", m.Health)
		end := v.Put(v.x+x+(cellW-m.Health)/2, v.y+y+2, pips, tui.BrightGreen.On(ground))
		v.Put(end, v.y+y+2, aimMark(m), tui.Yellow.On(ground))
	case slices.Contains(g.Arrivals, p):
		draw(tui.BrightMagenta.On(ground), " ░░░░ ", " ░??░ ", " ░░░░ ")
	case slices.Contains(g.puffs, p):
		draw(tui.White.On(ground), ` \  / `, "- ** -", ` /  \ `)
	}
}

func aimMark(m *guest) string {
	if m.aiming() && (m.Kind == boiler || m.Kind == wraith) {
		return "!"
	}
	return map[point]string{up: "^", down: "v", left: "<", right: ">"}[m.Aim]
}

func (v view) panel(g *game) {
	gauge := func(y int, label string, have, full int, colour tui.Color) {
		v.put(panelX, y, label, tui.Grey)
		x := v.put(panelX+8, y, strings.Repeat("█ ", have), colour)
		v.put(x, y, strings.Repeat("░ ", full-have), tui.Grey)
	}
	gauge(2, "Hearts", g.Hearts, g.MaxHearts, tui.BrightRed)
	gauge(4, "Wits", g.Wits, g.MaxWits, tui.BrightCyan)
	flame := tui.Yellow
	if g.Candle <= 8 {
		flame = tui.BrightRed
	}
	v.put(panelX, 6, "Candle", tui.Grey)
	v.put(panelX+8, 6, fmt.Sprintf("%d turns", g.Candle), flame)
	v.put(panelX, 7, "Guests", tui.Grey)
	v.put(panelX+8, 7, fmt.Sprintf("%d, %d to come", len(g.Guests), len(g.Waiting)), tui.White)
	y := 9
	for k, breed := range breeds {
		if breed.firstFloor <= g.Floor {
			v.put(v.put(panelX, y, "██ ", sprites[k].body), y, breed.name, tui.White)
			v.put(panelX+1, y+1, breed.habit, tui.Grey)
			y += 2
		}
	}
}

func (v view) offer(g *game) {
	v.Box(v.rect(2, 6, 52, 11), tui.Double, "Lost property", tui.Yellow.On(tui.Black))
	v.hint(5, 8, "The stairs mend a heart. Take one thing:")
	for i, choice := range g.Offer {
		v.hint(5, 10+2*i, fmt.Sprintf("*%d  %-16s*%s", i+1, gifts[choice].name, gifts[choice].effect))
	}
}

func (v view) ending(g *game, title, text string) {
	inside := v.Box(v.rect(1, 8, 54, 7), tui.Double, title, tui.Yellow.On(tui.Black))
	v.Center(inside.Row(1), text, tui.White.On(tui.Black))
	v.Center(inside.Row(3), fmt.Sprintf("%d points go in the book. Press Enter.", g.Score), tui.Plain)
}
