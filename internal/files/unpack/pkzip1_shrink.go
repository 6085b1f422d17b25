package unpack

import "slices"

// unshrink decodes LZW in which the stream says when codes grow and when the table is pruned.
func (d *decoder) unshrink() {
	const (
		control, grow, prune = 256, 1, 2
		widest               = 13
		codes                = 1 << widest
		free                 = -1
	)
	var prefix [codes]int
	var suffix [codes]byte
	for code := range prefix {
		prefix[code] = free
	}
	width, next, previous := uint(9), control+1, free
	var first byte // of the string before
	for d.more() {
		code := d.bits(width)
		if code == control {
			switch command := d.bits(width); {
			case command == grow && width < widest:
				width++
			case command == prune:
				var hasChild [codes]bool
				for _, parent := range prefix {
					if parent != free {
						hasChild[parent] = true
					}
				}
				for code := range prefix {
					if !hasChild[code] {
						prefix[code] = free
					}
				}
				next = control + 1
			default:
				d.damaged = true
			}
			continue
		}
		start, at := len(d.out), code
		for at > control {
			if previous == free || len(d.out)-start > codes {
				d.damaged = true
				return
			}
			if prefix[at] == free { // it is the code that is about to be made
				d.out, at = append(d.out, first), previous
			} else {
				d.out, at = append(d.out, suffix[at]), prefix[at]
			}
		}
		first = byte(at)
		d.out = append(d.out, first)
		slices.Reverse(d.out[start:])
		for next < codes && prefix[next] != free {
			next++
		}
		if previous != free && next < codes {
			prefix[next], suffix[next] = previous, first
		}
		previous = code
	}
}
