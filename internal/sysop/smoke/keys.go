package smoke

import (
	"slices"
	"strings"

	"lintel/internal/sysop/lazy"
)

const enter = "\r"

var (
	pausePrompt = lazy.Regexp(`(?i)\b(press|hit|strike)\b|any ?key|\bpause|\bmore\b|\bcontinue\b|[<\[(]enter[>\])]`)
	yesOrNo     = lazy.Regexp(`(?i)\by(es)?\W{0,3}(/|,|or) ?\W?no?\b|[\[(][yn][\])] ?[:?]?$|\(y\)es|\[y\]es`)
	detour      = lazy.Regexp(`(?i)instruction|\bhelp\b|rules|\bdocs?\b|\bnews\b|scores|bulletin|\brip\b|\bquit\b|\bexit\b|\bleave\b|story|intro`)
	textPrompt  = lazy.Regexp(`(?i)\bname\b|alias|handle|\bcalled\b|known as|password`)
	// A menu shows a key as in "(E)nter", "[1] Play" or "P - Play".
	menuItem = lazy.Regexp(`[(\[<{](\w)[)\]>}][\s.:-]*([\w' ]{2,30})|(?:^|\s)(\w)(?:[).:]| -)\s+([\w' ]{2,30})`)
	wayIn    = lazy.Regexp(`(?i)^(enter|play|begin|start|join|create|new|continue|go)\b`)
)

// keysFor gives what a caller who wants to get into a game might type at a screen, likeliest first.
func keysFor(screen []string, prompt string) []string {
	var keys []string
	switch {
	case yesOrNo().MatchString(prompt) && detour().MatchString(prompt):
		keys = []string{"n"}
	case yesOrNo().MatchString(prompt):
		keys = []string{"y"}
	case pausePrompt().MatchString(prompt):
		keys = []string{enter, " "}
	case textPrompt().MatchString(prompt):
		keys = []string{"Wanderer" + enter}
	}
	for _, line := range slices.Backward(screen) {
		for _, item := range menuItem().FindAllStringSubmatch(line, -1) {
			key, label := item[1]+item[3], item[2]+item[4]
			if wayIn().MatchString(label) || wayIn().MatchString(key+label) {
				keys = append(keys, strings.ToLower(key))
			}
		}
	}
	return append(keys, enter, "1", "y", "m")
}

// promptOf gives the line that a door waits at: the cursor's, or the last above it that has words.
func promptOf(screen []string, row int) string {
	for _, line := range slices.Backward(screen[:min(row+1, len(screen))]) {
		if worded().MatchString(line) {
			return tidy(line)
		}
	}
	return ""
}
