package smoke

import (
	"bytes"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/charmbracelet/x/ansi"

	"lintel/internal/config/manifest"
	"lintel/internal/door"
	"lintel/internal/door/dropfile"
	"lintel/internal/sysop/probe"
)

// Handle is the test caller's name on a scratch copy. No game has it on its screens by chance.
const Handle = "Quillon"

const (
	// A door is taken to wait for a key once it has been quiet this long.
	firstPause = 900 * time.Millisecond
	pause      = 300 * time.Millisecond
	// longestScreen is how long a door may go on drawing or computing before a key is pressed anyway.
	longestScreen = 3 * time.Second
	// testKey is a letter that few menus have a use for.
	testKey = "z"
)

// echo is what came back for a letter that was typed.
type echo int

const (
	unheard  echo = iota
	once          // as it should
	repeated      // once, and again after Enter
	twice
)

// Visit is a test caller's call to a door, and what they have seen.
type Visit struct {
	stage *probe.Stage
	door  *manifest.Manifest
	call  *probe.Call // nil if it did not start
	// refusal is why it did not.
	refusal error
	waited  time.Duration // for the first text
	busy    bool          // it was at work when that wait ended

	keys     int            // how many times something was typed
	tried    map[string]int // how many keys, at each prompt
	echo     echo
	hotKey   bool   // the first letter did more than echo
	asked    string // the question, if the door asked who is calling
	named    bool
	errorKey int  // keys, when the door was first seen to complain; -1 before
	itself   bool // it ended before the hang-up

	result probe.Result
	shown  []string // on the caller's screen
	log    []string
}

// Begin calls a door. End the visit, also if the door did not start.
func Begin(ctx context.Context, stage *probe.Stage, who probe.Caller) *Visit {
	v := &Visit{stage: stage, door: stage.Door(), tried: map[string]int{}, errorKey: -1}
	v.call, v.refusal = stage.Call(ctx, who)
	return v
}

// AwaitText waits until there is text on the screen. If hopeless is above zero,
// it gives up on a door that has been idle for that long without reading a
// dropfile, and on any that has been idle for three times as long.
func (v *Visit) AwaitText(patience, hopeless time.Duration) {
	if v.call == nil {
		return
	}
	_ = v.call.Wait(patience, func() bool { // a door with no text is judged as such
		quiet := v.call.Quiet()
		return len(v.call.Seen()) > 0 || hopeless > 0 && (quiet > hopeless && v.ignoresDropfile() || quiet > 3*hopeless)
	})
	v.waited, v.busy = min(time.Since(v.call.Began), patience).Round(time.Second/10), v.call.Quiet() < pause
}

// Watch waits for a time, or until the door ends.
func (v *Visit) Watch(limit time.Duration, enough func() bool) {
	if v.call != nil {
		_ = v.call.Wait(limit, enough) // End sees how it went
	}
}

// Play presses the keys that lead into a game, at up to this many screens. It
// stops when enough says so, or there is nothing more to learn.
func (v *Visit) Play(screens int, enough func() bool) {
	if v.call == nil || len(v.call.Seen()) == 0 {
		return
	}
	v.settle(firstPause, enough)
	for ; v.look() && screens > 0 && !enough(); screens-- {
		screen := v.call.Screen()
		_, row, _ := v.call.Cursor()
		prompt := promptOf(screen, row)
		if !v.named && asksWhoIsCalling(prompt) {
			v.asked = prompt
		}
		if v.LocalMode() != "" || v.errorKey >= 0 && v.keys > v.errorKey+1 {
			return
		}
		if v.echo == unheard && v.tried[prompt] == 0 && !yesOrNo().MatchString(prompt) && v.testEcho(enough) {
			v.tried[prompt]++
			continue
		}
		if v.named || len(v.door.Dropfiles) == 0 && v.errorKey < 0 {
			return
		}
		keys := keysFor(screen, prompt)
		key := keys[v.tried[prompt]%len(keys)]
		v.tried[prompt]++
		if answer := v.press(key, enough); strings.EqualFold(answer, key) && key != enter {
			v.press(enter, enough) // it reads whole lines
		}
	}
}

func (v *Visit) settle(quiet time.Duration, enough func() bool) {
	v.Watch(longestScreen, func() bool { return v.call.Quiet() >= quiet || enough() })
}

