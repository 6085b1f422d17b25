package kernel

import (
	"lintel/internal/door/dos/drive"
	"lintel/internal/door/dos/pc"
	"lintel/internal/door/dos/x86"
)

const (
	bestFit, lastFit = 1, 2
	upperFirst       = 0xc0 // a strategy's bits for upper memory
)

// block is the paragraph before a piece of memory. Its size leaves that paragraph out.
type block struct {
	last        bool
	owner, size uint16
}

// blockAt reads a block. One that is valid ends within memory, so every walk of the chain ends.
func (k *Kernel) blockAt(seg uint16) (b block, valid bool) {
	at := pc.At(seg, 0)
	kind := k.Byte(at)
	b = block{kind == 'Z', k.Word(at + 1), k.Word(at + 3)}
	return b, (kind == 'M' || b.last) && int(seg)+int(b.size) < pc.MemoryTop
}

func (k *Kernel) putBlock(seg uint16, b block) {
	kind := byte('M')
	if b.last {
		kind = 'Z'
	}
	k.Put(pc.At(seg, 0), kind)
	k.PutWords(pc.At(seg, 1), b.owner, b.size)
}

func (k *Kernel) setOwner(memory, owner uint16) { k.PutWords(pc.At(memory-1, 1), owner) }

func (k *Kernel) nameBlock(memory uint16, name string) {
	var field [8]byte
	copy(field[:], name)
	k.Put(pc.At(memory-1, 8), field[:]...)
}

// grown is b with the free blocks that follow it.
func (k *Kernel) grown(seg uint16, b block) block {
	for !b.last {
		next, valid := k.blockAt(seg + 1 + b.size)
		if !valid || next.owner != 0 {
			break
		}
		b.size, b.last = b.size+1+next.size, next.last
	}
	return b
}

// eachBlock walks the chain, and joins free neighbours on its way.
func (k *Kernel) eachBlock(visit func(seg uint16, b block)) error {
	for seg := uint16(firstBlock); ; {
		b, valid := k.blockAt(seg)
		if !valid {
			return blocksDestroyed
		}
		if b.owner == 0 {
			b = k.grown(seg, b)
			k.putBlock(seg, b)
		}
		if visit(seg, b); b.last {
			return nil
		}
		seg += 1 + b.size
	}
}

// cut stores b with this size, and frees the rest of it.
func (k *Kernel) cut(seg uint16, b block, size uint16) {
	if size < b.size {
		k.putBlock(seg+1+size, block{last: b.last, size: b.size - size - 1})
		b.last, b.size = false, size
	}
	k.putBlock(seg, b)
}

// allocate gives the current process memory, and says how much the largest free block had.
func (k *Kernel) allocate(size uint16) (memory, largest uint16, err error) {
	var at uint16
	var chosen block
	fit := k.strategy & 3
	err = k.eachBlock(func(seg uint16, b block) {
		if b.owner != 0 {
			return
		}
		largest = max(largest, b.size)
		if b.size >= size && (at == 0 || fit == lastFit || fit == bestFit && b.size < chosen.size) {
			at, chosen = seg, b
		}
	})
	if err != nil {
		return 0, 0, err
	}
	if at == 0 {
		return 0, largest, noMemory
	}
	if below := chosen.size - size; fit == lastFit && below > 0 {
		k.putBlock(at, block{size: below - 1})
		at, chosen.size = at+below, size
	}
	chosen.owner = k.psp
	k.cut(at, chosen, size)
	return at + 1, largest, nil
}

// resize gives a block its new size. One that cannot grow so far grows as far as it can, as in DOS.
func (k *Kernel) resize(memory, size uint16) (largest uint16, err error) {
	b, valid := k.blockAt(memory - 1)
	if !valid {
		return 0, invalidBlock
	}
	b = k.grown(memory-1, b)
	b.owner = k.psp
	if k.cut(memory-1, b, size); size > b.size {
		err = noMemory
	}
	return b.size, err
}

func (k *Kernel) memoryCall() error {
	switch k.AX.Hi() {
	case 0x48:
		memory, largest, err := k.allocate(k.BX.Word())
		if k.AX.Set(memory); err != nil {
			k.BX.Set(largest)
		}
		return err
	case 0x49:
		if _, valid := k.blockAt(k.Seg(x86.ES) - 1); !valid {
			return invalidBlock
		}
		k.setOwner(k.Seg(x86.ES), 0)
		return nil
	case 0x4a:
		largest, err := k.resize(k.Seg(x86.ES), k.BX.Word())
		if k.AX.Set(k.Seg(x86.ES)); err != nil {
			k.BX.Set(largest)
		}
		return err
	}
	switch k.AX.Lo() {
	case 0:
		k.AX.Set(k.strategy)
	case 1:
		if k.BX.Lo()&^upperFirst > lastFit {
			return drive.InvalidFunction
		}
		k.strategy = k.BX.Word()
	case 2: // there is no upper memory to link
		k.AX.SetLo(0)
	default:
		return drive.InvalidFunction
	}
	return nil
}
