package shell

import (
	"strings"

	"lintel/internal/door/dos/drive"
)

const errChoice failure = "CHOICE: invalid switch; use /C:keys, /N, /S or /T:key,seconds"

// question is what the tail of CHOICE asks.
type question struct {
	text, keys       string
	fallback         string // the key of /T
	hideKeys, byCase bool
}

func parseQuestion(tail string) (question, error) {
	q := question{keys: "YN"}
	for {
		text, rest := cutAt(tail, `/"`)
		if q.text += text; strings.Trim(q.text, blanks) == "" {
			q.text = ""
		}
		if rest == "" {
			return q, nil
		}
		if rest[0] == '"' {
			text, tail, _ = strings.Cut(rest[1:], `"`)
			q.text += text
			continue
		}
		text, tail = cutAt(rest[1:], blanks+"/")
		tail = strings.TrimLeft(tail, blanks)
		letter := text[:min(len(text), 1)]
		value := strings.TrimPrefix(text[len(letter):], ":")
		switch letter = drive.Upper(letter); {
		case letter == "C" && value != "":
			q.keys = value
		case letter == "T" && value != "":
			q.fallback = value[:1]
		case letter == "N":
			q.hideKeys = true
		case letter == "S":
			q.byCase = true
		default:
			return q, errChoice
		}
	}
}

// choice sets the errorlevel to the place of the key among the choices. With /T it takes the
// default at once, since a System cannot wait for a key with a limit and nobody may be there to press one.
func (s *shell) choice(tail string) error {
	s.errorlevel = 255
	q, err := parseQuestion(tail)
	fold := drive.Upper
	if q.byCase {
		fold = strings.Clone
	}
	keys, key := fold(q.keys), fold(q.fallback)
	if err != nil || !strings.Contains(keys, key) {
		return errChoice
	}
	s.print(q.text)
	if !q.hideKeys {
		s.print("[" + strings.Join(strings.Split(keys, ""), ",") + "]?")
	}
	for key == "" || !strings.Contains(keys, key) {
		if s.done() {
			return nil
		}
		key = fold(string([]byte{s.sys.ReadKey()}))
	}
	s.say(key)
	s.errorlevel = byte(strings.Index(keys, key) + 1)
	return nil
}
