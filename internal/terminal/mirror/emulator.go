package mirror

import (
	"io"
	"slices"

	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/vt"
)

// A larger screen is kept only this far, which bounds its memory.
const (
	maxCols = 320
	maxRows = 120
)

const (
	modeAltOld, modeAlt, modeSaveCursor, modeAltSaveCursor = 47, 1047, 1048, 1049
	// modeIgnored stands in for every other mode, as vt remembers each number that it sees.
	modeIgnored = 9999
	oscLink     = 8
)

// drawingModes change what is drawn: insert, origin, wrap, new line, cursor, margins.
var drawingModes = []int{4, 6, 7, 20, 25, 69, modeSaveCursor}

// emulator is vt with its time and memory bounded, whatever it is fed.
type emulator struct {
	*vt.Emulator
	// main is the main screen while the alternate one shows. vt's own
	// alternate screen has a long scrollback that cannot be turned off.
	main []uv.Line
}

func newEmulator(cols, rows int) *emulator {
	e := &emulator{Emulator: vt.NewEmulator(cols, rows)}
	e.SetScrollbackSize(1)
	// A reply to a query would wait for a reader. With the pipe closed it is dropped.
	if replies, ok := e.InputPipe().(io.Closer); ok {
		_ = replies.Close()
	}
	e.RegisterOscHandler(oscLink, func([]byte) bool { return true })
	e.RegisterEscHandler('c', func() bool {
		e.main = nil
		return false
	})
	// These handlers edit the parameters and decline, so that vt's own then run.
	for _, final := range "@ILMPSTXZb" {
		e.RegisterCsiHandler(int(final), func(params ansi.Params) bool {
			if n, _, _ := params.Param(0, 1); n > maxCols || n < 0 {
				params[0] = maxCols
			}
			return false
		})
	}
	for _, prefix := range []byte{0, '?'} {
		for _, final := range []byte("hl") {
			e.RegisterCsiHandler(ansi.Command(prefix, 0, final), func(params ansi.Params) bool {
				for i := range params {
					params[i] = ansi.Param(e.mode(params[i].Param(0), prefix == '?', final == 'h'))
				}
				return false
			})
		}
	}
	return e
}

// mode gives the mode that vt is to see in place of n.
func (e *emulator) mode(n int, private, set bool) int {
	if private && (n == modeAltOld || n == modeAlt || n == modeAltSaveCursor) {
		e.switchScreen(set)
		if n == modeAltSaveCursor {
			return modeSaveCursor
		}
	}
	if slices.Contains(drawingModes, n) {
		return n
	}
	return modeIgnored
}

func (e *emulator) switchScreen(alternate bool) {
	if alternate == (e.main != nil) {
		return
	}
	shown := make([]uv.Line, e.Height())
	for y := range shown {
		for x := 0; alternate && x < e.Width(); x++ {
			shown[y] = append(shown[y], *e.CellAt(x, y))
		}
		for x := range e.Width() {
			e.SetCell(x, y, nil)
		}
	}
	if alternate {
		e.main = shown
		return
	}
	for y, line := range e.main {
		for x := range line {
			if line[x].Width > 0 {
				e.SetCell(x, y, &line[x])
			}
		}
	}
	e.main = nil
}
