package dos

import (
	"os"
	"regexp"
)

// setupNames are what games call their set-up programs, the likeliest first.
// An installer comes last, since it may overwrite a game in progress.
var setupNames = []*regexp.Regexp{
	regexp.MustCompile(`(?i)^(setup|config)\.(exe|com|bat)$`),
	regexp.MustCompile(`(?i)^[^. ]*(setup|config|cfg|conf)[^. ]*\.(exe|com|bat)$`),
	regexp.MustCompile(`(?i)^install?\.(exe|com|bat)$`),
}

// FindSetup lists the programs in a game's folder that are likeliest to set it up.
func FindSetup(dir string) (names []string) {
	entries, _ := os.ReadDir(dir) // the launch reports a folder that cannot be read
	for _, pattern := range setupNames {
		for _, e := range entries {
			if !e.IsDir() && pattern.MatchString(e.Name()) {
				names = append(names, e.Name())
			}
		}
		if names != nil {
			break
		}
	}
	return names
}
