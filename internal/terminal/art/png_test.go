package art

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"strings"
	"testing"

	"lintel/internal/terminal/tui"
)

// flag is yellow above blue.
func flag(w, h int) []byte {
	img := image.NewRGBA(image.Rect(0, 0, w, h))
	draw.Draw(img, img.Bounds(), image.NewUniform(color.RGBA{0, 0, 160, 255}), image.Point{}, draw.Src)
	draw.Draw(img, image.Rect(0, 0, w, h/2), image.NewUniform(color.RGBA{250, 250, 80, 255}), image.Point{}, draw.Src)
	var file bytes.Buffer
	_ = png.Encode(&file, img) // a buffer cannot fail
	return file.Bytes()
}

func TestAPNGIsScaledToHalfBlocks(t *testing.T) {
	p, err := Cover(flag(200, 60), 20, 10)
	if err != nil || p.W != 20 || p.H != 3 {
		t.Fatalf("%d by %d: %v", p.W, p.H, err)
	}
	for y, want := range []tui.Cell{{Rune: '█', Style: tui.Yellow.On(tui.Black)}, {Rune: '▀', Style: tui.Yellow.On(tui.Blue)}, {Rune: ' ', Style: tui.Grey.On(tui.Blue)}} {
		if p.rows[y][19] != want {
			t.Errorf("line %d: %v", y, p.rows[y][19])
		}
	}
}

func TestAPNGIsMeasuredBeforeItIsDecoded(t *testing.T) {
	const header = 33
	if _, err := Cover(flag(maxSide+1, 2)[:header], 20, 10); err == nil || !strings.Contains(err.Error(), "larger than") {
		t.Error(err)
	}
	if _, err := Cover(flag(4, 4)[:header], 20, 10); err == nil {
		t.Error("half a file passed")
	}
}
