package front

import (
	"sync"

	"lintel/internal/terminal/caller"
)

// Window takes the sizes that a client sends, which may come before there is a caller to give them to.
type Window struct {
	mu       sync.Mutex
	size     caller.Size
	terminal *caller.Caller
}

// Resize notes a size.
func (w *Window) Resize(cols, rows int) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.size = (caller.Size{Cols: cols, Rows: rows}); w.terminal != nil {
		w.terminal.Resize(w.size)
	}
}

// Ask passes sizes on to a terminal from now on, and asks it for what the client has not said.
func (w *Window) Ask(terminal *caller.Caller) {
	w.mu.Lock()
	w.terminal = terminal
	terminal.Resize(w.size)
	w.mu.Unlock()
	terminal.Ask(func() bool {
		w.mu.Lock()
		defer w.mu.Unlock()
		return w.size.Cols > 0 && w.size.Rows > 0
	})
}
