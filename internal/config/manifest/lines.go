package manifest

import (
	"strconv"
	"strings"
	"unicode"

	"lintel/internal/config/jsonfile"
)

// lineCounts has the length of each format.
var lineCounts = map[Format]int{ChainTxt: 32, DoorSys: 52, Door32Sys: 11, DorinfoDef: 13, DoorfileSR: 8, BBSDevDRP: 19}

// pendingLine is a line whose tokens are checked once all that they depend on has been read.
type pendingLine struct {
	at   jsonfile.Value
	text string
}

// lines reads the values that replace single lines of a dropfile.
func (r *reader) lines(o *jsonfile.Object, format Format) map[int]string {
	if o == nil || format == "" {
		return nil
	}
	lines := map[int]string{}
	for _, member := range o.Members() {
		n, err := strconv.Atoi(member.Name)
		if err != nil || n < 1 || n > lineCounts[format] || member.Name != strconv.Itoa(n) {
			member.Key.Errorf("is not a line of %s; write a number from 1 to %d", format, lineCounts[format])
			continue
		}
		if member.Value.Kind() == jsonfile.KindNumber {
			lines[n] = strconv.FormatInt(member.Value.Int(-1<<31, 1<<31, 0), 10)
			continue
		}
		text, _ := member.Value.String()
		if strings.ContainsFunc(text, func(c rune) bool { return unicode.In(c, unicode.Cc, unicode.Zl, unicode.Zp) }) {
			member.Value.Errorf("holds a line break or another control character; write the text of one line")
		}
		lines[n], r.pending = text, append(r.pending, pendingLine{member.Value, text})
	}
	return lines
}
