package results

import (
	"fmt"
	"strings"
	"testing"
	"time"
	"unicode"
	"unicode/utf8"

	"lintel/internal/store"
)

var now = time.Unix(2000, 0)

func spell(found []store.Result) (text string) {
	for _, r := range found {
		if r.Points != nil {
			text += fmt.Sprint(*r.Points, ":")
		}
		text += fmt.Sprint(r.Text, "@", r.At.Unix(), ";")
	}
	return text
}

func TestReport(t *testing.T) {
	for file, want := range map[string]string{
		"score 12":                                      "12:@2000;",
		"\ufeffSCORE\t-3  a  loss \r\n\x1a":             "-3:a loss@2000;",
		"score 5 low\nscore 9 high\nscore 7 last\n":     "9:high@2000;",
		"event one\nevent two\nscore 1\nevent three":    "two@2000;three@2000;1:@2000;",
		"event caf\x82 \x1b[2Jshut":                     "café [2Jshut@2000;",
		"\nscore 1,000\nscore\nscore 1.5\nevent\nhello": "score 1,000",
		"event " + strings.Repeat("é", 99):              strings.Repeat("é", maxText-len("event ")) + "@2000;",
	} {
		found, unread := parseReport(file, now)
		if got := spell(found) + unread; got != want {
			t.Errorf("%q gave %q, want %q", file, got, want)
		}
	}
}

func TestXlogfile(t *testing.T) {
	for file, want := range map[string]string{
		"points=44\trole=Val\tdeath=killed by a newt\tturns=9\tendtime=1500\tflags=0x4\n": "44:Valkyrie, killed by a newt, on turn 9@1500;",
		"points=7:death=quit:endtime=9999\n":                                              "7:quit@2000;",
		"points=7:endtime=5:death=killed by x:points=99999\n":                             "7:killed by x@5;",
		"points=1\tendtime=5\tflags=0x1\npoints=1\tendtime=5\tflags=0x2\n":                "",
		"points=1\tendtime=5": "",
	} {
		if got := spell(parseXlogfile(file, now)); got != want {
			t.Errorf("%q gave %q, want %q", file, got, want)
		}
	}
}

func checkPlain(t *testing.T, found []store.Result) {
	for _, r := range found {
		if !utf8.ValidString(r.Text) || utf8.RuneCountInString(r.Text) > maxText || strings.ContainsFunc(r.Text, unicode.IsControl) || r.At.After(now) {
			t.Errorf("%+v", r)
		}
	}
}

func FuzzReport(f *testing.F) {
	f.Add("score 1 a\x1b[m\nevent \x9b\n")
	f.Fuzz(func(t *testing.T, file string) {
		found, _ := parseReport(file, now)
		if checkPlain(t, found); len(found) > maxEvents+1 {
			t.Errorf("%d results", len(found))
		}
	})
}

func FuzzXlogfile(f *testing.F) {
	f.Add("points=1\tendtime=5\tdeath=\x1b[m\tflags=0x0\n")
	f.Fuzz(func(t *testing.T, file string) { checkPlain(t, parseXlogfile(file, now)) })
}
