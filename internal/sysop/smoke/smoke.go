package smoke

import (
	"bytes"
	"context"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"lintel/internal/audit"
	"lintel/internal/board"
	"lintel/internal/board/gate"
	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/door/dos/trace"
	"lintel/internal/door/sandbox"
	"lintel/internal/files/home"
	"lintel/internal/terminal/caller"
)

const (
	// settle is how long a door is watched after its first output.
	settle = 1500 * time.Millisecond
	// maxOutput is how much of a door's output is judged.
	maxOutput  = 256 << 10
	shownLines = 5
)

// Report is what a smoke test saw.
type Report struct {
	Door     string `json:"door"`
	OK       bool   `json:"ok"` // no finding is a fault
	Started  bool   `json:"started"`
	Sandbox  string `json:"sandbox,omitempty"`
	FirstMS  *int64 `json:"first_output_ms"` // nil if there was none
	Bytes    int    `json:"output_bytes"`
	Declared string `json:"declared_encoding,omitempty"`
	Likely   string `json:"likely_encoding,omitempty"`
	// EndedBy is "itself" for a door that was gone before the hang-up, or else what ended it.
	EndedBy     string        `json:"ended_by,omitempty"`
	HangUpMS    int64         `json:"hang_up_ms"`
	Outcome     audit.Outcome `json:"outcome,omitempty"`
	ExitStatus  *int          `json:"exit_status"`
	FirstOutput []string      `json:"first_output"`
	Strays      []string      `json:"strays"` // nil where the system cannot tell
	LogTail     []string      `json:"log_tail"`
	Findings    []Finding     `json:"findings"`
	// Trace is what a program on the built-in DOS did. It is nil for any other door.
	Trace []trace.Event `json:"trace,omitzero"`
}

// Finding is one mistake, with its cure.
type Finding struct {
	Code    string `json:"code"`
	Fault   bool   `json:"fault"` // false for a warning
	Problem string `json:"problem"`
	Hint    string `json:"hint"`
}

// Run tries a door, waits up to patience for its first output, watches it for a
// moment and hangs up. The process must run no other door, since all its
// descendants are taken for this one's.
func Run(ctx context.Context, b *board.Board, h home.Home, t board.Trial, patience time.Duration) (Report, error) {
	m := t.Door
	unwritable := sandbox.FindUnwritable(h, m, b.SandboxOf(m))
	keys, typing := io.Pipe() // left open, as a caller's line is
	defer typing.Close()
	screen := &capture{first: make(chan struct{})}
	terminal := caller.New(keys, io.Discard, caller.Info{Term: "xterm"})
	defer terminal.HangUp()
	// With the door's own charset, the bridge answers nothing in the terminal's place.
	terminal.SetCharset(door.Charset(m))
	screen.answer = func() { go typing.Write([]byte("\x1b[24;80R")) } //nolint:errcheck // the door may have gone
	end := &ending{}
	t.Terminal, t.Witness, t.Tap = terminal, end.witness, screen

	call, hangUp := context.WithCancel(ctx)
	defer hangUp()
	go func() {
		defer hangUp()
		defer screen.freeze()
		select {
		case <-screen.first:
		case <-time.After(patience):
			return
		case <-call.Done():
		}
		select {
		case <-time.After(settle):
		case <-call.Done():
		}
	}()
	began := time.Now()
	tried, err := b.Try(call, t)
	refusal, refused := errors.AsType[*gate.Refusal](err)
	if ctx.Err() != nil {
		return Report{}, errors.New("the test was interrupted")
	} else if err != nil && !refused {
		return Report{}, err
	}
	screen.freeze()

	e := evidence{door: m, output: screen.data, patience: patience, record: tried.Record, unwritable: unwritable}
	r := &e.Report
	*r = Report{Door: m.Slug, Started: !refused, Declared: string(m.OutputEncoding), FirstOutput: []string{}, LogTail: []string{}}
	if box := b.SandboxOf(m); box != nil {
		r.Sandbox = string(box.Mode)
	}
	if refused {
		e.refusal, r.Outcome = refusal.Cause, audit.FailedToStart
	} else {
		r.Outcome, r.ExitStatus, r.LogTail = tried.Record.Outcome, tried.Record.ExitStatus, append(r.LogTail, LogTail(tried.Log, m)...)
		r.EndedBy, r.HangUpMS, r.Strays = end.cause(m), end.took.Milliseconds(), end.strays
	}
	if door.RunsOn(m, manifest.EngineBuiltin) {
		r.Trace = append([]trace.Event{}, tried.Trace...)
	}
	if r.Bytes = screen.total; r.Bytes > 0 {
		lines := plainLines(screen.data)
		r.FirstMS, r.Likely = new(screen.firstAt.Sub(began).Milliseconds()), likelyEncoding(screen.data)
		r.FirstOutput = excerpt(lines)
	}
	r.Findings = e.judge()
	r.OK = !slices.ContainsFunc(r.Findings, func(f Finding) bool { return f.Fault })
	return *r, nil
}

var word = regexp.MustCompile(`\pL{3}`)

// excerpt fits the first lines to a report. Words say more than art, so lines with none are left out.
func excerpt(lines []string) []string {
	const width = 76
	if worded := slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return !word.MatchString(line) }); len(worded) > 0 {
		lines = worded
	}
	lines = lines[:min(len(lines), shownLines)]
	for i, line := range lines {
		runes := []rune(strings.TrimSpace(line))
		lines[i] = string(runes[:min(len(runes), width)])
	}
	return lines
}

// capture is the test's screen.
type capture struct {
	first  chan struct{} // closed at the first byte
	answer func()        // replies to a request for the cursor's position

	mu      sync.Mutex
	frozen  bool
	data    []byte
	total   int
	firstAt time.Time
}

func (c *capture) Write(p []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.frozen || len(p) == 0 {
		return len(p), nil
	}
	if c.total == 0 {
		c.firstAt = time.Now()
		close(c.first)
	}
	c.total += len(p)
	// Doors detect ANSI by this request, which a serial line delivers in pieces.
	const whereIsCursor = "\x1b[6n"
	from := max(0, len(c.data)-len(whereIsCursor)+1)
	c.data = append(c.data, p[:min(len(p), maxOutput-len(c.data))]...)
	if bytes.Contains(c.data[from:], []byte(whereIsCursor)) {
		c.answer()
	}
	return len(p), nil
}

// freeze ignores what comes later, which a caller who has hung up would not see.
func (c *capture) freeze() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.frozen = true
}

func hasCarrier(m *manifest.Manifest) bool {
	return m.Runtime == manifest.RuntimeDOS || m.IO == manifest.Socket
}
