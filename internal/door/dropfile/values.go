package dropfile

import (
	"strconv"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"

	"lintel/internal/terminal/term"
)

const (
	baud = "38400"
	// Old doors keep numbers, seconds left among them, in signed 16 bits.
	maxCounter  = 32767
	maxMinutes  = maxCounter / 60
	maxLocation = 25

	dateLayout = "01/02/06"
	timeLayout = "15:04"
)

// Minutes is the time left as doors are told it: rounded up, and at most 546.
func Minutes(left time.Duration) int {
	left = min(max(left, 0), maxMinutes*time.Minute)
	return int((left + time.Minute - 1) / time.Minute)
}

// Seconds is those minutes in seconds.
func Seconds(left time.Duration) int { return 60 * Minutes(left) }

func (c Call) minutesLeft() string { return strconv.Itoa(Minutes(c.TimeLeft)) }

func (c Call) secondsLeft() string { return strconv.Itoa(Seconds(c.TimeLeft)) }

// userNumber is not capped like a counter: two callers must never share one.
func (c Call) userNumber() string { return strconv.FormatInt(c.UserID, 10) }

func (c Call) port() string { return flag(c.Link.Kind == Serial, "1", "0") }

func (c Call) location() string {
	runes := []rune(clean(c.Location))
	return string(runes[:min(len(runes), maxLocation)])
}

// folder is the node folder with a separator at its end.
func (c Call) folder() string {
	separator := flag(c.Link.Kind == Serial, `\`, "/")
	return strings.TrimSuffix(c.NodeDir, separator) + separator
}

func (c Call) loggedOn() time.Time { return c.local(c.LoggedOn) }

func (c Call) lastCall() time.Time { return c.local(c.LastCall) }

// local puts t in Now's zone, and lets Now stand in for a time that is not known.
func (c Call) local(t time.Time) time.Time {
	if t.IsZero() {
		return c.Now
	}
	return t.In(c.Now.Location())
}

func counter(n int) string { return strconv.Itoa(min(max(n, 0), maxCounter)) }

func flag(on bool, yes, no string) string {
	if on {
		return yes
	}
	return no
}

// clean makes s one line with no control characters, and joins accents to their letters.
func clean(s string) string {
	return norm.NFC.String(strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp) {
			return ' '
		}
		if unicode.Is(unicode.Cf, r) {
			return -1
		}
		return r
	}, s))
}

func appendCP437(dst []byte, s string) []byte {
	for _, r := range s {
		if b, ok := charmap.CodePage437.EncodeRune(r); ok {
			dst = append(dst, b)
		} else if b, ok := term.BaseLetter(r); ok {
			dst = append(dst, b)
		} else if !unicode.Is(unicode.Mn, r) {
			dst = append(dst, '?')
		}
	}
	return dst
}
