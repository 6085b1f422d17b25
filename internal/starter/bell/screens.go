package bell

import (
	"fmt"
	"strings"
	"time"

	"lintel/internal/door/dropfile"
	"lintel/internal/starter/console"
)

// width stops short of column 80, where terminals disagree about wrapping.
const width = 79

func option(key byte, rest string) string {
	return fmt.Sprintf("|03(|14%c|03)|07%s", key-'a'+'A', rest)
}

func (g *game) drawTitle(title string) {
	g.Paint(console.Clear)
	g.Printf("|01░▒▓|17|15 %-*s|11The Drowned Bell \x1b[0m|01▓▒░\n", width-24, title)
}

func (g *game) drawSea() {
	for _, row := range seaArt {
		g.Paint("|17" + strings.Repeat(" ", width) + "\r  " + row + "\x1b[0m\n")
	}
}

func (g *game) drawTold() {
	g.Paint("\n")
	for _, line := range g.told {
		g.Paint("  " + line + "\n")
	}
}

func (g *game) prompt() {
	g.Printf("\n|03  [|11%d|03 min left] |07Your move, |15%s|07? ", dropfile.Minutes(time.Until(g.deadline)), g.visitor.Handle)
}

func (g *game) drawHarbour() {
	g.Paint(console.Clear + harbourArt)
	g.drawSea()
	g.Printf("\n|07  Ahoy, |15%s|07! You are on node |15%d|07 with |15%d|07 minutes left.\n",
		g.visitor.Handle, g.visitor.Node, dropfile.Minutes(time.Until(g.deadline)))
	g.Printf("|03  Gold |14%d|03   Dives left today |15%d|03   Deepest |15%d|03 fathoms   Bells |15%d\n\n",
		g.me.Gold, g.me.DivesLeft, g.me.Deepest*fathoms, g.me.Bells)
	dive := "ive for the bell   "
	if g.me.Dive != nil {
		dive = "ive on, you're wet "
	}
	g.Paint("  " + option('d', dive) + option('c', "handler's shop     ") + option('r', "ankings\n"))
	g.Paint("  " + option('h', "ow to dive         ") + option('n', "ews on the quay    ") + option('q', "uit to the board\n"))
	g.prompt()
}

func gauge(colour string, have, full int) string {
	const cells = 24
	filled := min(cells, (have*cells+full-1)/full)
	return fmt.Sprintf("%s%s|01%s |15%d", colour, strings.Repeat("█", filled), strings.Repeat("░", cells-filled), have)
}

func (g *game) drawDive() {
	d := g.me.Dive
	g.drawTitle(fmt.Sprintf("%d Fathoms Down", d.Depth*fathoms))
	air, advice := "|11", fmt.Sprintf("|03it takes %d to get up", d.Depth)
	if d.Air <= d.Depth+1 {
		air, advice = "|12", fmt.Sprintf("|12it takes %d to get up!", d.Depth)
	}
	panel := [bellDepth]string{
		0: "|03" + waters[(d.Depth-1)*len(waters)/bellDepth],
		2: "|07Air     " + gauge(air, d.Air, tanks[g.me.Tank].power) + "  " + advice,
		4: "|07Health  " + gauge("|10", d.Health, suits[g.me.Suit].power),
		6: fmt.Sprintf("|07Haul    |14%d gold", d.Haul),
	}
	if d.Foe > 0 {
		foe := creatures[d.Depth-1]
		panel[9] = "        " + foe.picture
		panel[10] = fmt.Sprintf("        |07The %s has |15%d|07 health.", foe.name, d.Foe)
		if d.Rearing {
			panel[11] = "        |13It is rearing back!"
		}
	} else if d.Chest {
		panel[9], panel[10] = "        |06▄█▀▀▀▀█▄", "        |06███|14▐▌|06███"
	}
	g.Paint("\n")
	for i, text := range panel {
		g.Paint(fmt.Sprintf(" |03%2d %s  %s\n", (i+1)*fathoms, shaft(i+1, d.Depth), text))
	}
	g.drawTold()
	labels := map[byte]string{'a': "ttack", 'g': "uard", 'f': "lee", 'p': "ry it open", 'd': "eeper", 'u': "p to the boat"}
	g.Paint("\n")
	for _, key := range []byte(d.choices()) {
		g.Paint("  " + option(key, labels[key]))
	}
	g.Paint("  " + option('q', "uit for now\n"))
	g.prompt()
}

// shaft is one row of the water column, with the diver on a line.
func shaft(depth, diverAt int) string {
	water := [...]string{"|03▒▒▒", "|03░░░", "|09░░░", "|00▒▒▒"}[(depth-1)*4/bellDepth]
	middle := water
	switch {
	case depth == diverAt:
		middle = "|15\\Θ/"
	case depth < diverAt:
		middle = water[:len("|00░")] + "|07│" + water[:len("|00░")]
	case depth == bellDepth:
		middle = "|14▄█▄"
	}
	return "|17" + water + middle + water + "\x1b[0m"
}

func (g *game) drawShop() {
	g.drawTitle("Widow Marl's Chandlery")
	g.Printf("\n|07  Tar, brass and wet rope. The widow eyes your |14%d gold|07.\n\n", g.me.Gold)
	for _, s := range g.me.shelves() {
		have := s.stock[*s.owned]
		g.Paint(fmt.Sprintf("  %s|03You have  |07%-15s%3d %s\n", option(s.key, fmt.Sprintf("%-8s", s.label)), have.name, have.power, s.unit))
		if *s.owned+1 < len(s.stock) {
			next := s.stock[*s.owned+1]
			g.Printf("             |03For sale  |15%-15s%3d %-8s|14%5d gold\n", next.name, next.power, s.unit, next.price)
		}
		g.Paint("\n")
	}
	g.Paint("  " + option('q', "uit to the harbour\n"))
	g.drawTold()
	g.prompt()
}

func (g *game) drawRankings() {
	const shown = 15
	g.Printf("\n|11  Rank  %-22s %5s %10s %9s\n|01  %s\n", "Diver", "Bells", "Salvaged", "Fathoms", strings.Repeat("─", 55))
	for i, d := range g.world.ranked() {
		if d == g.me {
			g.Paint("|14")
		} else if i < shown {
			g.Paint("|07")
		} else {
			continue
		}
		g.Printf("  %4d  %-22s %5d %10d %9d\n", i+1, d.Handle, d.Bells, d.Salvaged, d.Deepest*fathoms)
	}
}

func (g *game) drawNews() {
	g.Paint("\n")
	for _, item := range g.world.News {
		g.Printf("|03  ■ |07%s\n", item)
	}
}
