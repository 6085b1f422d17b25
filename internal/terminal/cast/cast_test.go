package cast

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

func newRecorder(t *testing.T) *Recorder {
	return &Recorder{Path: filepath.Join(t.TempDir(), "door", "run.cast"), Room: func() error { return nil }, Failed: func(err error) { t.Error(err) }}
}

func readAll(file []byte) (events []Event, err error) {
	r, err := NewReader(bytes.NewReader(file))
	for err == nil {
		var e Event
		if e, err = r.Next(); err == nil {
			events = append(events, e)
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return events, err
}

func finish(t *testing.T, r *Recorder) (file []byte, events []Event, output string) {
	t.Helper()
	r.End(nil)
	file, _ = os.ReadFile(r.Path)
	events, err := readAll(file)
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range events {
		if e.Kind == Output {
			output += e.Data
		}
	}
	return file, events, output
}

func TestOutputSurvivesAnyCut(t *testing.T) {
	const text = "\x1b[1m\"é\\█\u009b日本🙂\r\n\x00\x7f"
	for size := 1; size <= len(text); size++ {
		r := newRecorder(t)
		r.Resize(0, 80, 24)
		for chunk := range slices.Chunk([]byte(text+"\xff\xe2\x96"), size) {
			r.Output(time.Second, chunk)
		}
		r.Resize(2*time.Second, 100, 30)
		file, events, output := finish(t, r)
		if output != text+"\ufffd\ufffd\ufffd" || !slices.Contains(events, Event{2 * time.Second, Resize, "100x30"}) {
			t.Errorf("in pieces of %d: %v", size, events)
		}
		if bytes.ContainsAny(file, "\x1b\u009b\x7f\r") {
			t.Errorf("a bare control in %q", file)
		}
	}
}

func TestTheCapHolds(t *testing.T) {
	r := newRecorder(t)
	r.MaxBytes = 64 << 10
	r.Resize(0, 80, 24)
	r.Output(0, bytes.Repeat([]byte("flood\n"), 100_000))
	file, events, _ := finish(t, r)
	if len(file) > 64<<10 || len(file) < 56<<10 || events[len(events)-1].Data != MarkCap {
		t.Errorf("%d bytes, ending in %q", len(file), events[len(events)-1].Data)
	}
}

func TestAFullDiskStopsTheRecordingOnceAndLeavesItReadable(t *testing.T) {
	var told []error
	r := newRecorder(t)
	r.Room, r.Failed = func() error { return syscall.ENOSPC }, func(err error) { told = append(told, err) }
	r.Resize(0, 80, 24)
	r.Output(0, bytes.Repeat([]byte("x"), 4*roomEvery))
	if _, _, output := finish(t, r); len(told) != 1 || !errors.Is(told[0], syscall.ENOSPC) || output == "" || len(output) > roomEvery {
		t.Errorf("told %v, kept %d bytes", told, len(output))
	}
}

const header = `{"version":2,"width":80,"height":24}` + "\n"

func TestDamage(t *testing.T) {
	const good = header + `[1,"o","a"]` + "\n"
	for file, want := range map[string]string{
		good + `[2,"o","torn`:              "",
		good + `[2,"i","a key"]` + "\n":    "",
		good + `[1e99,"o","a"]` + "\n":     "line 3 is not an asciicast event",
		good + strings.Repeat("x", 2<<20):  "line 3: bufio.Scanner: token too long",
		"":                                 "line 1 is not an asciicast v2 header",
		strings.Replace(good, "2", "3", 1): "line 1 is not an asciicast v2 header",
	} {
		events, err := readAll([]byte(file))
		if want == "" && (err != nil || len(events) != 1) || want != "" && (err == nil || err.Error() != want) {
			t.Errorf("%.80q: %v, %v", file, events, err)
		}
	}
}

// Whatever can be read is exported as a file that reads the same.
func FuzzReader(f *testing.F) {
	f.Add([]byte(header + `[0.5,"o","\u001b[2Jé"]` + "\n" + `[0.25,"r","9x9"]` + "\n" + `[1,"m",""]` + "\n[2,"))
	f.Fuzz(func(t *testing.T, file []byte) {
		r, err := NewReader(bytes.NewReader(file))
		if err != nil || len(file) > maxLine/8 {
			return
		}
		var exported bytes.Buffer
		exportErr := r.Export(&exported)
		want, readErr := readAll(file)
		got, err := readAll(exported.Bytes())
		if err != nil || !slices.Equal(got, want) || (exportErr == nil) != (readErr == nil) {
			t.Fatalf("read %v (%v), exported %v (%v, %v)", want, readErr, got, exportErr, err)
		}
	})
}
