package pc

import (
	"maps"
	"slices"

	"lintel/internal/door/dos/trace"
)

// EMSDevice is the name by which programs find expanded memory.
const EMSDevice = "EMMXXXX0"

const (
	emsPages   = 256 // 4 MB
	emsHandles = 64
	emsFrame   = 0xe000
	emsWindows = 4
	unmapped   = 0xffff
)

// The statuses of LIM EMS 4.0.
const (
	emsOK, emsBadHandle, emsBadFunction, emsNoHandles, emsMapSaved = 0x00, 0x83, 0x84, 0x85, 0x86
	emsOverTotal, emsOverFree, emsZeroPages, emsBadPage            = 0x87, 0x88, 0x89, 0x8a
	emsBadWindow, emsAlreadySaved, emsNotSaved, emsBadSubfunction  = 0x8b, 0x8d, 0x8e, 0x8f
	emsOutOfRange, emsBadOffset, emsTooLong, emsBadType            = 0x93, 0x95, 0x96, 0x98
	emsNoSuchName, emsNameTaken, emsWraps                          = 0xa0, 0xa1, 0xa2
)

// ems maps a page by copying it into the frame, and back when its window gets another.
type ems struct {
	handles map[uint16]*emsHandle
	windows [emsWindows]mapping
}

type emsHandle struct {
	pages pages
	name  [8]byte
	saved *[emsWindows]mapping
}

type mapping struct{ handle, page uint16 }

func (m *Machine) installEMS() {
	m.ems.handles = map[uint16]*emsHandle{0: {}}
	for i := range m.ems.windows {
		m.ems.windows[i].page = unmapped
	}
	m.PutText(At(romSegment, 0x0a), EMSDevice) // where a device's header has its name
	m.Serve(0x67, func() { m.AX.SetHi(m.emsService()) })
}

func (e *ems) free() uint16 {
	free := emsPages
	for _, h := range e.handles {
		free -= len(h.pages)
	}
	return uint16(free)
}

// place is where a mapped page is kept, if it still exists.
func (e *ems) place(to mapping) (r region, exists bool) {
	h := e.handles[to.handle]
	if h == nil || int(to.page) >= len(h.pages) {
		return region{}, false
	}
	return region{pages: h.pages, at: int(to.page) * pageBytes}, true
}

func windowAt(window int) Addr { return At(emsFrame, 0) + Addr(window*pageBytes) }

// windowOf is the window that starts at a segment, or -1.
func windowOf(segment uint16) int {
	for i := range emsWindows {
		if windowAt(i) == At(segment, 0) {
			return i
		}
	}
	return -1
}

// storeWindows and loadWindows bring the pages up to date with the frame, and the reverse.
func (m *Machine) storeWindows(pick func(window int) bool) {
	m.joinWindows()
	for i, w := range m.ems.windows {
		if r, exists := m.ems.place(w); exists && pick(i) {
			m.writeRegion(r, m.Bytes(windowAt(i), pageBytes))
		}
	}
}

// joinWindows gives the windows that show the same page what was written through each of them.
func (m *Machine) joinWindows() {
	e := &m.ems
	for i, w := range e.windows {
		r, exists := e.place(w)
		if !exists || slices.Index(e.windows[:], w) < i || !slices.Contains(e.windows[i+1:], w) {
			continue
		}
		old, joined := m.readRegion(r, pageBytes), m.readRegion(r, pageBytes)
		for j := range e.windows {
			for at, b := range m.Bytes(windowAt(j), pageBytes) {
				if e.windows[j] == w && b != old[at] {
					joined[at] = b
				}
			}
		}
		m.writeRegion(r, joined)
		m.loadWindows(func(j int) bool { return e.windows[j] == w })
	}
}

func (m *Machine) loadWindows(pick func(window int) bool) {
	for i, w := range m.ems.windows {
		if r, exists := m.ems.place(w); exists && pick(i) {
			m.Put(windowAt(i), m.readRegion(r, pageBytes)...)
		}
	}
}

func (m *Machine) mapPage(window int, to mapping) byte {
	e := &m.ems
	if _, exists := e.place(to); !exists && to.page != unmapped {
		return emsBadPage
	}
	if window < 0 || window >= emsWindows {
		return emsBadWindow
	}
	if e.windows[window] != to {
		m.storeWindows(func(i int) bool { return i == window || e.windows[i] == to })
		e.windows[window] = to
		m.loadWindows(func(i int) bool { return i == window })
	}
	return emsOK
}

