package x87

// An environment is seven fields of two bytes each, or of four with a 32-bit
// operand size. The unit is not told addresses, so it stores zero for those of
// the last instruction and its operand.
const (
	controlField = 0
	statusField  = 1
	tagField     = 2
	opcodeField  = 4
	fields       = 7

	opcodeBits   = 0x7FF
	registerSize = 10
)

const (
	validTag = iota
	zeroTag
	specialTag
	emptyTag
)

func environmentSize(wide bool) int {
	if wide {
		return 4 * fields
	}
	return 2 * fields
}

func (u *Unit) tags() (word uint16) {
	for i, r := range u.registers {
		tag := uint16(specialTag)
		switch class := r.value().class; {
		case u.full&(1<<i) == 0:
			tag = emptyTag
		case class == zero:
			tag = zeroTag
		case class == normal:
			tag = validTag
		}
		word |= tag << (2 * i)
	}
	return word
}

func (u *Unit) storeEnvironment(memory []byte) {
	const reserved = 0xFFFF0000
	width := len(memory) / fields
	for i, field := range [fields]uint64{
		controlField: reserved | uint64(u.control()),
		statusField:  reserved | uint64(u.Status()),
		tagField:     reserved | uint64(u.tags()),
		opcodeField:  uint64(u.opcode),
	} {
		putLittleEndian(memory[i*width:][:width], field)
	}
	u.setControl(u.control() | exceptions)
}

func (u *Unit) loadEnvironment(memory []byte) {
	field := func(i int) uint16 { return uint16(littleEndian(memory[i*len(memory)/fields:][:2])) }
	u.reset()
	u.setControl(field(controlField))
	u.flags = field(statusField) & (exceptions | stackFault | conditions)
	u.top = uint8(field(statusField) >> topShift & 7)
	u.opcode = field(opcodeField) & opcodeBits
	for i := range u.registers {
		if field(tagField)>>(2*i)&3 != emptyTag {
			u.full |= 1 << i
		}
	}
}

func (u *Unit) save(memory []byte) {
	size := len(memory) - 8*registerSize
	u.storeEnvironment(memory[:size])
	for i := range uint8(8) {
		u.st(i).write(memory[size+int(i)*registerSize:])
	}
	u.reset()
}

func (u *Unit) restore(memory []byte) {
	size := len(memory) - 8*registerSize
	u.loadEnvironment(memory[:size])
	for i := range uint8(8) {
		u.registers[u.index(i)] = readRegister(memory[size+int(i)*registerSize:])
	}
}
