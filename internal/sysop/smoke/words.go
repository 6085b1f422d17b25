package smoke

import (
	"slices"
	"strings"

	"lintel/internal/sysop/lazy"
)

const (
	missing = `no such file|not found|not exist|n.t exist|missing|(can.?t|can ?not|could ?n.t|could not|unable to|failed to|error) (open|find|read|access|locate|load|write|create)`
	// fileWord is what sets a complaint apart from a game's prose, in which things go missing too.
	fileWord = `\w\.[a-z]\w{1,2}\b|[\\/]\w+[\\/]|\b(files?|directory|folder|path|config\w*|fossil|port|argument|parameter|option|flag|module|library)\b`
)

var (
	missingFile  = lazy.Regexp(`(?i)` + missing)
	namesFile    = lazy.Regexp(`(?i)` + fileWord)
	dropfileName = lazy.Regexp(`(?i)door\.sys|door32\.sys|dorinfo\w*\.def|chain\.txt|doorfile\.sr|bbsdev[._]drp|drop\W{0,2}file|door information`)
	noDropfile   = lazy.Regexp(`(?i)` + missing + `|\bno (drop ?file|door|dorinfo|chain)|\binvalid\b|\brequired\b|\bmust\b`)
	noLibrary    = lazy.Regexp(`error while loading shared libraries: ([^\s:]+)|Library not loaded: (\S+)|(\S+\.so[.\d]*): cannot open shared object`)

	failure = lazy.Regexp(`(?i)^\W*(fatal|critical error|error|panic:|traceback \(|exception\b|usage:|syntax:)|\berror ?[:!#]|` +
		`run-?time error|unhandled exception|segmentation fault|permission denied|read-only file system|command not found|bad command or|` +
		`(invalid|unknown|unrecogni[sz]ed|illegal) (command.line )?(option|argument|parameter|switch)|flag provided but not defined`)
	notSetUp = lazy.Regexp(`(?i)\b(must|please|needs? to|has to|should)( first| be)? (run|reset|re-?configured?|configured?|initiali[sz]ed?)\b.*` +
		`(\.exe|\b(first|before|setup|set-up|config\w*|\w+cfg|editor|install\w*|reset)\b)|\bnot( yet)?( been)? (reset|configured|initiali[sz]ed|set up)\b|\brun \S*(setup|config|cfg|install|reset|editor)\S* first`)
	saysLocal      = lazy.Regexp(`(?i)\b(in|entering|using|running|starting) local (mode|play)|^\W*local (mode|log ?[oi]n)\b|running locally|logging (on|in) locally`)
	offersLocal    = lazy.Regexp(`(?i)(^|\s)[-/]+l(ocal)?\b|\bto (run|play|start)\b`)
	asksName       = lazy.Regexp(`(?i)\b(enter|type|what is|what's)( in)? (your |a )?(full |real |first |user ?|log.?[io]n |bbs )*name\b|^\W*(your |user ?|full |real )?name ?[:?>]`)
	ownName        = lazy.Regexp(`(?i)character|hero|alias|warrior|empire|realm|ship|clan|team|planet|known as|called`)
	occupied       = lazy.Regexp(`(?i)\b(is|already|currently) in use|another node|other node|(already|currently) (playing|being played|running|on-?line)|someone (else )?is (playing|on-?line)|one (player|user|caller|node) at a time|try again later|is running \(`)
	aboutArguments = lazy.Regexp(`(?i)\busage\b|\bsyntax:|argument|parameter|command.line|\bnode\b`)
	worded         = lazy.Regexp(`\pL{3}`)
)

// LocalSwitch matches the arguments by which doors are put in local mode.
var LocalSwitch = lazy.Regexp(`(?i)^([-/]+l|[-/]*local)$`)

// complains reports whether a line says that something is wrong with the door.
func complains(line string) bool {
	return failure().MatchString(line) || notSetUp().MatchString(line) || missingFile().MatchString(line) && namesFile().MatchString(line)
}

func wantsDropfile(line string) bool {
	return dropfileName().MatchString(line) && noDropfile().MatchString(line)
}

// asksWhoIsCalling tells the question that a dropfile should answer from one about a character's name.
func asksWhoIsCalling(line string) bool {
	return asksName().MatchString(line) && !ownName().MatchString(line)
}

// tidy takes the art from around a line's words.
func tidy(line string) string {
	return strings.Join(strings.FieldsFunc(line, func(r rune) bool { return r == ' ' || r >= '─' && r <= '■' }), " ")
}

// whole gives lines of the screen as the door wrote them, where that is more
// than the screen shows: a terminal breaks a long line in two.
func whole(shown, written []string) (lines []string) {
	for i := range written {
		written[i] = tidy(written[i])
	}
	const width = 80
	for i := 0; i < len(shown); i++ {
		line := tidy(shown[i])
		if len([]rune(shown[i])) >= width-1 && line != "" {
			if at := slices.IndexFunc(written, func(w string) bool { return strings.Contains(w, line) }); at >= 0 {
				for line = written[at]; i+1 < len(shown) && strings.Contains(line, tidy(shown[i+1])); {
					i++
				}
			}
		}
		if line != "" && !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	return lines
}

// excerpt gives the first lines. Words say more than art, so lines with none are left out.
func excerpt(lines []string, most int) []string {
	if words := slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return !worded().MatchString(line) }); len(words) > 0 {
		lines = words
	}
	return append([]string{}, lines[:min(len(lines), most)]...)
}

// quote sets off a door's words. Unlike %q it leaves a DOS path as it is.
func quote(line string) string { return `"` + line + `"` }
