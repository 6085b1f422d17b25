package dropfile

import (
	"regexp"
	"strings"

	"lintel/internal/config/manifest"
)

var fileName = regexp.MustCompile(`(?i)door32\.sys|door\.sys|dorinfo[\w%#?*]*(\.def)?|chain\.txt|doorfile\.sr|bbsdev\.drp`)

// FormatsIn lists the format of each dropfile that text names, in any letter case.
func FormatsIn(text []byte) (named []manifest.Format) {
	for _, name := range fileName.FindAll(text, -1) {
		found := manifest.DorinfoDef // whose name has the node in it
		for format := range formats {
			if strings.EqualFold(string(name), Name(format)) {
				found = format
			}
		}
		named = append(named, found)
	}
	return named
}

// FormatIn gives the first of them.
func FormatIn(text string) (format manifest.Format, found bool) {
	if named := FormatsIn([]byte(text)); len(named) > 0 {
		return named[0], true
	}
	return "", false
}