func (m *Machine) emsService() byte {
	e, function := &m.ems, m.AX.Hi()
	switch function {
	case 0x40:
	case 0x41:
		m.BX.Set(emsFrame)
	case 0x42:
		m.BX.Set(e.free())
		m.DX.Set(emsPages)
	case 0x43, 0x5a:
		return m.allocateEMS(function == 0x5a)
	case 0x46:
		m.AX.SetLo(0x40)
	case 0x4b:
		m.BX.Set(uint16(len(e.handles)))
	case 0x4d:
		for i, id := range slices.Sorted(maps.Keys(e.handles)) {
			m.PutWords(m.InES(m.DI)+Addr(4*i), id, uint16(len(e.handles[id].pages)))
		}
		m.BX.Set(uint16(len(e.handles)))
	case 0x4e, 0x4f:
		return m.pageMap(function == 0x4f)
	case 0x54:
		return m.emsDirectory()
	case 0x57:
		if m.AX.Lo() > 1 {
			return emsBadSubfunction
		}
		return m.moveEMS(m.InDS(m.SI), m.AX.Lo() == 1)
	case 0x58:
		for i := uint16(0); i < emsWindows && m.AX.Lo() == 0; i++ {
			m.PutWords(m.InES(m.DI)+Addr(4*i), emsFrame+i*(pageBytes>>4), i)
		}
		m.CX.Set(emsWindows)
	case 0x59:
		if m.AX.Lo() != 1 {
			return emsBadSubfunction
		}
		m.BX.Set(e.free())
		m.DX.Set(emsPages)
	case 0x44, 0x45, 0x47, 0x48, 0x4c, 0x50, 0x51, 0x53:
		if h := e.handles[m.DX.Word()]; h != nil {
			return m.emsOnHandle(function, m.DX.Word(), h)
		}
		return emsBadHandle
	case 0xde: // VCPI, which is a way into protected mode
		return emsBadFunction
	default:
		m.Unsupported("EMS function %02Xh", function)
		return emsBadFunction
	}
	return emsOK
}

func (e *ems) check(wanted, own uint16) byte {
	switch {
	case wanted > emsPages:
		return emsOverTotal
	case wanted > e.free()+own:
		return emsOverFree
	}
	return emsOK
}

func (m *Machine) allocateEMS(mayBeEmpty bool) byte {
	e, n := &m.ems, m.BX.Word()
	if n == 0 && !mayBeEmpty {
		return emsZeroPages
	}
	if status := e.check(n, 0); status != emsOK {
		return status
	}
	for id := range uint16(emsHandles) {
		if e.handles[id] == nil {
			e.handles[id] = &emsHandle{pages: make(pages, n)}
			m.DX.Set(id)
			m.Trace.Add(trace.Used, "expanded memory")
			return emsOK
		}
	}
	return emsNoHandles
}

func (m *Machine) emsOnHandle(function byte, id uint16, h *emsHandle) byte {
	e := &m.ems
	switch function {
	case 0x44:
		return m.mapPage(int(m.AX.Lo()), mapping{id, m.BX.Word()})
	case 0x45:
		if h.saved != nil {
			return emsMapSaved
		}
		if e.resize(id, 0); id != 0 {
			delete(e.handles, id)
		}
	case 0x47:
		if h.saved != nil {
			return emsAlreadySaved
		}
		h.saved = new(e.windows)
	case 0x48:
		if h.saved == nil {
			return emsNotSaved
		}
		for i, to := range h.saved {
			m.mapPage(i, to)
		}
		h.saved = nil
	case 0x4c:
		m.BX.Set(uint16(len(h.pages)))
	case 0x50:
		for i := range min(m.CX.Word(), 0x100) {
			pair := m.InDS(m.SI) + Addr(4*i)
			window := int(m.Word(pair + 2))
			if m.AX.Lo() == 1 {
				window = windowOf(m.Word(pair + 2))
			}
			if status := m.mapPage(window, mapping{id, m.Word(pair)}); status != emsOK {
				return status
			}
		}
	case 0x51:
		if status := e.check(m.BX.Word(), uint16(len(h.pages))); status != emsOK {
			m.BX.Set(uint16(len(h.pages)))
			return status
		}
		e.resize(id, m.BX.Word())
	case 0x53:
		if m.AX.Lo() == 0 {
			m.Put(m.InES(m.DI), h.name[:]...)
			break
		}
		name := [8]byte(m.Bytes(m.InDS(m.SI), 8))
		for _, other := range e.handles {
			if other != h && other.name == name && name != [8]byte{} {
				return emsNameTaken
			}
		}
		h.name = name
	}
	return emsOK
}

