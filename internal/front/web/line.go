package web

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"sync"

	"github.com/coder/websocket"

	"lintel/internal/terminal/caller"
)

// A browser never pushes back on a WebSocket, and the page's acknowledgements must get past keys that
// a door is not reading. So each end counts the bytes that it has sent and the other has yet to take.
// page/line.js has the same figures.
const (
	outputWindow = 128 << 10
	keysWindow   = 32 << 10
	maxFrame     = 4 << 10 // from the page
)

// message is a text frame. A binary frame is keys or output.
type message struct {
	// From the page: resize, took, ping or hangup. To it: took, pong, login or bye.
	Type   string `json:"type"`
	Cols   int    `json:"cols,omitempty"`
	Rows   int    `json:"rows,omitempty"`
	Bytes  int    `json:"bytes,omitempty"`
	Handle string `json:"handle,omitempty"`
	Ticket string `json:"ticket,omitempty"`
}

// line is a page's WebSocket as a terminal's two streams.
type line struct {
	socket *websocket.Conn

	mu            sync.Mutex
	typed, showed sync.Cond // keys or ended has changed; unshown or ended has
	keys          []byte
	taken         int // the keys that were read since the page was last told
	unshown       int
	ended         bool
}

func newLine(socket *websocket.Conn) *line {
	socket.SetReadLimit(maxFrame)
	l := &line{socket: socket}
	l.typed.L, l.showed.L = &l.mu, &l.mu
	return l
}

// listen reads the page's frames until the line ends or the page breaks a rule.
func (l *line) listen(terminal *caller.Caller) {
	defer terminal.Cut()
	defer l.change(func() { l.ended = true })
	for frame := new(bytes.Buffer); ; frame.Reset() {
		kind, r, err := l.socket.Reader(context.Background())
		if err == nil {
			_, err = frame.ReadFrom(r)
		}
		if err == nil && kind == websocket.MessageBinary {
			err = l.press(frame.Bytes())
		} else if err == nil {
			err = l.obey(frame.Bytes(), terminal)
		}
		if err != nil {
			return
		}
	}
}

func (l *line) change(f func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	f()
	l.typed.Broadcast()
	l.showed.Broadcast()
}

func (l *line) press(keys []byte) (err error) {
	l.change(func() {
		if len(l.keys)+len(keys) > keysWindow {
			err = errors.New("the page sent more keys than it had room for")
		} else {
			l.keys = append(l.keys, keys...)
		}
	})
	return err
}

func (l *line) obey(frame []byte, terminal *caller.Caller) error {
	var m message
	err := json.Unmarshal(frame, &m)
	switch m.Type {
	case "resize":
		terminal.Resize(caller.Size{Cols: m.Cols, Rows: m.Rows})
	case "took":
		l.change(func() { l.unshown -= min(max(m.Bytes, 0), l.unshown) })
	case "ping":
		l.say(message{Type: "pong"})
	case "hangup":
		terminal.Quit()
	}
	return err
}

// say fails only on a dead line, which listen finds.
func (l *line) say(m message) {
	text, _ := json.Marshal(m) // it always encodes
	_ = l.socket.Write(context.Background(), websocket.MessageText, text)
}

func (l *line) Read(p []byte) (int, error) {
	l.mu.Lock()
	for len(l.keys) == 0 && !l.ended {
		l.typed.Wait()
	}
	n, told := copy(p, l.keys), 0
	l.keys = l.keys[:copy(l.keys, l.keys[n:])]
	if l.taken += n; l.taken >= keysWindow/4 {
		told, l.taken = l.taken, 0
	}
	l.mu.Unlock()
	if told > 0 {
		l.say(message{Type: "took", Bytes: told})
	}
	if n == 0 {
		return 0, io.EOF
	}
	return n, nil
}

// Write waits while the page is a window behind, which holds the door up too.
func (l *line) Write(p []byte) (done int, err error) {
	for done < len(p) && err == nil {
		l.mu.Lock()
		for l.unshown >= outputWindow && !l.ended {
			l.showed.Wait()
		}
		n, ended := min(len(p)-done, outputWindow-l.unshown), l.ended
		l.unshown += n
		l.mu.Unlock()
		if ended {
			return done, io.ErrClosedPipe
		}
		err = l.socket.Write(context.Background(), websocket.MessageBinary, p[done:done+n])
		done += n
	}
	return done, err
}

// close tells the page that the call is over, so that it does not call again by itself.
func (l *line) close() {
	l.say(message{Type: "bye"})
	l.socket.Close(websocket.StatusNormalClosure, "")
}
