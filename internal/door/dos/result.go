package dos

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"golang.org/x/text/encoding/charmap"
)

const (
	resultFile = "RESULT"
	cols, rows = 80, 25
)

// The launcher's states.
const (
	ended = 1 + iota
	noExec
	noLink
)

// Result is what a machine left behind.
type Result struct {
	Errorlevel int
	Err        error  // why there is no errorlevel
	Screen     string // the text that was last on the DOS screen
}

// ReadResult reads the result from the folder of a machine that has stopped.
func ReadResult(dir string) Result {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return Result{Err: err}
	}
	defer root.Close()
	// The game could write here, so the file may be anything by now.
	f, err := root.OpenFile(filepath.Join(string(toolDrive), resultFile), os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return Result{Err: err}
	}
	defer f.Close()
	if info, err := f.Stat(); err != nil || !info.Mode().IsRegular() {
		return Result{Err: errors.New("the DOS program replaced the file that holds its result")}
	}
	data := make([]byte, 2+2*cols*rows)
	n, _ := io.ReadFull(f, data) // a short file tells less
	return parseResult(data[:n])
}

func parseResult(data []byte) Result {
	r := Result{Err: errors.New("DOSBox ended before the DOS program did; see the door's log")}
	if len(data) < 2 {
		return r
	}
	r.Screen = screenText(data[2:])
	switch state, code := data[0], int(data[1]); state {
	case ended:
		r.Errorlevel, r.Err = code, nil
	case noExec:
		r.Err = fmt.Errorf("DOS could not load the program (DOS error %d); check that it is a whole DOS program that the server may read", code)
	case noLink:
		r.Err = errors.New("DOSBox did not connect COM1; install one that was built with SDL_net")
	}
	return r
}

// screenText turns cells of a character and a colour into lines, leaving out blank ones.
func screenText(cells []byte) string {
	var text strings.Builder
	for len(cells) >= 2*cols {
		row := make([]rune, cols)
		for i := range row {
			if row[i] = charmap.CodePage437.DecodeByte(cells[2*i]); row[i] < ' ' || row[i] == 0x7F {
				row[i] = ' '
			}
		}
		if line := strings.TrimRight(string(row), " "); line != "" {
			text.WriteString(line + "\n")
		}
		cells = cells[2*cols:]
	}
	return text.String()
}