// look notes what is new, and reports whether the door is still running.
func (v *Visit) look() bool {
	running := !v.call.Ended()
	seen := v.call.Seen()
	if v.errorKey < 0 && slices.ContainsFunc(seen, complains) {
		v.errorKey = v.keys
	}
	v.named = v.named || v.namedIn(seen) || v.call.Wrote(v.call.Handle)
	return running
}

func (v *Visit) namedIn(lines []string) bool {
	return strings.Contains(strings.ToLower(strings.Join(lines, "\n")), strings.ToLower(v.call.Handle))
}

// press types, and gives the text that came back.
func (v *Visit) press(keys string, enough func() bool) string {
	before, _, _ := v.call.Output()
	v.keys++
	v.call.Type(keys)
	v.settle(pause, enough)
	after, _, _ := v.call.Output()
	return ansi.Strip(string(after[len(before):]))
}

// testEcho types a letter, and reports whether the door took it. It goes by
// the screen, since a door may draw a letter twice in one place.
func (v *Visit) testEcho(enough func() bool) bool {
	shown := func(letters string) int {
		return strings.Count(strings.ToLower(strings.Join(v.call.Screen(), "\n")), letters)
	}
	first, single, double := v.keys == 0, shown(testKey), shown(testKey+testKey)
	answer := strings.ToLower(v.press(testKey, enough))
	switch onlyEcho := strings.Trim(answer, testKey+"\b ") == ""; {
	case strings.HasPrefix(answer, testKey+testKey) && shown(testKey+testKey) > double:
		v.echo = twice
	case onlyEcho && shown(testKey) == single+1:
		v.echo = once
		again := strings.ToLower(v.press(enter, enough))
		if line, _, _ := strings.Cut(strings.TrimLeft(again, "\r\n"), "\n"); strings.TrimSpace(line) == testKey && v.MayNeedRaw() {
			v.echo = repeated
		}
	default:
		v.hotKey = v.hotKey || first && (answer != "" || v.call.Ended())
	}
	return answer != ""
}

// HangUp ends the visit as a caller would.
func (v *Visit) HangUp() { v.end((*probe.Call).HangUp) }

// Kill ends the visit without giving the door time to save.
func (v *Visit) Kill() { v.end((*probe.Call).Kill) }

func (v *Visit) end(by func(*probe.Call) probe.Result) {
	if v.call == nil {
		return
	}
	v.itself = v.call.Ended()
	v.result = by(v.call)
	v.look()
	output, _, _ := v.call.Output()
	v.shown, v.log = v.unmoved(withoutTestKey(whole(v.call.Seen(), plainLines(output)))), v.unmoved(logTail(v.call.Log(), v.door))
	if v.door.Runtime == manifest.RuntimeDOS { // many games show the sysop who is on
		v.named = v.named || v.namedIn(v.log)
	}
}

// withoutTestKey leaves out a prompt that is there again with the test's own letter after it.
func withoutTestKey(lines []string) (kept []string) {
	for _, line := range lines {
		prompt, typed := strings.CutSuffix(line, testKey)
		if prompt = strings.TrimSpace(prompt); !typed || prompt != "" && !slices.Contains(kept, prompt) {
			kept = append(kept, line)
		}
	}
	return kept
}

// unmoved names the real folders in place of their copies.
func (v *Visit) unmoved(lines []string) []string {
	for i, line := range lines {
		lines[i] = v.stage.Real(line)
	}
	return lines
}

// Read lists the dropfiles that the door has read.
func (v *Visit) Read() (formats []manifest.Format) {
	if v.call != nil {
		formats, _ = v.call.DropfilesRead()
	}
	return formats
}

// ignoresDropfile is false where the system cannot tell.
func (v *Visit) ignoresDropfile() bool {
	read, known := v.call.DropfilesRead()
	return len(v.door.Dropfiles) > 0 && known && len(read) == 0
}

// Named reports whether the door has shown the caller's name, or saved it.
func (v *Visit) Named() bool { return v.named }

// Echoed reports whether a letter that was typed came back, and only once.
func (v *Visit) Echoed() bool { return v.echo == once }

