package kernel

import (
	"lintel/internal/door/dos/drive"
	"lintel/internal/door/dos/pc"
)

const (
	unitedStates = 1
	codePage     = 437
)

// The tables of function 65h, by its numbers for them.
const (
	upperCase     = 2
	fileUpperCase = 4
	fileSigns     = 5
	collating     = 6
	doubleBytes   = 7
)

type country struct {
	tables  [doubleBytes + 1]uint16 // offsets in DOS's segment
	caseMap pc.Far
}

func (k *Kernel) installCountry() {
	all := make([]byte, 256)
	for i := range all {
		all[i] = byte(i)
	}
	upper := drive.Upper(string(all))
	at := uint16(tablesStart)
	for number, table := range [...]string{
		upperCase: upper[0x80:], fileUpperCase: upper[0x80:], collating: upper, doubleBytes: "",
		fileSigns: "\x01\x00\xff\x00\x00\x20\x02\x0e" + `."/\[]:|<>+=;,`,
	} {
		k.country.tables[number] = at
		k.PutWords(pc.At(dataSegment, at), uint16(len(table)))
		k.PutText(pc.At(dataSegment, at+2), table)
		at += uint16(len(table)) + 4
	}
	k.country.caseMap = pc.Far{Seg: dataSegment, Off: at}
	table := k.country.tables[upperCase] + 2 - 0x80
	k.Put(k.country.caseMap.Addr(),
		0x3c, 0x80, 0x72, 0x07, // leave AL below 80h alone
		0x53, 0xbb, byte(table), byte(table>>8), 0x2e, 0xd7, 0x5b, // push bx; mov bx, table; xlat cs:; pop bx
		0xcb)
}

// countryData says how dates, times and money are written.
func (k *Kernel) countryData() []byte {
	data := make([]byte, 34)
	copy(data, "\x00\x00$\x00\x00\x00\x00,\x00.\x00-\x00:\x00\x00\x02\x00")
	routine := k.country.caseMap
	copy(data[18:], []byte{byte(routine.Off), byte(routine.Off >> 8), byte(routine.Seg), byte(routine.Seg >> 8), ','})
	return data
}

func (k *Kernel) countryCall() error {
	if k.AX.Lo() > unitedStates {
		return drive.FileNotFound
	}
	if k.DX.Word() != 0xffff {
		k.Put(k.InDS(k.DX), k.countryData()[:24]...) // DOS too leaves the rest, for programs with the buffer of DOS 2
	}
	k.AX.Set(unitedStates)
	k.BX.Set(unitedStates)
	return nil
}

func (k *Kernel) extendedCountryCall() error {
	switch function, text := k.AX.Word(), k.InDS(k.DX); function {
	case 0x6501:
		data := append([]byte{1, 38, 0, unitedStates, 0, codePage & 0xff, codePage >> 8}, k.countryData()...)
		data = data[:min(len(data), int(k.CX.Word()))]
		k.Put(k.InES(k.DI), data...)
		k.CX.Set(uint16(len(data)))
	case 0x6502, 0x6504, 0x6505, 0x6506, 0x6507:
		k.Put(k.InES(k.DI), k.AX.Lo())
		k.PutWords(k.InES(k.DI)+1, k.country.tables[k.AX.Lo()], dataSegment)
		k.CX.Set(5)
	case 0x6520, 0x65a0:
		k.DX.SetLo(drive.Upper(string([]byte{k.DX.Lo()}))[0])
	case 0x6521, 0x65a1:
		k.PutText(text, drive.Upper(string(k.Bytes(text, int(k.CX.Word())))))
	case 0x6522, 0x65a2:
		k.PutText(text, drive.Upper(k.Text(text, 0, 0x10000)))
	case 0x6601:
		k.BX.Set(codePage)
		k.DX.Set(codePage)
	case 0x6602:
		if k.BX.Word() != codePage {
			return drive.FileNotFound
		}
	default:
		return drive.InvalidFunction
	}
	return nil
}
