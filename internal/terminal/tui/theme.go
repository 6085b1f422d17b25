package tui

// The colours that a board may change. Each stands for the one that the canvas's Theme gives it.
const (
	Bar     Color = themed + iota // behind titles and the chosen line
	Rule                          // lines and boxes
	Heading                       // of a part of the screen
	Hotkey                        // keys to press
	Accent                        // what stands out
	Quiet                         // what does not

	themed Color = 1 << 27
)

// Theme has a colour for each of those, in order.
type Theme [Quiet - themed + 1]Color

// DefaultTheme is that of a screen that is given none.
var DefaultTheme = Theme{Blue, BrightBlue, BrightMagenta, Yellow, BrightCyan, Cyan}

// Brighter gives the bright form of a dark colour, which can be read on Bar.
func (c Color) Brighter() Color { return c | DarkGrey }

func (t *Theme) resolve(s Style) Style {
	if t == nil {
		t = &DefaultTheme
	}
	for _, c := range []*Color{&s.FG, &s.BG} {
		if *c&themed != 0 {
			*c = t[*c&^(themed|DarkGrey)] | *c&DarkGrey
		}
	}
	return s
}