// OnConsole reports whether the door has read a DOOR32.SYS that names no
// socket, which many doors take for the sysop's own console.
func (v *Visit) OnConsole() bool {
	return v.door.Runtime != manifest.RuntimeDOS && v.door.IO != manifest.Socket && slices.Contains(v.Read(), manifest.Door32Sys)
}

// LocalMode gives the words by which a door has shown a caller that it takes
// them for the sysop at the keyboard, or "".
func (v *Visit) LocalMode() string {
	if v.call == nil || len(v.door.Dropfiles) == 0 {
		return ""
	}
	seen := v.call.Seen()
	if i := slices.IndexFunc(seen, func(line string) bool { return saysLocal().MatchString(line) && !offersLocal().MatchString(line) }); i >= 0 {
		return tidy(seen[i])
	}
	if v.ignoresDropfile() || v.OnConsole() {
		return v.asked
	}
	return ""
}

// MayNeedRaw reports whether the echo that the caller saw may have been the
// terminal's, for a door that expects none.
func (v *Visit) MayNeedRaw() bool {
	m := v.door
	return m.PTY && m.TTYMode == manifest.Cooked && !hasCarrier(m) && !m.Runtime.InServer() && v.echo != unheard
}

// Doubles reports whether a letter came back twice. raw is a visit to the same
// door with a raw terminal, which tells a door's own echo from a reply that quotes the caller.
func (v *Visit) Doubles(raw *Visit) bool {
	return v.echo == twice || v.echo == repeated && raw != nil && raw.Echoed()
}

// BetterRaw reports whether raw, as for Doubles, went better.
func (v *Visit) BetterRaw(raw *Visit) bool {
	if raw.call == nil {
		return false
	}
	output, _, _ := raw.call.Output()
	endsLines := bytes.Count(output, []byte("\n")) == bytes.Count(output, []byte("\r\n"))
	return v.Doubles(raw) && raw.Echoed() || raw.hotKey && !v.hotKey && endsLines
}

// Encoding is that of the door's output, or "" if it was all ASCII.
func (v *Visit) Encoding() manifest.Encoding {
	if v.call == nil {
		return ""
	}
	output, _, _ := v.call.Output()
	if likely := likelyEncoding(output); likely != ascii {
		return manifest.Encoding(likely)
	}
	return ""
}

// The rest are for a visit that has ended.

// Shown gives the lines of text that the caller saw.
func (v *Visit) Shown() []string { return v.shown }

// Words gives those lines and then the log's, which has the DOS screen.
func (v *Visit) Words() []string { return slices.Concat(v.shown, v.log) }

// Result is how the run ended.
func (v *Visit) Result() probe.Result { return v.result }

// Exited reports whether the door had ended before the hang-up.
func (v *Visit) Exited() bool { return v.itself }

// said gives the first of the door's lines that match, or "".
func (v *Visit) said(match func(string) bool) string {
	words := v.Words()
	if i := slices.IndexFunc(words, func(line string) bool { return !strings.HasPrefix(line, "lintel: ") && match(line) }); i >= 0 {
		return strings.TrimSpace(words[i])
	}
	return ""
}

// MissingLibrary names a shared library that the door could not load, or is "".
func (v *Visit) MissingLibrary() string {
	if found := noLibrary().FindStringSubmatch(v.said(noLibrary().MatchString)); found != nil {
		return strings.Join(found[1:], "")
	}
	return ""
}

// WantsMore reports whether the door has spoken of a dropfile, or of its arguments.
func (v *Visit) WantsMore() bool {
	return len(v.Sought()) > 0 || v.said(dropfileName().MatchString) != "" || v.said(aboutArguments().MatchString) != ""
}

// Sought lists the dropfiles that the door has named or looked for in vain.
func (v *Visit) Sought() []manifest.Format {
	return dropfile.FormatsIn([]byte(strings.Join(append(v.Words(), v.NotFound()...), "\n")))
}

// TurnedAway gives the words by which a door said that somebody else is playing, or "".
func (v *Visit) TurnedAway() string { return v.said(occupied().MatchString) }

func hasCarrier(m *manifest.Manifest) bool {
	return m.Runtime == manifest.RuntimeDOS || m.IO == manifest.Socket
}

func (v *Visit) onBuiltinDOS() bool { return door.RunsOn(v.door, manifest.EngineBuiltin) }
