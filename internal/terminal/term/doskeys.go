package term

import "io"

// DOSKeys is a Filter that gives a modern terminal's keys the bytes that a
// DOS-era door expects. ESC goes on at once; only what follows it is held,
// for as long as it may be a key that has other bytes on a BBS terminal.
type DOSKeys struct {
	w        io.Writer
	previous byte
	held     string
}

// dosKeys gives what follows ESC on a BBS terminal, by what follows it on modern ones.
var dosKeys = map[string]string{
	"OA": "[A", "OB": "[B", "OC": "[C", "OD": "[D",
	"OH": "[H", "[1~": "[H", "[7~": "[H", // Home
	"OF": "[K", "[F": "[K", "[4~": "[K", "[8~": "[K", // End
	"[2~": "[@", "[5~": "[V", "[6~": "[U", // Insert, Page Up, Page Down
	"[11~": "OP", "[12~": "OQ", "[13~": "OR", "[14~": "OS", // F1 to F4
}

var dosKeyStarts = func() map[string]bool {
	starts := map[string]bool{}
	for key := range dosKeys {
		for n := 1; n < len(key); n++ {
			starts[key[:n]] = true
		}
	}
	return starts
}()

// NewDOSKeys makes a DOSKeys that writes to w.
func NewDOSKeys(w io.Writer) *DOSKeys { return &DOSKeys{w: w} }

// Write converts keys.
func (k *DOSKeys) Write(p []byte) (int, error) { return writeConverted(k.w, p, k.convert) }

func (k *DOSKeys) convert(dst, src []byte) []byte {
	for _, b := range src {
		previous, held := k.previous, k.held
		k.previous, k.held = b, ""
		if previous == esc || held != "" {
			sofar := held + string(rune(b))
			if key, ok := dosKeys[sofar]; ok {
				dst = append(dst, key...)
				continue
			}
			if dosKeyStarts[sofar] {
				k.held = sofar
				continue
			}
			dst = append(dst, held...)
		}
		switch {
		case previous == '\r' && (b == '\n' || b == 0):
		case b == del:
			dst = append(dst, '\b')
		default:
			dst = append(dst, b)
		}
	}
	return dst
}

// Undecided reports whether anything is held.
func (k *DOSKeys) Undecided() bool { return k.held != "" }

// Flush sends what is held as it was typed. More keys may follow.
func (k *DOSKeys) Flush() error {
	if k.held == "" {
		return nil
	}
	_, err := io.WriteString(k.w, k.held)
	k.held = ""
	return err
}
