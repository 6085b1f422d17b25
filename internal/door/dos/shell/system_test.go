package shell

import (
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"lintel/internal/door/dos/drive"
)

// opened is a file, or else a device.
type opened struct {
	file   *drive.File
	at     uint32
	device string
	copies int // handles beyond the first
}

// fakeSystem has real drives C: and D:. Its programs print their path and tail in brackets, and exit with the
// number that they hold. One that holds "cat" copies its input, and one that holds "env" prints its variables.
type fakeSystem struct {
	dir      string
	drives   *drive.Set
	handles  map[int]*opened
	last     int
	typed    strings.Reader
	screen   strings.Builder
	notFound []string
	breaths  int // left until it is stopped
}

// newSystem takes files by their host paths, under c/ or d/.
func newSystem(t *testing.T, files map[string]string) *fakeSystem {
	con := &opened{device: "CON"}
	f := &fakeSystem{dir: t.TempDir(), handles: map[int]*opened{0: con, 1: con, 2: con}, last: 2, breaths: 5000}
	dirs := map[byte]string{'C': filepath.Join(f.dir, "c"), 'D': filepath.Join(f.dir, "d")}
	for _, dir := range dirs {
		must(t, os.Mkdir(dir, 0o755))
	}
	for name, text := range files {
		path := filepath.Join(f.dir, name)
		must(t, os.MkdirAll(filepath.Dir(path), 0o755))
		must(t, os.WriteFile(path, []byte(text), 0o644))
		then := time.Date(1994, 3, 4, 17, 6, 0, 0, time.Local)
		must(t, os.Chtimes(path, then, then))
	}
	var err error
	f.drives, err = drive.Mount(dirs)
	must(t, err)
	t.Cleanup(func() {
		if len(f.handles) != 3 || f.handles[0] != con || f.handles[1] != con || f.handles[2] != con {
			t.Errorf("the shell left these handles: %v", f.handles)
		}
		f.drives.Close()
	})
	return f
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (f *fakeSystem) Drives() *drive.Set { return f.drives }

func (f *fakeSystem) Open(name string, mode byte, action drive.Action) (int, error) {
	p, err := f.drives.Resolve(name)
	if err != nil {
		return 0, err
	}
	o := &opened{}
	if isDevice(name) {
		o.device = p.Base()
	} else if o.file, _, err = f.drives.Open(p, mode, action, 0); err != nil {
		return 0, err
	}
	f.last++
	f.handles[f.last] = o
	return f.last, nil
}

func (f *fakeSystem) Read(handle int, p []byte) (n int, err error) {
	if o := f.handles[handle]; o.file != nil {
		n, err = o.file.ReadAt(p, o.at)
		o.at += uint32(n)
	} else if o.device == "CON" {
		n, _ = f.typed.Read(p)
	}
	return n, err
}

func (f *fakeSystem) Write(handle int, p []byte) (int, error) {
	o := f.handles[handle]
	if o.file == nil {
		if o.device == "CON" {
			f.screen.Write(p)
		}
		return len(p), nil
	}
	if o.at > 1<<16 {
		return 0, nil // as a full disk answers
	}
	n, err := o.file.WriteAt(p, o.at)
	o.at += uint32(n)
	return n, err
}

func (f *fakeSystem) Seek(handle int, offset int32, whence int) (uint32, error) {
	o := f.handles[handle]
	o.at = uint32(offset)
	if whence == io.SeekEnd {
		o.at += o.file.Size()
	}
	return o.at, nil
}

func (f *fakeSystem) Close(handle int) {
	o := f.handles[handle]
	delete(f.handles, handle)
	if o.copies--; o.copies < 0 && o.file != nil {
		o.file.Close()
	}
}

func (f *fakeSystem) Redirect(standard, handle int) func() {
	before := f.handles[standard]
	f.handles[standard] = f.handles[handle]
	f.handles[standard].copies++
	return func() {
		f.Close(standard)
		f.handles[standard] = before
	}
}

func (f *fakeSystem) ReadKey() byte {
	key, _ := f.typed.ReadByte()
	return key
}

func (f *fakeSystem) Exec(program drive.Path, tail string, env []string) (byte, error) {
	handle, err := f.Open(string(program), drive.Read, drive.OpenExisting)
	if err != nil {
		return 0, err
	}
	defer f.Close(handle)
	readAll := func(handle int) string {
		data := make([]byte, 1000)
		n, _ := f.Read(handle, data)
		return string(data[:n])
	}
	code, out := readAll(handle), string(program)+tail
	switch code {
	case "cat":
		out = readAll(stdin)
	case "env":
		out = strings.Join(env, " ")
	case "broken":
		return 0, drive.AccessDenied
	}
	_, _ = f.Write(stdout, []byte("["+strings.TrimSuffix(out, "\r\n")+"]\r\n"))
	errorlevel, _ := strconv.Atoi(code)
	return byte(errorlevel), nil
}

func (f *fakeSystem) ClearScreen()              { f.screen.Reset() }
func (f *fakeSystem) Now() time.Time            { return time.Date(1995, 8, 24, 13, 2, 3, 0, time.UTC) }
func (f *fakeSystem) Provides(name string) bool { return name == "BNU" }
func (f *fakeSystem) NotFound(command string)   { f.notFound = append(f.notFound, command) }

func (f *fakeSystem) Stopped() bool {
	f.breaths--
	return f.breaths < 0
}

// shown is the screen with a bar for each line's end.
func (f *fakeSystem) shown() string {
	return strings.ReplaceAll(strings.TrimSuffix(f.screen.String(), "\r\n"), "\r\n", "|")
}
