package porter

import (
	"fmt"
	"strings"
	"time"

	"lintel/internal/door/native"
	"lintel/internal/terminal/tui"
)

var logo = []string{
	"█▄  █ █ ▄▀▀▀▄ █   █ ▀▀█▀▀    █▀▀▀▄ ▄▀▀▀▄ █▀▀▀▄ ▀▀█▀▀ █▀▀▀▀ █▀▀▀▄",
	"█ ▀▄█ █ █  ▄▄ █▀▀▀█   █      █▄▄▄▀ █   █ █▄▄▄▀   █   █▀▀▀  █▄▄▄▀",
	"█   █ █ ▀▄▄▄▀ █   █   █      █     ▀▄▄▄▀ █  ▀▄   █   █▄▄▄▄ █  ▀▄",
}

func (v view) title(saved *game, top []native.Score, notice string) {
	for i, row := range logo {
		v.put(8, 1+i, row, [...]tui.Color{tui.White, tui.Yellow, tui.Brown}[i])
	}
	v.Center(v.rect(0, 5, viewW, 1), "Ten floors of dead guests, one candle, and no weapon but your elbows.", tui.BrightCyan.On(tui.Black))
	hall := v.Box(v.rect(7, 7, 66, 6), tui.Double, "Hotel Perpetua", tui.Brown.On(tui.Black))
	v.Fill(hall, ' ', tui.White.On(tui.Blue))
	v.sprite(10, 8, you, tui.Blue)
	v.Put(v.x+10, v.y+10, " ▀██▀ ", tui.White.On(tui.Blue))
	v.Put(v.x+10, v.y+11, " you", tui.Yellow.On(tui.Blue))
	for k, s := range sprites {
		v.sprite(23+8*k, 9, s, tui.Blue)
		v.Put(v.x+23+8*k, v.y+11, breeds[k].name, tui.Grey.On(tui.Blue))
	}
	menu := []string{"*Enter*  Start the night"}
	if saved != nil {
		menu = []string{fmt.Sprintf("*Enter*  Go back to floor %d", saved.Floor), "*n*      New night"}
	}
	for i, line := range append(menu, "*?*      How to play", "*s*      Scores", "*q*      Leave") {
		v.hint(9, 15+i, line)
	}
	v.put(43, 15, "Porters of note", tui.BrightMagenta)
	if len(top) == 0 {
		v.put(43, 16, "None yet. The post is open.", tui.Grey)
	}
	for i, score := range top[:min(len(top), 5)] {
		v.put(43, 16+i, fmt.Sprintf("%-20.20s %7d", score.Handle, score.Points), tui.Grey)
	}
	v.put(9, 22, notice, tui.BrightRed)
}

const rules = `Clear all ten floors. You move, then the guests do.

*Red squares*  are struck right after your move, whoever stands on them.
             A blow costs you one heart, and a guest two of its pips.
*Shove*        Walk into a guest, and it slides two squares. If it hits a wall
             or a guest, each loses a pip. A lift shaft swallows any that
             cannot float. *It keeps its aim*, so its red squares go with it.
*Swap, vault*  *z* and a direction trades places with the first guest that way.
             *x* and a direction jumps two squares. Each costs one wit.
             Wits come back on each floor, and with each crossfire.
*Score*        A guest finished by another's blow (a crossfire) pays double.
             The second guest in one turn pays double, the third triple.
*The candle*   What is left of it is a bonus. If it dies, you lose a heart.
*??*           marks where a guest is about to arrive, if the square is free.

Move with the arrows, *hjkl* or *wasd*. Leaving or hanging up saves the night.`

func (v view) help() {
	v.banner("NIGHT PORTER   How to play", "Any key goes back")
	for i, line := range strings.Split(rules, "\n") {
		v.hint(0, 2+i, line)
	}
	for k, breed := range breeds {
		x, y := k%2*40, 19+k/2
		v.hint(v.put(x, y, "██ ", sprites[k].body), y, fmt.Sprintf("*%-7s*%s", breed.name, breed.habit))
	}
}

func (v view) scores(top []native.Score, handle string) {
	v.banner("NIGHT PORTER   The book", "Any key goes back")
	v.put(2, 2, fmt.Sprintf("    %-20s %7s  %-27s %s", "Porter", "Score", "Best night", "Date"), tui.BrightCyan)
	if len(top) == 0 {
		v.put(6, 4, "Nobody has finished a night yet.", tui.Grey)
	}
	for i, score := range top {
		colour := tui.Grey
		if score.Handle == handle {
			colour = tui.Yellow
		}
		v.put(2, 4+i, fmt.Sprintf("%2d  %-20.20s %7d  %-27.27s %s", i+1, score.Handle, score.Points, score.Detail, score.At.Format(time.DateOnly)), colour)
	}
}
