package dosbox

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"syscall"

	"lintel/internal/door/dos"
)

const resultFile = "RESULT"

// The launcher's states.
const (
	ended = 1 + iota
	noExec
	noLink
)

// ReadResult reads the result from the folder of a machine that has stopped.
func ReadResult(dir string) dos.Result {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return dos.Result{Err: err}
	}
	defer root.Close()
	// The game could write here, so the file may be anything by now.
	f, err := root.OpenFile(filepath.Join(string(toolDrive), resultFile), os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return dos.Result{Err: err}
	}
	defer f.Close()
	if info, err := f.Stat(); err != nil || !info.Mode().IsRegular() {
		return dos.Result{Err: errors.New("the DOS program replaced the file that holds its result")}
	}
	data := make([]byte, 2+2*dos.Cols*dos.Rows)
	n, _ := io.ReadFull(f, data) // a short file tells less
	return parseResult(data[:n])
}

func parseResult(data []byte) dos.Result {
	r := dos.Result{Err: errors.New("DOSBox ended before the DOS program did; see the door's log")}
	if len(data) < 2 {
		return r
	}
	r.Screen = dos.ScreenText(data[2:])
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
