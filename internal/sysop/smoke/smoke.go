package smoke

import (
	"context"
	"errors"
	"slices"
	"time"

	"lintel/internal/audit"
	"lintel/internal/board"
	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/door/dos/trace"
	"lintel/internal/door/sandbox"
	"lintel/internal/sysop/probe"
)

const (
	// Screens is how far into a game a test caller goes in search of their name.
	Screens = 14
	// watched is how long a door must last with no key pressed.
	watched    = 1500 * time.Millisecond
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
	// Read is nil for a door with no dropfile, and where the system cannot tell.
	Read   []manifest.Format `json:"dropfiles_read"`
	Named  bool              `json:"named_caller"`
	Echoed bool              `json:"echoed"`
	// EndedBy is "itself" for a door that was gone before the hang-up, or else what ended it.
	EndedBy     string        `json:"ended_by,omitempty"`
	HangUpMS    int64         `json:"hang_up_ms"`
	Outcome     audit.Outcome `json:"outcome,omitempty"`
	ExitStatus  *int          `json:"exit_status"`
	FirstOutput []string      `json:"first_output"`
	LastScreen  []string      `json:"last_screen"`
	Strays      []string      `json:"strays"` // nil where the system cannot tell
	LogTail     []string      `json:"log_tail"`
	Findings    []Finding     `json:"findings"`
	// Trace is what a program on the built-in DOS did. It is nil for any other door.
	Trace []trace.Event `json:"trace,omitzero"`
}

// Finding is one mistake, with its cure if the evidence points to one.
type Finding struct {
	Code    string `json:"code"`
	Fault   bool   `json:"fault"` // false for a warning
	Problem string `json:"problem"`
	Hint    string `json:"hint"`
}

// Options say how a door is tested.
type Options struct {
	Patience time.Duration // for the first text
	// InPlace runs the door in its real folders, and presses no key.
	InPlace bool
}

// test is one smoke test, which may take several calls.
type test struct {
	Options
	plan *door.Launch
}

// Run tests a door on a copy of its files. The process must run no other door,
// since all its descendants are taken for this one's.
func Run(ctx context.Context, b *board.Board, t board.Trial, o Options) (Report, error) {
	plan, err := b.Model(t)
	if err != nil {
		return Report{}, err
	}
	e := evidence{Visit: &Visit{door: t.Door}, real: t.Door, sandbox: plan.Sandbox, unwritable: sandbox.FindUnwritable(plan.Home, t.Door, plan.Sandbox)}
	// With a node held, the copy is not of a game that is full or under maintenance.
	node, release, err := b.TakeNode(t.Door)
	if e.refusal = err; err == nil {
		defer release()
		plan.Call.Node, plan.Call.Handle = node, Handle
		err = (&test{Options: o, plan: plan}).run(ctx, &e)
		if _, its := errors.AsType[*probe.StartError](err); its {
			e.refusal = err
		} else if err != nil {
			return Report{}, err
		}
	}
	if ctx.Err() != nil {
		return Report{}, errors.New("the test was interrupted")
	}
	return e.report(), nil
}

// Never is for a visit that goes on for as long as there is something to learn.
func Never() bool { return false }

func (t *test) run(ctx context.Context, e *evidence) error {
	screens := Screens
	if t.InPlace {
		screens = 0
	}
	first, end, err := t.call(ctx, screens, func(*manifest.Manifest) {})
	if err != nil {
		return err
	}
	if e.Visit, e.ending = first, end; first.call == nil || t.InPlace {
		return nil
	}
	if first.itself && first.keys > 0 && !Faulty(first.Findings()) { // the keys may have quit it, so the hang-up is still to be tried
		if e.untouched, e.ending, err = t.call(ctx, 0, func(*manifest.Manifest) {}); err != nil {
			return err
		}
	}
	if first.MayNeedRaw() && !first.Echoed() {
		if e.raw, _, err = t.call(ctx, screens, func(m *manifest.Manifest) { m.TTYMode = manifest.Raw }); err != nil {
			return err
		}
	}
	if first.OnConsole() {
		e.socket, _, err = t.call(ctx, 0, func(m *manifest.Manifest) { m.IO, m.Telnet = manifest.Socket, new(true) })
	}
	return err
}

// call visits a fresh copy of the door, with its manifest changed.
func (t *test) call(ctx context.Context, screens int, change func(*manifest.Manifest)) (_ *Visit, _ *ending, err error) {
	plan, m, open := *t.plan, *t.plan.Manifest, probe.OnCopy
	if change(&m); t.InPlace {
		open = probe.InFolder
	}
	plan.Manifest = &m
	stage, err := open(&plan)
	if err != nil {
		return nil, nil, err
	}
	defer func() { err = errors.Join(err, stage.Close()) }()
	end := &ending{}
	v := Begin(ctx, stage, probe.Caller{Witness: end.witness})
	if m.IO != t.plan.Manifest.IO { // it only has to show whether it speaks there
		v.Watch(t.Patience, func() bool { return len(v.call.Seen()) > 0 || v.call.Quiet() > watched })
		v.Kill()
		return v, end, nil
	}
	if v.AwaitText(t.Patience, 0); screens > 0 {
		v.Play(screens, Never)
	} else if v.call != nil && len(v.call.Seen()) > 0 {
		v.Watch(watched, Never)
	}
	v.HangUp()
	return v, end, nil
}

// Faulty reports whether any finding is more than a warning.
func Faulty(found []Finding) bool {
	return slices.ContainsFunc(found, func(f Finding) bool { return f.Fault })
}

func (e *evidence) report() Report {
	r := Report{
		Door: e.door.Slug, Started: e.call != nil, Declared: string(e.door.OutputEncoding), Outcome: audit.FailedToStart,
		FirstOutput: excerpt(e.shown, shownLines), LastScreen: []string{}, LogTail: append([]string{}, e.log...), Findings: e.judge(),
		Named: e.named, Echoed: e.Echoed(),
	}
	if r.OK = !Faulty(r.Findings); e.sandbox != nil {
		r.Sandbox = string(e.sandbox.Mode)
	}
	if e.onBuiltinDOS() {
		r.Trace = append([]trace.Event{}, e.result.Trace...)
	}
	if e.call == nil {
		return r
	}
	last := e.last()
	r.Outcome, r.ExitStatus = last.result.Outcome, &last.result.Status
	r.EndedBy, r.HangUpMS, r.Strays = e.endedBy(), e.ending.took.Milliseconds(), e.ending.strays
	r.LastScreen = append(r.LastScreen, e.unmoved(whole(e.call.Screen(), nil))...)
	if read, known := e.call.DropfilesRead(); known && len(e.door.Dropfiles) > 0 {
		r.Read = append([]manifest.Format{}, read...)
	}
	if output, total, first := e.call.Output(); total > 0 {
		r.Bytes, r.FirstMS, r.Likely = total, new(first.Sub(e.call.Began).Milliseconds()), likelyEncoding(output)
	}
	return r
}
