// Package browser drives the board's page in Chromium, for tests.
package browser

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"lintel/internal/testing/harness"
	"lintel/internal/testing/prereq"
)

// Device is a window.
type Device struct {
	Width, Height int64
	Density       float64
	Touch         bool
}

// Page is a browser with one tab and a profile of its own.
type Page struct {
	t      testing.TB
	ctx    context.Context
	errors harness.Buffer
}

// Open starts a browser that can reach only loopback. The test's end stops it, and fails if the page has logged an error.
func Open(t testing.TB, d Device) *Page {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(prereq.Program(t, "chromium")), chromedp.DisableGPU,
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"), chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true),
		chromedp.Flag("force-device-scale-factor", fmt.Sprint(d.Density))) // an emulated one is drawn otherwise
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // it does not start as root otherwise
	}
	allocator, stop := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, _ := chromedp.NewContext(allocator)
	p := &Page{t: t, ctx: ctx}
	t.Cleanup(func() {
		if stop(); p.errors.String() != "" {
			t.Errorf("the page's console:\n%s", &p.errors)
		}
	})
	harness.Must(t, chromedp.Do(ctx))
	console := chromedp.Console(ctx)
	go func() {
		for m, err := range console {
			// A line that the test has cut is logged as an error too.
			if text := fmt.Sprint(m); err == nil && (m.Type == "error" || m.Type == "exception") && !strings.Contains(text, "WebSocket connection") {
				fmt.Fprintln(&p.errors, text)
			}
		}
	}()
	return p.Resize(d)
}

func (p *Page) do(steps ...chromedp.Action[chromedp.Void]) *Page {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, harness.Patience)
	defer cancel()
	harness.Must(p.t, chromedp.Do(ctx, steps...))
	return p
}

// Resize changes the window.
func (p *Page) Resize(d Device) *Page {
	p.t.Helper()
	options := []chromedp.EmulateViewportOption{chromedp.EmulateScale(d.Density)}
	if d.Touch {
		options = append(options, chromedp.EmulateMobile, chromedp.EmulateTouch)
	}
	return p.do(chromedp.EmulateViewport(d.Width, d.Height, options...))
}

// Go loads an address.
func (p *Page) Go(url string) *Page {
	p.t.Helper()
	return p.do(chromedp.Navigate(url))
}

// Type presses keys.
func (p *Page) Type(keys string) *Page {
	p.t.Helper()
	for _, key := range keys {
		// A separate char event would arrive even after the page has cancelled the key, as none does from a keyboard.
		events := kb.Encode(key)
		down, up := events[0], events[len(events)-1]
		if len(events) == 3 {
			down.Text, down.UnmodifiedText = events[1].Text, events[1].UnmodifiedText
		}
		for _, event := range []*input.DispatchKeyEventParams{down, up} {
			_, err := chromedp.Call(p.ctx, input.DispatchKeyEvent, *event)
			harness.Must(p.t, err)
		}
	}
	return p
}

// Click clicks what a CSS selector finds, once that shows.
func (p *Page) Click(selector string) *Page {
	p.t.Helper()
	return p.do(chromedp.Click(chromedp.CSS(selector)))
}

// Tap is Click with a finger.
func (p *Page) Tap(selector string) *Page {
	p.t.Helper()
	return p.do(chromedp.Tap(chromedp.CSS(selector)))
}

// Evaluate gives the value of a JavaScript expression as text.
func (p *Page) Evaluate(expression string) string {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, harness.Patience)
	defer cancel()
	text, err := chromedp.Run(ctx, chromedp.Evaluate[string]("String("+expression+")"))
	harness.Must(p.t, err)
	return text
}

// Text is all that the page shows.
func (p *Page) Text() string {
	p.t.Helper()
	return strings.ReplaceAll(p.Evaluate("document.body.innerText"), "\u00a0", " ")
}

// Expect waits until each text shows.
func (p *Page) Expect(texts ...string) *Page {
	p.t.Helper()
	for _, text := range texts {
		p.await(text, true)
	}
	return p
}

// ExpectGone waits until a text no longer shows.
func (p *Page) ExpectGone(text string) *Page {
	p.t.Helper()
	p.await(text, false)
	return p
}

func (p *Page) await(text string, shown bool) {
	p.t.Helper()
	for deadline := time.Now().Add(harness.Patience); strings.Contains(p.Text(), text) != shown; time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			p.t.Fatalf("gave up waiting for %q to show (%t):\n%s", text, shown, p.Text())
		}
	}
}

// Picture saves a screenshot in the folder that LINTEL_PICTURES names, if it is set.
func (p *Page) Picture(name string) *Page {
	p.t.Helper()
	if dir := os.Getenv("LINTEL_PICTURES"); dir != "" {
		time.Sleep(500 * time.Millisecond) // for the page's fades
		png, err := chromedp.Run(p.ctx, chromedp.CaptureScreenshot())
		harness.Must(p.t, err)
		harness.WriteFile(p.t, filepath.Join(dir, name+".png"), string(png), 0o644)
	}
	return p
}

// Pause lets the page draw a frame or two.
func (p *Page) Pause() { time.Sleep(30 * time.Millisecond) }
