package art

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"lintel/internal/terminal/tui"
)

// LetterRows is the height of large letters on the screen.
const LetterRows = 3

// letters has each one's five rows of dots, from the top. Two rows make a line of the screen.
var letters = map[rune]string{
	'A': ".#. #.# ### #.# #.#", 'B': "##. #.# ##. #.# ##.", 'C': ".## #.. #.. #.. .##", 'D': "##. #.# #.# #.# ##.",
	'E': "### #.. ##. #.. ###", 'F': "### #.. ##. #.. #..", 'G': ".## #.. #.# #.# .##", 'H': "#.# #.# ### #.# #.#",
	'I': "### .#. .#. .#. ###", 'J': "..# ..# ..# #.# .#.", 'K': "#.# #.# ##. #.# #.#", 'L': "#.. #.. #.. #.. ###",
	'M': "#...# ##.## #.#.# #...# #...#", 'N': "#..# ##.# #.## #..# #..#", 'O': ".#. #.# #.# #.# .#.", 'P': "##. #.# ##. #.. #..",
	'Q': ".##. #..# #..# #.#. .#.#", 'R': "##. #.# ##. #.# #.#", 'S': ".## #.. .#. ..# ##.", 'T': "### .#. .#. .#. .#.",
	'U': "#.# #.# #.# #.# ###", 'V': "#.# #.# #.# #.# .#.", 'W': "#...# #...# #.#.# ##.## #...#", 'X': "#.# #.# .#. #.# #.#",
	'Y': "#.# #.# .#. .#. .#.", 'Z': "### ..# .#. #.. ###",
	'0': "### #.# #.# #.# ###", '1': ".#. ##. .#. .#. ###", '2': "##. ..# .#. #.. ###", '3': "##. ..# .#. ..# ##.",
	'4': "#.# #.# ### ..# ..#", '5': "### #.. ##. ..# ##.", '6': ".## #.. ### #.# ###", '7': "### ..# .#. .#. .#.",
	'8': "### #.# ### #.# ###", '9': "### #.# ### ..# ##.",
	' ': ". . . . .", '-': ".. .. ## .. ..", '.': ". . . . #", ':': ". # . # .", '!': "# # # . #", '\'': "# # . . .",
	'(': ".# #. #. #. .#", ')': "#. .# .# .# #.", '/': "..# ..# .#. #.. #..", '+': "... .#. ### .#. ...",
}

// Lettering is a line of text in large letters, as five rows of dots.
type Lettering [5]string

// Letter sets text in large letters, without its accents. It has no width if one of the letters is lacking.
func Letter(text string) (l Lettering) {
	for _, r := range norm.NFD.String(text) {
		dots, has := letters[unicode.ToUpper(r)]
		if unicode.IsMark(r) {
			continue
		} else if !has {
			return Lettering{}
		}
		for y, row := range strings.Fields(dots) {
			l[y] += row + "."
		}
	}
	return l
}

// Width is in columns.
func (l Lettering) Width() int { return max(len(l[0])-1, 0) }

// Draw paints the letters from x, y on a background, each line in its own colour. The top half line stays empty.
func (l Lettering) Draw(c *tui.Canvas, x, y int, ink [LetterRows]tui.Color, background tui.Color) {
	for line := range LetterRows {
		for i := range l.Width() {
			block := 0
			if line > 0 && l[2*line-1][i] == '#' {
				block++
			}
			if l[2*line][i] == '#' {
				block += 2
			}
			c.Set(x+i, y+line, []rune(" ▀▄█")[block], ink[line].On(background))
		}
	}
}
