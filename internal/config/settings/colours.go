package settings

import (
	"encoding/json"
	"slices"

	"lintel/internal/config/jsonfile"
	"lintel/internal/terminal/tui"
)

// Colours are the lobby's. The zero value is the default.
type Colours struct{ Theme *tui.Theme }

var (
	colourKeys  = []string{"bar", "rule", "heading", "key", "accent", "quiet"} // in the order of a Theme
	colourNames = []string{
		"black", "red", "green", "brown", "blue", "magenta", "cyan", "grey",
		"dark_grey", "bright_red", "bright_green", "yellow", "bright_blue", "bright_magenta", "bright_cyan", "white",
	}
)

func (c *Colours) read(o *jsonfile.Object) {
	c.Theme = new(tui.DefaultTheme)
	for i, key := range colourKeys {
		choices := colourNames[1:]
		if key == "bar" { // a background, under white text
			choices = colourNames[:tui.Grey]
		}
		name := jsonfile.Enum(o.Get(key), colourNames[c.Theme[i]], choices...)
		c.Theme[i] = tui.Color(max(slices.Index(colourNames, name), 0))
	}
}

// MarshalJSON writes them as lintel.json does.
func (c Colours) MarshalJSON() ([]byte, error) {
	named := map[string]string{}
	for i, key := range colourKeys {
		named[key] = colourNames[c.Theme[i]]
	}
	return json.Marshal(named)
}
