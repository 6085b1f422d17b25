package pc

import (
	"cmp"
	"slices"
)

const pageBytes = 16 << 10

// pages is memory beyond the first megabyte. A page takes room only once something but zeros is written to it.
type pages []*[pageBytes]byte

func (p pages) size() int { return len(p) * pageBytes }

func (p pages) resized(n int) pages {
	grown := make(pages, n)
	copy(grown, p)
	return grown
}

var blankPage [pageBytes]byte

// each shows n bytes in parts, with how many came before each.
func (p pages) each(at, n int, visit func(done int, part []byte)) {
	for done := 0; done < n; {
		part := cmp.Or(p[(at+done)/pageBytes], &blankPage)[(at+done)%pageBytes:]
		part = part[:min(len(part), n-done)]
		visit(done, part)
		done += len(part)
	}
}

func (p pages) write(at int, data []byte) {
	for len(data) > 0 {
		i, within := at/pageBytes, at%pageBytes
		part := data[:min(len(data), pageBytes-within)]
		if p[i] == nil && slices.Max(part) != 0 {
			p[i] = new([pageBytes]byte)
		}
		if p[i] != nil {
			copy(p[i][within:], part)
		}
		at, data = at+len(part), data[len(part):]
	}
}

// region is one end of a move: a place in pages, or else in the first megabyte.
type region struct {
	pages        pages
	at           int
	conventional bool
}

func (m *Machine) readRegion(r region, n int) []byte {
	if r.conventional {
		return slices.Clone(m.Bytes(Addr(r.at), n))
	}
	data := make([]byte, n)
	r.pages.each(r.at, n, func(done int, part []byte) { copy(data[done:], part) })
	return data
}

func (m *Machine) writeRegion(r region, data []byte) {
	if r.conventional {
		m.Put(Addr(r.at), data...)
	} else {
		r.pages.write(r.at, data)
	}
}
