package fossil

import (
	"strings"
	"testing"
)

// BenchmarkOutput reports output as a share of the line's 11,520 bytes a second.
// It goes by the emulated clock, which the host's load does not change.
func BenchmarkOutput(b *testing.B) {
	const size, ticksPerSecond = 25600, 18.2065
	for name, c := range map[string]call{
		"blocks":           {DX: 0x14, AX: 0x1900, BX: size / 256, CX: 256, Buffer: block(strings.Repeat("w", 256))},
		"status then byte": {DX: 'w'<<8 | 0x14, AX: 0x0300, BX: size},
	} {
		b.Run(name, func(b *testing.B) {
			m := boot(b, rxdelay)
			c.Int = repeatCall
			var ticks float64
			for b.Loop() {
				m.start(c)
				m.hear(strings.Repeat("w", size))
				ticks += float64(m.finish().AX)
			}
			b.ReportMetric(float64(b.N)*size/(ticks/ticksPerSecond)/11520, "of-line")
		})
	}
}
