package pc

import (
	"lintel/internal/door/dos/trace"
	"lintel/internal/door/dos/x86"
)

const (
	xmsKB      = 8 << 10
	xmsHandles = 32
)

// The errors of XMS 2.0.
const (
	xmsOK, xmsBadFunction, xmsNoHMA, xmsNoMemory, xmsNoHandles, xmsBadHandle = 0x00, 0x80, 0x90, 0xa0, 0xa1, 0xa2
	xmsBadSource, xmsBadTarget, xmsBadLength                                 = 0xa3, 0xa5, 0xa7
	xmsNotLocked, xmsLocked, xmsTooManyLocks, xmsNoUMB                       = 0xaa, 0xab, 0xac, 0xb1
)

type xms struct {
	entry  Far
	blocks map[uint16]*xmsBlock
}

type xmsBlock struct {
	pages pages
	kb    uint16
	locks byte
}

// XMSEntry is the routine that programs call for extended memory.
func (m *Machine) XMSEntry() Far { return m.xms.entry }

func (m *Machine) installXMS() {
	m.xms.blocks = map[uint16]*xmsBlock{}
	// The driver starts with a jump that a program may patch, to hook it.
	m.xms.entry = m.Stub([]byte{0xeb, 3, opNOP, opNOP, opNOP}, m.hostCall(m.xmsService), []byte{opRETF})
}

func (x *xms) free() uint16 {
	free := uint16(xmsKB)
	for _, b := range x.blocks {
		free -= b.kb
	}
	return free
}

func (b *xmsBlock) resize(kb uint16) {
	b.kb, b.pages = kb, b.pages.resized((int(kb)<<10+pageBytes-1)/pageBytes)
}

func (m *Machine) xmsService() {
	switch function := m.AX.Hi(); function {
	case 0x00:
		m.AX.Set(0x0200)
		m.BX.Set(0x0200)
		m.DX.Set(0) // no high memory area
	case 0x07:
		m.AX.Set(number(m.A20))
		m.BX.SetLo(xmsOK)
	case 0x08:
		m.AX.Set(m.xms.free())
		m.DX.Set(m.xms.free())
		if m.BX.SetLo(xmsOK); m.xms.free() == 0 {
			m.BX.SetLo(xmsNoMemory)
		}
	default:
		status := m.xmsChange(function)
		if m.AX.Set(number(status == xmsOK)); status != xmsOK {
			m.BX.SetLo(status)
		}
	}
}

func (m *Machine) xmsChange(function byte) byte {
	x := &m.xms
	switch function {
	case 0x01, 0x02:
		return xmsNoHMA
	case 0x03, 0x04, 0x05, 0x06:
		m.A20 = function&1 != 0
		return xmsOK
	case 0x09:
		if m.DX.Word() > x.free() {
			return xmsNoMemory
		}
		for id := uint16(1); id <= xmsHandles; id++ {
			if x.blocks[id] == nil {
				x.blocks[id] = &xmsBlock{}
				x.blocks[id].resize(m.DX.Word())
				m.DX.Set(id)
				m.Trace.Add(trace.Used, "extended memory")
				return xmsOK
			}
		}
		return xmsNoHandles
	case 0x0b:
		return m.moveXMS(m.InDS(m.SI))
	case 0x0a, 0x0c, 0x0d, 0x0e, 0x0f:
		if block := x.blocks[m.DX.Word()]; block != nil {
			return m.xmsOnBlock(function, block)
		}
		return xmsBadHandle
	case 0x10:
		m.DX.Set(0)
		return xmsNoUMB
	}
	return xmsBadFunction
}

func (m *Machine) xmsOnBlock(function byte, block *xmsBlock) byte {
	switch {
	case function == 0x0c && block.locks == 0xff:
		return xmsTooManyLocks
	case function == 0x0c: // only protected mode could use the address
		block.locks++
		SetPair(m.DX, m.BX, 0x110000)
	case function == 0x0d && block.locks == 0:
		return xmsNotLocked
	case function == 0x0d:
		block.locks--
	case function == 0x0e:
		m.BX.SetBytes(block.locks, byte(xmsHandles-len(m.xms.blocks)))
		m.DX.Set(block.kb)
	case block.locks > 0:
		return xmsLocked
	case function == 0x0a:
		delete(m.xms.blocks, m.DX.Word())
	case m.BX.Word() > m.xms.free()+block.kb:
		return xmsNoMemory
	default:
		block.resize(m.BX.Word())
	}
	return xmsOK
}

func (m *Machine) moveXMS(request Addr) byte {
	n := m.Long(request)
	var ends [2]region
	for i, badHandle := range []byte{xmsBadSource, xmsBadTarget} {
		at := request + 4 + Addr(6*i)
		offset, size := m.Long(at+2), uint32(x86.MemorySize)
		if handle := m.Word(at); handle == 0 {
			offset, ends[i].conventional = uint32(m.Far(at+2).Addr()), true
		} else if block := m.xms.blocks[handle]; block != nil {
			size, ends[i].pages = uint32(block.kb)<<10, block.pages
		} else {
			return badHandle
		}
		if offset > size {
			return badHandle + 1 // the same end's bad offset
		}
		if n > size-offset {
			return xmsBadLength
		}
		ends[i].at = int(offset)
	}
	if from, to := ends[0], ends[1]; to.conventional && !from.conventional { // an overlay, which some games load thousands of times a second
		from.pages.each(from.at, int(n), func(done int, part []byte) { m.Put(Addr(to.at+done), part...) })
	} else {
		m.writeRegion(to, m.readRegion(from, int(n)))
	}
	return xmsOK
}
