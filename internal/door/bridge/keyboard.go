package bridge

import (
	"bytes"
	"sync"
	"sync/atomic"
	"time"

	"lintel/internal/door"
	"lintel/internal/terminal/caller"
	"lintel/internal/terminal/term"
)

// keyboard carries the caller's input to the door.
type keyboard struct {
	door   door.Door
	filter term.Filter
	keys   term.KeyDetector
	active func()
	faults faults
	typing *sync.Mutex
	left   atomic.Bool // the caller is no longer at the door
	// dropped is the caller's Done if the door outlasts a dropped line, and otherwise nil.
	dropped <-chan struct{}
}

// dropLag is how long after the end of a caller's input their line may turn out to have dropped.
const dropLag = time.Second

// Feed leaves input that comes after the door's end for the lobby.
func (k *keyboard) Feed(p []byte) int {
	select {
	case <-k.door.Exited():
		return 0
	default:
	}
	if k.left.Load() {
		return 0
	}
	k.faults.contain(func() {
		k.typing.Lock()
		defer k.typing.Unlock()
		if k.keys.HasKey(p) {
			k.active()
		}
		_, _ = k.filter.Write(p) // fails only once the door is being stopped
	})
	return len(p)
}

func (k *keyboard) EndInput() {
	if k.dropped != nil {
		select {
		case <-k.dropped:
			return
		case <-time.After(dropLag):
		}
	}
	if k.left.Load() {
		return
	}
	k.faults.contain(func() {
		_ = k.filter.Flush()
		k.door.CloseInput()
	})
}

// giveBack returns to the caller's queue the keys that a door never read.
func giveBack(c *caller.Caller, unread []byte, doorCharset term.Charset) {
	if len(unread) == 0 {
		return
	}
	var keys bytes.Buffer
	_, _ = term.Input(&keys, c.Charset(), doorCharset).Write(unread)
	c.Unread(keys.Bytes())
}
