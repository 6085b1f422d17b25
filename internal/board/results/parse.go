package results

import (
	"cmp"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"lintel/internal/config/plaintext"
	"lintel/internal/store"
	"lintel/internal/terminal/term"
)

const (
	maxText   = 80
	maxEvents = 2 // of one run
)

// clean makes one short line of what a game wrote, in UTF-8 or CP437.
func clean(text string) string {
	if !utf8.ValidString(text) {
		text = string(term.AppendDecoded(nil, []byte(text)))
	}
	runes := []rune(strings.Join(strings.FieldsFunc(text, func(r rune) bool { return r == ' ' || !plaintext.IsText(r) }), " "))
	return string(runes[:min(len(runes), maxText)])
}

// parseReport gives a run's last events and its best score, and the first line that is neither.
func parseReport(file string, now time.Time) (found []store.Result, unread string) {
	var best []store.Result
	for line := range strings.Lines(strings.TrimPrefix(file, "\ufeff")) {
		verb, rest, _ := strings.Cut(clean(line), " ")
		number, detail, _ := strings.Cut(rest, " ")
		points, err := strconv.ParseInt(number, 10, 64)
		switch {
		case strings.EqualFold(verb, "event") && rest != "":
			found = append(found[max(0, len(found)-maxEvents+1):], store.Result{Text: rest, At: now})
		case !strings.EqualFold(verb, "score") || err != nil:
			unread = cmp.Or(unread, clean(line))
		case best == nil || points >= *best[0].Points:
			best = []store.Result{{Points: &points, Text: detail, At: now}}
		}
	}
	return append(found, best...), unread
}

var roles = map[string]string{
	"Arc": "Archeologist", "Bar": "Barbarian", "Cav": "Cave dweller", "Hea": "Healer", "Kni": "Knight", "Mon": "Monk", "Pri": "Priest",
	"Ran": "Ranger", "Rog": "Rogue", "Sam": "Samurai", "Tou": "Tourist", "Val": "Valkyrie", "Wiz": "Wizard",
}

// parseXlogfile gives the finished games in NetHack's log, but for those in wizard or explore mode.
func parseXlogfile(file string, now time.Time) (found []store.Result) {
	const wizard, explore = 1, 2
	for line := range strings.Lines(file) {
		between := ":" // as in older variants
		if strings.Contains(line, "\t") {
			between = "\t"
		}
		fields := map[string]string{}
		for field := range strings.SplitSeq(strings.TrimSpace(line), between) {
			// The first counts, since a later one could be part of a name that the player typed.
			if key, value, _ := strings.Cut(field, "="); fields[key] == "" {
				fields[key] = value
			}
		}
		points, pointsErr := strconv.ParseInt(fields["points"], 10, 64)
		ended, endErr := strconv.ParseInt(fields["endtime"], 10, 64)
		flags, _ := strconv.ParseUint(strings.TrimPrefix(fields["flags"], "0x"), 16, 64) // older variants have none
		if pointsErr != nil || endErr != nil || flags&(wizard|explore) != 0 || !strings.HasSuffix(line, "\n") {
			continue
		}
		text := strings.Trim(cmp.Or(roles[fields["role"]], fields["role"])+", "+fields["death"], ", ")
		if turns := fields["turns"]; turns != "" {
			text += ", on turn " + turns
		}
		found = append(found, store.Result{Points: &points, Text: clean(text), At: time.Unix(min(max(ended, 1), now.Unix()), 0)})
	}
	return found
}