func (e *ems) resize(id, n uint16) {
	e.handles[id].pages = e.handles[id].pages.resized(int(n))
	for i, w := range e.windows {
		if w.handle == id && w.page >= n {
			e.windows[i].page = unmapped
		}
	}
}

// pageMap saves and restores the windows. A partial map has no handle for those that it leaves out.
func (m *Machine) pageMap(partial bool) byte {
	var get, set bool
	switch sub := m.AX.Lo(); {
	case partial && sub == 2, !partial && sub == 3:
		m.AX.SetLo(4 * emsWindows)
	case sub > 2:
		return emsBadSubfunction
	default:
		get, set = sub != 1, sub != 0
	}
	saved := m.ems.windows
	if partial && get {
		saved = [emsWindows]mapping(slices.Repeat([]mapping{{handle: emsHandles}}, emsWindows))
		for i := range min(m.Word(m.InDS(m.SI)), emsWindows) {
			window := windowOf(m.Word(m.InDS(m.SI) + 2 + Addr(2*i)))
			if window < 0 {
				return emsBadWindow
			}
			saved[window] = m.ems.windows[window]
		}
	}
	for i, w := range saved {
		if get {
			m.PutWords(m.InES(m.DI)+Addr(4*i), w.handle, w.page)
		}
	}
	for i := range emsWindows {
		if at := m.InDS(m.SI) + Addr(4*i); set {
			m.mapPage(i, mapping{m.Word(at), m.Word(at + 2)})
		}
	}
	return emsOK
}

func (m *Machine) emsDirectory() byte {
	ids := slices.Sorted(maps.Keys(m.ems.handles))
	switch m.AX.Lo() {
	case 0:
		for i, id := range ids {
			m.PutWords(m.InES(m.DI)+Addr(10*i), id)
			m.Put(m.InES(m.DI)+Addr(10*i+2), m.ems.handles[id].name[:]...)
		}
		m.AX.SetLo(byte(len(ids)))
	case 1:
		name := [8]byte(m.Bytes(m.InDS(m.SI), 8))
		i := slices.IndexFunc(ids, func(id uint16) bool { return m.ems.handles[id].name == name })
		if i < 0 {
			return emsNoSuchName
		}
		m.DX.Set(ids[i])
	default:
		m.BX.Set(emsHandles)
	}
	return emsOK
}

// emsRegion reads one end of a move of n bytes.
func (m *Machine) emsRegion(at Addr, n int) (r region, status byte) {
	kind, handle, offset, segmentOrPage := m.Byte(at), m.Word(at+1), m.Word(at+3), m.Word(at+5)
	if kind == 0 {
		if r = (region{at: int(At(segmentOrPage, offset)), conventional: true}); r.at+n > 1<<20 {
			return r, emsWraps
		}
		return r, emsOK
	}
	r, exists := m.ems.place(mapping{handle, segmentOrPage})
	switch r.at += int(offset); {
	case kind != 1:
		return r, emsBadType
	case m.ems.handles[handle] == nil:
		return r, emsBadHandle
	case !exists:
		return r, emsBadPage
	case offset >= pageBytes:
		return r, emsBadOffset
	case r.at+n > r.pages.size():
		return r, emsOutOfRange
	}
	return r, emsOK
}

func (m *Machine) moveEMS(request Addr, exchange bool) byte {
	if m.Long(request) > 1<<20 {
		return emsTooLong
	}
	n := int(m.Long(request))
	var ends [2]region
	for i := range ends {
		var status byte
		if ends[i], status = m.emsRegion(request+4+Addr(7*i), n); status != emsOK {
			return status
		}
	}
	all := func(int) bool { return true }
	m.storeWindows(all)
	from, to := m.readRegion(ends[0], n), m.readRegion(ends[1], n)
	write := func(r region, data []byte) {
		if m.writeRegion(r, data); r.conventional {
			m.storeWindows(all)
		} else {
			m.loadWindows(all)
		}
	}
	if write(ends[1], from); exchange {
		write(ends[0], to)
	}
	return emsOK
}
