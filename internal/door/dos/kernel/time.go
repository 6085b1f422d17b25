package kernel

import "time"

const firstYear, lastYear = 1980, 2099

// packTime gives a time as a folder's entry holds it.
func (k *Kernel) packTime(t time.Time) (date, clock uint16) {
	t = t.In(k.Now().Location())
	if t.Year() < firstYear {
		return 1<<5 | 1, 0
	}
	return uint16((min(t.Year(), lastYear)-firstYear)<<9 | int(t.Month())<<5 | t.Day()), uint16(t.Hour()<<11 | t.Minute()<<5 | t.Second()/2)
}

func (k *Kernel) unpackTime(date, clock uint16) time.Time {
	d, c := int(date), int(clock)
	return time.Date(firstYear+d>>9, time.Month(d>>5&15), d&31, c>>11, c>>5&63, c&31*2, 0, k.Now().Location())
}

func (k *Kernel) clockCall(function byte) {
	now := k.Now()
	switch function {
	case 0x2a:
		k.CX.Set(uint16(now.Year()))
		k.DX.SetBytes(byte(now.Month()), byte(now.Day()))
		k.AX.SetLo(byte(now.Weekday()))
	case 0x2c:
		k.CX.SetBytes(byte(now.Hour()), byte(now.Minute()))
		k.DX.SetBytes(byte(now.Second()), byte(now.Nanosecond()/1e7))
		k.PolledClock()
	case 0x2b: // programs look for DESQview with a date that cannot be
		year, month, day := int(k.CX.Word()), time.Month(k.DX.Hi()), int(k.DX.Lo())
		date := time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
		k.setClock(year >= firstYear && year <= lastYear && date.Month() == month && date.Day() == day)
	default:
		k.setClock(k.CX.Hi() < 24 && k.CX.Lo() < 60 && k.DX.Hi() < 60 && k.DX.Lo() < 100)
	}
}

// setClock changes nothing, since all nodes of a game must agree on the time.
func (k *Kernel) setClock(valid bool) {
	if k.AX.SetLo(0xff); valid {
		k.AX.SetLo(0)
		k.Unsupported("a clock that can be set")
	}
}
