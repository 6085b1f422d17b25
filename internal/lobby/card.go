package lobby

import (
	"fmt"
	"hash/crc32"
	"strings"

	"lintel/internal/board/hooks"
	"lintel/internal/board/runs"
	"lintel/internal/config/manifest"
	"lintel/internal/terminal/art"
	"lintel/internal/terminal/tui"
)

// listWidgets is how many of a door's widgets its card shows; its page has all.
const listWidgets = 3

// doorCard is what the lobby says of the chosen door.
type doorCard struct {
	entry
	widgets []hooks.Hook
	notes   []notice // a line each
}

func (s *session) widgets(slug string) []hooks.Hook {
	hooks := s.call.Extras().Hooks(slug, manifest.HookWidget)
	return hooks[:min(len(hooks), listWidgets)]
}

func (s *session) cardFor(e entry) doorCard {
	card := doorCard{entry: e, widgets: s.widgets(e.Door.Slug)}
	if verdict := s.shownVerdict(e.Door); verdict != "" {
		card.notes = append(card.notes, notice{verdict, styleKey})
	}
	if daily := e.Door.DailyMinutes; daily > 0 {
		card.notes = append(card.notes, notice{fmt.Sprintf("%d of %d minutes left today", runs.Minutes(s.call.LeftToday(e.Door)), daily), styleAccent})
	}
	if len(e.Playing) > 0 {
		card.notes = append(card.notes, notice{"Playing now: " + strings.Join(e.Playing[:min(len(e.Playing), 40)], ", "), styleGood})
	}
	return card
}

// rows is the height of a panel of this width that has all of the card's words.
func (d *doorCard) rows(width int) int {
	const borderAndKeys = 3
	if d.Door == nil {
		return borderAndKeys
	}
	return len(tui.Wrap(d.Door.Description, width-4)) + len(d.widgets) + len(d.notes) + borderAndKeys
}

// drawCard fills a panel. The room that the words leave goes to the picture, and on a tall screen also to a bulletin.
func (s *session) drawCard(c *tui.Canvas, panel tui.Rect, d doorCard) {
	const audience = " others may watch "
	if rest := c.Text(panel.Row(0).Inset(2, 0), " "+d.Door.DisplayName+" ", styleStrong); d.Door.Watch && rest.W > len(audience) {
		c.Right(rest, audience, styleQuiet)
		s.doors.reminded = d.Door.ID
	}
	r := panel.Inset(2, 1)
	s.drawDoorKeys(c, r.Row(r.H-1), d.Door)
	r.H--
	const leastPreview, leastPicture = 9, 8
	spare := panel.H - d.rows(panel.W)
	var title string
	var preview art.Picture
	if spare >= leastPreview+leastPicture {
		title, preview = s.firstPage(d.Door)
	}
	if preview.H > 0 {
		spare -= min(preview.H+2, max(leastPreview, spare/2))
	}
	if spare >= art.LetterRows {
		r = below(r, s.drawPicture(c, tui.Rect{X: r.X - 1, Y: r.Y, W: r.W + 2, H: spare}, d.Door))
	}
	r = c.Paragraph(r, d.Door.Description, styleText)
	for _, w := range d.widgets {
		s.drawWidget(c, r.Row(0), w)
		r = below(r, 1)
	}
	for _, note := range d.notes {
		c.Text(r.Row(0), note.text, note.style)
		r = below(r, 1)
	}
	if preview.H > 0 {
		heading(c, r.Row(1), title)
		for y := range min(preview.H, r.H-2) {
			preview.Line(y).Draw(c, r.Row(y+2))
		}
	}
}

// drawPicture returns how many of r's lines it has used.
func (s *session) drawPicture(c *tui.Canvas, r tui.Rect, door *manifest.Manifest) int {
	const mostForName = 9
	picture := s.call.Art(door, r.W, r.H)
	if picture.H > 0 || !s.hasBlocks() {
		picture.Draw(c, r, 0)
		return picture.H
	}
	r.H = min(r.H, mostForName)
	drawNameplate(c, r, door)
	return r.H
}

// firstPage gives the first of a door's bulletins that the game has written.
func (s *session) firstPage(door *manifest.Manifest) (title string, text art.Picture) {
	pages, _ := s.call.Pages(door.Slug) // a door that has just closed has none
	for _, page := range pages {
		if text = page.Read(); text.H > 0 {
			return page.Title, text
		}
	}
	return "", text
}

// drawNameplate stands in for a picture: the door's name, or its initials, on a sky of its own.
func drawNameplate(c *tui.Canvas, r tui.Rect, door *manifest.Manifest) {
	skies := []tui.Color{tui.Red, tui.Green, tui.Magenta, tui.Blue, tui.Brown}
	seed := crc32.ChecksumIEEE([]byte(door.Slug))
	sky := skies[int(seed%uint32(len(skies)))]
	lines := largeName(door.DisplayName, r.W-4, r.H/art.LetterRows)
	margin := r.W / 2
	for _, line := range lines {
		margin = min(margin, (r.W-line.Width())/2-1)
	}
	for y := range r.H {
		for x := range r.W {
			dot, edge := ' ', min(x, r.W-1-x)+int(seed>>(y%16*2)&3)
			if edge < 6 && min(x, r.W-1-x) < margin {
				dot = []rune("▓▒░")[edge/2]
			}
			c.Set(r.X+x, r.Y+y, dot, tui.Black.On(sky))
		}
	}
	if len(lines) == 0 {
		c.Center(r.Row(r.H/2), door.DisplayName, tui.White.On(sky))
	}
	y := r.Y + (r.H-len(lines)*art.LetterRows)/2
	for i, line := range lines {
		line.Draw(c, r.X+(r.W-line.Width())/2, y+i*art.LetterRows, [...]tui.Color{tui.White, tui.White, tui.Yellow}, sky)
	}
}

// largeName wraps a name in large letters, or else its initials. It is empty if neither fits.
func largeName(name string, width, most int) []art.Lettering {
	words, initials := strings.Fields(name), ""
	for _, word := range words {
		initials += string([]rune(word)[:1])
	}
	for _, words := range [][]string{words, {initials}} {
		var lines []art.Lettering
		line, fits := "", true
		for _, word := range words {
			if joined := art.Letter(line + " " + word); line != "" && joined.Width() > 0 && joined.Width() <= width {
				line, lines[len(lines)-1] = line+" "+word, joined
				continue
			}
			alone := art.Letter(word)
			line, lines, fits = word, append(lines, alone), fits && alone.Width() > 0 && alone.Width() <= width
		}
		if fits && len(lines) <= most {
			return lines
		}
	}
	return nil
}

// drawDoorKeys names the keys that act on the chosen door.
func (s *session) drawDoorKeys(c *tui.Canvas, r tui.Rect, door *manifest.Manifest) {
	pages, _ := s.call.Pages(door.Slug) // a door that has just closed has none
	for _, key := range []struct {
		hint
		has bool
	}{
		{hint{"I", "info"}, true}, {hint{"B", "bulletins"}, len(pages) > 0}, {hint{"V", "verdicts"}, door.Visibility == manifest.ModsOnly},
		{hint{"T", "watch"}, door.Watch}, {hint{"R", "replays"}, door.Record},
	} {
		if key.has && r.W >= hintsWidth([]hint{key.hint}, 0) {
			r = indent(c.Text(c.Text(r, key.key, styleKey), " "+key.does, styleQuiet), 2)
		}
	}
}
