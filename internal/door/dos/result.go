package dos

import (
	"strings"

	"golang.org/x/text/encoding/charmap"
)

// Result is what a machine left behind.
type Result struct {
	Errorlevel int
	Err        error  // why there is no errorlevel
	Screen     string // the text that was last on the DOS screen
}

// ScreenText turns cells of a character and a colour into lines, leaving out blank ones.
func ScreenText(cells []byte) string {
	var text strings.Builder
	for len(cells) >= 2*Cols {
		row := make([]rune, Cols)
		for i := range row {
			if row[i] = charmap.CodePage437.DecodeByte(cells[2*i]); row[i] < ' ' || row[i] == 0x7F {
				row[i] = ' '
			}
		}
		if line := strings.TrimRight(string(row), " "); line != "" {
			text.WriteString(line + "\n")
		}
		cells = cells[2*Cols:]
	}
	return text.String()
}
