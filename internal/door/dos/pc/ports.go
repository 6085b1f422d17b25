package pc

// ports is the machine as the processor's IN and OUT meet it. A port with no device reads as FFh.
type ports struct {
	m                  *Machine
	speaker, cmosIndex byte
}

func (p *ports) In(port uint16) byte {
	m := p.m
	if com, is := serialPortAt(port); is {
		return m.readUART(com, byte(port&7))
	}
	if port < 0x10 { // the idle DMA controller, which a game that has not yet found its UART takes for one
		return 0
	}
	switch port {
	case 0x20:
		return m.pic.status()
	case 0x21:
		return m.pic.mask
	case 0x40:
		m.Watched++ // a loop that reads this is a delay loop
		return m.timer.read(m.latest())
	case 0x60, 0x64:
		return 0
	case 0x61: // its bit 4 flips every 15 microseconds, and delay loops count the flips
		m.Watched++
		p.speaker ^= 0x10
		return p.speaker
	case 0x71:
		m.PolledClock()
		return cmos(p.cmosIndex, m.Now())
	case 0x3d5:
		return m.video.crtc[m.video.crtcIndex]
	case 0x3da: // programs wait for a retrace to end and to begin, before they write to the screen
		m.video.retrace ^= 0x09
		return m.video.retrace
	}
	return 0xff
}

func (p *ports) Out(port uint16, b byte) {
	m := p.m
	if com, is := serialPortAt(port); is {
		m.writeUART(com, byte(port&7), b)
		return
	}
	switch port {
	case 0x20:
		m.pic.command(b)
	case 0x21:
		m.pic.write(b)
	case 0x40:
		m.timer.write(b, m.Now())
	case 0x43:
		m.timer.command(b, m.latest())
	case 0x61:
		p.speaker = b & 0x0f
	case 0x70:
		p.cmosIndex = b & 0x7f
	case 0x3d4:
		m.video.crtcIndex = b & 0x1f
	case 0x3d5:
		m.video.crtc[m.video.crtcIndex] = b
	}
	m.WantsInterrupt = m.pic.pending()
}
