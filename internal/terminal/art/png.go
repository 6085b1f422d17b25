package art

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"math"
	"sync"

	"lintel/internal/terminal/tui"
)

// maxSide bounds a PNG's width and height, since a small file can decode to a vast picture.
const maxSide = 2048

// decoding keeps one full-size picture in memory however many callers look at once.
var decoding sync.Mutex

// Cover reads a .ANS file as it is, or a PNG in half blocks within cols by rows.
func Cover(file []byte, cols, rows int) (Picture, error) {
	if !bytes.HasPrefix(file, []byte("\x89PNG")) {
		return Parse(file), nil
	}
	size, err := png.DecodeConfig(bytes.NewReader(file))
	if err != nil {
		return Picture{}, err
	}
	if size.Width > maxSide || size.Height > maxSide {
		return Picture{}, fmt.Errorf("it is larger than %d by %[1]d pixels", maxSide)
	}
	decoding.Lock()
	defer decoding.Unlock()
	img, err := png.Decode(bytes.NewReader(file))
	if err != nil {
		return Picture{}, err
	}
	scale := min(float64(min(cols, Columns))/float64(size.Width), float64(2*rows)/float64(size.Height))
	if scale > 1 {
		scale = math.Floor(scale) // pixel art keeps its even pixels
	}
	fit := func(side int) int { return max(1, int(math.Round(float64(side)*scale))) }
	w, h := fit(size.Width), fit(size.Height)
	p := Picture{W: w, H: (h + 1) / 2}
	p.rows = make([][Columns]tui.Cell, p.H)
	for y := range p.H {
		for x := range w {
			p.rows[y][x] = halfBlocks(average(img, x, 2*y, w, h), average(img, x, 2*y+1, w, h))
		}
	}
	return p, nil
}

type rgb [3]int

// average samples the part of img that is pixel x, y of w by h, over black.
func average(img image.Image, x, y, w, h int) (sum rgb) {
	const samples = 4
	if y >= h {
		return sum
	}
	size := img.Bounds().Size()
	for i := range samples * samples {
		r, g, b, _ := img.At((x*samples+i%samples)*size.X/(w*samples), (y*samples+i/samples)*size.Y/(h*samples)).RGBA()
		sum = rgb{sum[0] + int(r>>8), sum[1] + int(g>>8), sum[2] + int(b>>8)}
	}
	for i := range sum {
		sum[i] /= samples * samples
	}
	return sum
}

// shade is a colour as VGA makes it: a bit for each gun, and one for brightness.
func shade(c tui.Color) (s rgb) {
	for gun := range s {
		s[gun] = int(c>>gun&1)*0xAA + int(c>>3)*0x55
	}
	if c == tui.Brown {
		s[1] = 0x55
	}
	return s
}

// nearest picks the colour up to last that is least far from all the pixels.
func nearest(last tui.Color, pixels ...rgb) (best tui.Color, distance int) {
	distance = math.MaxInt
	for c := range last + 1 {
		d := 0
		for _, p := range pixels {
			for gun, level := range shade(c) {
				d += (p[gun] - level) * (p[gun] - level)
			}
		}
		if d < distance {
			best, distance = c, d
		}
	}
	return best, distance
}

// halfBlocks chooses among three shapes, since a background cannot be bright.
func halfBlocks(top, bottom rgb) tui.Cell {
	both, least := nearest(tui.White, top, bottom)
	cell := tui.Cell{Rune: '█', Style: both.On(tui.Black)}
	if both <= tui.Grey {
		cell = tui.Cell{Rune: ' ', Style: tui.Grey.On(both)}
	}
	try := func(shape rune, front, back rgb) {
		fg, d1 := nearest(tui.White, front)
		if bg, d2 := nearest(tui.Grey, back); d1+d2 < least {
			cell, least = tui.Cell{Rune: shape, Style: fg.On(bg)}, d1+d2
		}
	}
	try('▀', top, bottom)
	try('▄', bottom, top)
	return cell
}
