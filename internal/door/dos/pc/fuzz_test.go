package pc_test

import (
	"encoding/binary"
	"slices"
	"testing"
	"time"

	"lintel/internal/door/dos/pc"
	"lintel/internal/door/dos/x86"
)

func FuzzANSI(f *testing.F) {
	f.Add([]byte("\x1b[2J\x1b[1;33;44mhi\t\x1b[s\x1b[99;99Hxy\x1b[K\x1b[u\x1b[5A\r\n\b"))
	f.Fuzz(func(t *testing.T, text []byte) {
		m := boot(t)
		for _, b := range text {
			m.Print(b)
			if col, row := m.Cursor(); col >= pc.Columns || row >= pc.Rows {
				t.Fatalf("the cursor is at column %d of row %d", col, row)
			}
		}
		m.check("around the screen", "@B7FFE=0000 @B8FA0=0000")
	})
}

// bootToFuzz gives a machine with a caller who types, and a host that soon stops a call which waits.
func bootToFuzz(t *testing.T, fitted byte) machine {
	m := bootAt(t, evening, pc.Options{Fossil: fitted&1 != 0, Mirror: fitted&2 != 0})
	m.after(0, "ab\x13\x03\x11c")
	m.host.hangUp, m.host.cost, m.host.stopAt = fitted&4 != 0, time.Millisecond, evening.Add(time.Second)
	return m
}

// FuzzCalls holds that no call panics or hangs. Each is a service's number, then AX, CX, DX, BX, BP, SI, DI, DS and ES.
func FuzzCalls(f *testing.F) {
	const size = 19
	call := func(service byte, registers ...uint16) []byte {
		record := []byte{service}
		for _, r := range append(registers, 0, 0, 0, 0, 0, 0)[:7] {
			record = binary.LittleEndian.AppendUint16(record, r)
		}
		return append(record, 0, dataSegment>>8, 0, dataSegment>>8)
	}
	f.Add(byte(1), slices.Concat(call(0, 0x1303, 9), call(0, 0x0601, 0, 0x184f), call(1, 0x1900, 9), call(1, 0x1601), call(3, 0x0500)), []byte("text"))
	f.Add(byte(3), slices.Concat(call(5, 0x4300, 0, 0, 2), call(5, 0x4400, 0, 1), call(5, 0x5700), call(5, 0x4f00)), []byte("\x04\x00\x00\x00\x01\x01"))
	f.Add(byte(4), slices.Concat(call(6, 0x0900, 0, 20), call(6, 0x0b00), call(6, 0x0f00, 0, 1, 1), call(2, 0x8600), call(4, 0)), []byte("\x04\x00\x00\x00\x01"))
	f.Fuzz(func(t *testing.T, fitted byte, calls, data []byte) {
		m := bootToFuzz(t, fitted)
		m.Put(pc.At(dataSegment, 0), data[:min(len(data), 256)]...)
		services := []string{"CD10", "CD14", "CD15", "CD16", "CD1A", "CD67", m.callXMS(), "CD11", "CD12", "CD13", "CD17"}
		for ; len(calls) >= size && m.Err() == nil; calls = calls[size:] {
			word := func(i int) uint16 { return binary.LittleEndian.Uint16(calls[1+2*i:]) }
			for i, r := range []pc.Register{m.AX, m.CX, m.DX, m.BX, m.BP, m.SI, m.DI} {
				r.Set(word(i))
			}
			m.SetSeg(x86.DS, word(7))
			m.SetSeg(x86.ES, word(8))
			m.try(services[int(calls[0])%len(services)])
		}
		m.Finish()
	})
}

// FuzzPorts holds the same of ports. Each access is a port, whose top bit asks for a write, and a value.
func FuzzPorts(f *testing.F) {
	f.Add(byte(0), []byte("\xfc\x83\x0b\xf9\x83\x0f\x21\x80\x00\xf8\x83A\xf8\x03\x00\xfa\x03\x00\xfe\x02\x00"))
	f.Add(byte(2), []byte("\x43\x80\x36\x40\x80\x01\x40\x80\x00\x40\x00\x00\x20\x80\x11\x70\x80\x32\x71\x00\x00\xd4\x83\x0e\xd5\x83\xff"))
	f.Fuzz(func(t *testing.T, fitted byte, traffic []byte) {
		m := bootToFuzz(t, fitted)
		for ; len(traffic) >= 3 && m.Err() == nil; traffic = traffic[3:] {
			m.DX.SetBytes(traffic[1]&3, traffic[0])
			m.AX.SetLo(traffic[2])
			m.try([]string{"EC", "EE"}[traffic[1]>>7])
		}
		m.Finish()
	})
}
