package x87

// action is what an instruction with a memory operand does.
type action uint8

const (
	undefined action = iota
	withReal
	withInteger
	loadReal
	loadExtended
	loadInteger
	loadDecimal
	loadControl
	loadEnvironment
	loadState
	storeReal // this and those after it write memory
	storeExtended
	storeInteger
	storeDecimal
	storeControl // this and those after it do not wait
	storeStatus
	storeEnvironment
	storeState
)

type form struct {
	action action
	size   uint8 // not counting an environment
	pops   bool
}

// memoryForms is indexed by the opcode's low bits and the ModRM byte's middle field.
var memoryForms = [8][8]form{
	1: {
		0: {loadReal, 4, false}, 2: {storeReal, 4, false}, 3: {storeReal, 4, true},
		4: {loadEnvironment, 0, false}, 5: {loadControl, 2, false},
		6: {storeEnvironment, 0, false}, 7: {storeControl, 2, false},
	},
	3: {
		0: {loadInteger, 4, false}, 2: {storeInteger, 4, false}, 3: {storeInteger, 4, true},
		5: {loadExtended, 10, false}, 7: {storeExtended, 10, true},
	},
	5: {
		0: {loadReal, 8, false}, 2: {storeReal, 8, false}, 3: {storeReal, 8, true},
		4: {loadState, 80, false}, 6: {storeState, 80, false}, 7: {storeStatus, 2, false},
	},
	7: {
		0: {loadInteger, 2, false}, 2: {storeInteger, 2, false}, 3: {storeInteger, 2, true},
		4: {loadDecimal, 10, false}, 5: {loadInteger, 8, false},
		6: {storeDecimal, 10, true}, 7: {storeInteger, 8, true},
	},
}

func memoryForm(opcode, modrm byte) form {
	switch opcode {
	case 0xD8:
		return form{action: withReal, size: 4}
	case 0xDA:
		return form{action: withInteger, size: 4}
	case 0xDC:
		return form{action: withReal, size: 8}
	case 0xDE:
		return form{action: withInteger, size: 2}
	}
	return memoryForms[opcode&7][modrm>>3&7]
}

func (f form) bytes(wide bool) int {
	switch f.action {
	case loadEnvironment, storeEnvironment, loadState, storeState:
		return int(f.size) + environmentSize(wide)
	}
	return int(f.size)
}

// registerForms has, for each opcode, a bit for each ModRM byte from C0 to FF
// that exists. It includes the undocumented aliases, which the chip runs.
var registerForms = [8]uint64{
	0xFFFFFFFF_FFFFFFFF,
	0xFFFF7F33_FF01FFFF,
	0x00000200_00000000,
	0x0000001F_00000000,
	0xFFFFFFFF_FFFFFFFF,
	0x0000FFFF_FFFFFFFF,
	0xFFFFFFFF_02FFFFFF,
	0x00000001_FFFFFFFF,
}

const firstRegisterForm = 0xC0

// Operand describes an ESC instruction (opcode D8 to DF): the size of its
// memory operand, which is 0 for a register form, whether it writes that, and
// whether the instruction exists. Wide means a 32-bit operand size.
func Operand(opcode, modrm byte, wide bool) (size int, stores, valid bool) {
	if modrm >= firstRegisterForm {
		return 0, false, registerForms[opcode&7]>>(modrm-firstRegisterForm)&1 != 0
	}
	f := memoryForm(opcode, modrm)
	return f.bytes(wide), f.action >= storeReal, f.action != undefined
}

// Waits reports whether the instruction stops at a pending exception before it runs.
func Waits(opcode, modrm byte) bool {
	if modrm >= firstRegisterForm {
		return opcode != 0xDB && (opcode != 0xDF || modrm != fnstswAX)
	}
	return memoryForm(opcode, modrm).action < storeControl
}
