package probe

import (
	"bytes"
	"io"
	"slices"
	"strings"
	"sync"
	"time"

	"lintel/internal/terminal/caller"
	"lintel/internal/terminal/mirror"
)

const (
	mostOutput = 256 << 10
	mostLines  = 2000
	mostLog    = 32 << 10
)

// Terminal is an emulated terminal, which remembers the lines that it has shown.
type Terminal struct {
	screen mirror.Screen
	keys   *keyboard

	mu      sync.Mutex
	frozen  bool
	output  []byte
	total   int
	firstAt time.Time
	active  time.Time
	gone    []string // lines that may have been scrolled or cleared away
	known   map[string]bool
}

func newTerminal(size caller.Size) *Terminal {
	t := &Terminal{keys: newKeyboard(), known: map[string]bool{}}
	t.screen.Answer = t.keys.press
	t.screen.Resize(0, size.Cols, size.Rows)
	return t
}

// Type sends keys.
func (t *Terminal) Type(keys string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.remember(t.screen.Lines()...)
	t.active = time.Now()
	t.keys.press(keys)
}

// Screen gives the text of each row.
func (t *Terminal) Screen() []string { return t.screen.Lines() }

// Shows reports whether text is on the screen, in any letter case.
func (t *Terminal) Shows(text string) bool {
	return strings.Contains(strings.ToLower(strings.Join(t.Screen(), "\n")), strings.ToLower(text))
}

// Cursor gives the cursor's column and row, from 0, and the text of that row.
func (t *Terminal) Cursor() (x, y int, line string) { return t.screen.Cursor() }

// Seen gives each line of text that has been shown, once, and roughly in order.
func (t *Terminal) Seen() []string {
	t.mu.Lock()
	defer t.mu.Unlock()
	seen := slices.Clone(t.gone)
	for _, line := range t.screen.Lines() {
		if line != "" && !slices.Contains(seen, line) {
			seen = append(seen, line)
		}
	}
	return seen
}

// Output gives the start of what the door wrote, as it wrote it, with the
// size of it all and the time of its first byte.
func (t *Terminal) Output() (start []byte, total int, first time.Time) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.Clip(t.output), t.total, t.firstAt
}

func (t *Terminal) lastActive() time.Time {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.active
}

// freeze ignores what comes later, which a caller who has hung up would not see.
func (t *Terminal) freeze() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.frozen = true
}

func (t *Terminal) remember(lines ...string) {
	for _, line := range lines {
		if line != "" && !t.known[line] && len(t.gone) < mostLines {
			t.known[line], t.gone = true, append(t.gone, line)
		}
	}
}

// writer is one of the terminal's two inputs.
type writer struct {
	*Terminal
	take func([]byte)
}

func (w writer) Write(p []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if !w.frozen && len(p) > 0 {
		w.take(p)
	}
	return len(p), nil
}

// tap takes the door's own bytes.
func (t *Terminal) tap() io.Writer {
	return writer{t, func(p []byte) {
		if t.active = time.Now(); t.total == 0 {
			t.firstAt = t.active
		}
		t.total += len(p)
		t.output = append(t.output, p[:min(len(p), mostOutput-len(t.output))]...)
	}}
}

// display takes what the bridge sends to a caller. It notes a line just before
// a line feed or a sequence could take it off the screen.
func (t *Terminal) display() io.Writer {
	return writer{t, func(p []byte) {
		for len(p) > 0 {
			switch {
			case len(t.gone) >= mostLines:
			case p[0] == '\n':
				_, _, line := t.screen.Cursor()
				t.remember(line)
			case erases(p):
				t.remember(t.screen.Lines()...)
			}
			n := 1 + bytes.IndexAny(p[1:], "\n\x1b")
			if n == 0 {
				n = len(p)
			}
			t.screen.Output(0, p[:n])
			p = p[n:]
		}
	}}
}

func erases(p []byte) bool {
	return slices.ContainsFunc([]string{"\x1b[2J", "\x1b[J", "\x1b[0J", "\x1bc", "\x1b[?1049l", "\x1b[?47l"}, func(sequence string) bool {
		return bytes.HasPrefix(p, []byte(sequence))
	})
}

// keyboard is a reader whose writers never wait.
type keyboard struct {
	*io.PipeReader
	typed chan string
	once  sync.Once
	off   chan struct{}
}

func newKeyboard() *keyboard {
	const typeAhead = 256
	r, w := io.Pipe()
	k := &keyboard{PipeReader: r, typed: make(chan string, typeAhead), off: make(chan struct{})}
	go func() {
		for {
			select {
			case keys := <-k.typed:
				_, _ = io.WriteString(w, keys) // fails only after Close
			case <-k.off:
				return
			}
		}
	}()
	return k
}

func (k *keyboard) press(keys string) {
	select {
	case k.typed <- keys:
	default: // the door reads nothing
	}
}

func (k *keyboard) Close() {
	k.once.Do(func() { close(k.off) })
	k.PipeReader.Close()
}

// tail keeps the last of what is written to it.
type tail struct {
	mu   sync.Mutex
	data []byte
}

func (t *tail) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.data = append(t.data, p...)
	t.data = t.data[max(0, len(t.data)-mostLog):]
	return len(p), nil
}

func (t *tail) bytes() []byte {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.Clone(t.data)
}
