package kernel

import (
	"strings"

	"lintel/internal/door/dos/drive"
	"lintel/internal/door/dos/pc"
	"lintel/internal/door/dos/trace"
)

type device int

const (
	notDevice device = iota
	consoleDevice
	nullDevice
	serialDevice  // the caller
	printerDevice // it takes everything, and gives nothing
	memoryDevice  // it is there to be found
)

var devices = map[string]device{
	"CON": consoleDevice, "NUL": nullDevice, "CLOCK$": nullDevice,
	"AUX": serialDevice, "COM1": serialDevice, "COM2": serialDevice, "COM3": serialDevice, "COM4": serialDevice,
	"PRN": printerDevice, "LPT1": printerDevice, "LPT2": printerDevice, "LPT3": printerDevice,
	pc.EMSDevice: memoryDevice,
}

// deviceNamed finds a device by its name, in any folder and with any extension or a colon.
func deviceNamed(name string) device {
	name = strings.TrimSuffix(strings.TrimSpace(name), ":")
	name, _, _ = strings.Cut(name[strings.LastIndexAny(name, `\/:`)+1:], ".")
	return devices[drive.Upper(name)]
}

func (k *Kernel) writeDevice(d device, p []byte) {
	switch d {
	case consoleDevice:
		for _, b := range p {
			k.printExpanded(b)
		}
	case serialDevice:
		k.Trace.Add(trace.Used, "DOS's COM device")
		k.Send(p...)
	}
}

func (k *Kernel) printExpanded(b byte) {
	if b != '\t' {
		k.Print(b)
		return
	}
	col, _ := k.Cursor()
	for range 8 - col%8 {
		k.Print(' ')
	}
}

func (k *Kernel) readDevice(s *stream, p []byte) (int, error) {
	switch {
	case len(p) == 0 || s.device != consoleDevice && s.device != serialDevice:
		return 0, nil
	case s.device == consoleDevice && !s.raw:
		return k.readConsoleLine(p)
	}
	n := 0
	for ; n < len(p) && k.hasInput(s); n++ {
		p[n] = k.takeInput(s.device)
	}
	switch {
	case n > 0:
		return n, nil
	case s.device == consoleDevice:
		return 0, waitError(trace.Keyboard)
	case k.Carrier():
		return 0, waitError(trace.Caller)
	}
	return 0, nil
}

func (k *Kernel) hasInput(s *stream) bool {
	switch s.device {
	case notDevice:
		return s.position < s.file.Size()
	case consoleDevice:
		_, has := k.PeekKey()
		return has || k.console.scanCode != 0
	case serialDevice:
		if len(k.Waiting()) > 0 {
			return true
		}
		k.Polled(trace.Caller)
	}
	return false
}

// takeInput takes the byte that hasInput found. A key with no character comes as a zero and its scan code.
func (k *Kernel) takeInput(d device) (b byte) {
	c := &k.console
	if d == serialDevice {
		return k.Take(1)[0]
	}
	if c.scanCode != 0 {
		b, c.scanCode = c.scanCode, 0
		return b
	}
	key := k.TakeKey()
	if byte(key) == 0 {
		c.scanCode = byte(key >> 8)
	}
	return byte(key)
}

// The bits of a handle's information.
const (
	infoRaw       = 0x20
	infoUnwritten = 0x40
)

var deviceInfo = [...]uint16{consoleDevice: 0x80d3, nullDevice: 0x8084, serialDevice: 0x80c0, printerDevice: 0xa0c0, memoryDevice: 0xc080}

func (k *Kernel) ioctl() error {
	switch k.AX.Lo() {
	case 0x00, 0x01, 0x06, 0x07, 0x0a:
		s, err := k.stream(k.BX.Word())
		if err != nil {
			return err
		}
		return k.handleControl(s)
	case 0x08, 0x09, 0x0e, 0x0f: // every drive is fixed and local, with one letter
		if _, has := k.letter(k.BX.Lo()); !has {
			return drive.InvalidDrive
		}
		if k.AX.Lo() == 0x09 {
			k.DX.Set(0x0802)
		}
		if k.AX.Lo() == 0x08 {
			k.AX.Set(1)
		} else {
			k.AX.SetLo(0)
		}
		return nil
	case 0x0b: // SHARE's retries are counted in turns of a loop, which mean no time here
		return nil
	}
	return drive.InvalidFunction // as from a driver that takes no commands
}

func (k *Kernel) handleControl(s *stream) error {
	switch k.AX.Lo() {
	case 0x00, 0x0a:
		info := deviceInfo[s.device]
		switch {
		case s.raw:
			info |= infoRaw
		case s.file != nil:
			if info = uint16(s.path.Drive() - 'A'); !s.written {
				info |= infoUnwritten
			}
		}
		if k.AX.Lo() == 0x0a { // its top bit would mean a network
			info &^= 0x8000
		}
		k.DX.Set(info)
		k.AX.Set(info)
	case 0x01:
		if s.file != nil {
			return drive.InvalidFunction
		}
		s.raw = k.DX.Lo()&infoRaw != 0
	case 0x06:
		k.AX.SetLo(flag(k.hasInput(s)))
	default:
		k.AX.SetLo(flag(true))
	}
	return nil
}

func flag(yes bool) byte {
	if yes {
		return 0xff
	}
	return 0
}
