package term

import "bytes"

// Transfer follows a door's output, to tell when it is a ZMODEM transfer and
// not a screen. The zero value is ready to use.
type Transfer struct {
	active bool
	recent uint64 // the last bytes, the newest lowest
}

// Sender and receiver alike open with a header in hexadecimal, "**", CAN, "B0"
// and its type, and close with one of type 8 or with five CANs.
const (
	hexHeader = '*'<<32 | '*'<<24 | can<<16 | 'B'<<8 | '0'
	cancelled = can<<32 | can<<24 | can<<16 | can<<8 | can
	lastFive  = 1<<40 - 1
)

// Active reports whether the output so far ends inside a transfer.
func (t *Transfer) Active() bool { return t.active }

// Watch takes the next piece of the output.
func (t *Transfer) Watch(p []byte) {
	const kept = 8
	for i, b := range p {
		// Every mark has a CAN, which screens rarely do.
		if i == kept && len(p) > 2*kept && bytes.IndexByte(p, can) < 0 {
			t.recent = 0
			t.Watch(p[len(p)-kept:])
			return
		}
		t.step(b)
	}
}

func (t *Transfer) step(b byte) {
	opened := t.recent&lastFive == hexHeader
	t.recent = t.recent<<8 | uint64(b)
	switch {
	case opened && b == '8', t.recent&lastFive == cancelled:
		t.active = false
	case opened && (b == '0' || b == '1'): // the sender's greeting, or the receiver's
		t.active = true
	}
}
