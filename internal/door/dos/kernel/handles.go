package kernel

import (
	"slices"

	"lintel/internal/door/dos/drive"
	"lintel/internal/door/dos/pc"
	"lintel/internal/door/dos/trace"
)

// handleCall is the functions that work on the open handle in BX.
func (k *Kernel) handleCall() error {
	s, err := k.stream(k.BX.Word())
	if err != nil {
		return err
	}
	switch k.AX.Hi() {
	case 0x3e:
		return k.closeHandle(k.BX.Word())
	case 0x3f:
		p := k.scratch(int(k.CX.Word()))
		n, err := k.read(s, p)
		if err == nil {
			k.Put(k.InDS(k.DX), p[:n]...)
			k.AX.Set(uint16(n))
		}
		return err
	case 0x40:
		n, err := k.write(s, append(k.scratch(0), k.Bytes(k.InDS(k.DX), int(k.CX.Word()))...))
		k.AX.Set(uint16(n))
		return err
	case 0x42:
		position, err := s.seek(pc.Pair(k.CX, k.DX), k.AX.Lo())
		pc.SetPair(k.DX, k.AX, position)
		return err
	case 0x45:
		handle, err := k.freeHandle()
		if k.AX.Set(handle); err != nil {
			return err
		}
		return k.setHandle(handle, s)
	case 0x46:
		return k.setHandle(k.CX.Word(), s)
	case 0x57:
		return k.fileTime(s)
	case 0x5c:
		return k.lock(s)
	}
	return nil // a commit, when nothing is held back
}

// scratch is a buffer that lasts until the next is asked for.
func (k *Kernel) scratch(size int) []byte {
	k.buffer = slices.Grow(k.buffer[:0], size)
	return k.buffer[:size]
}

func (k *Kernel) fileTime(s *stream) error {
	switch k.AX.Lo() {
	case 0:
		when := k.Now()
		if s.file != nil {
			when = s.file.Modified()
		}
		date, clock := k.packTime(when)
		k.DX.Set(date)
		k.CX.Set(clock)
	case 1:
		if s.file != nil {
			s.file.SetModified(k.unpackTime(k.DX.Word(), k.CX.Word()))
		}
	default:
		return drive.InvalidFunction
	}
	return nil
}

func (k *Kernel) lock(s *stream) error {
	at, length := pc.Pair(k.CX, k.DX), pc.Pair(k.SI, k.DI)
	switch {
	case k.AX.Lo() > 1 || s.file == nil:
		return drive.InvalidFunction
	case k.AX.Lo() == 1:
		return s.file.Unlock(at, length)
	}
	err := k.patiently(func() error { return s.file.Lock(at, length) })
	k.note(trace.Used, "a lock on "+string(s.path), err)
	return err
}
