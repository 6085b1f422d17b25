package shell

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"math"
	"strings"

	"lintel/internal/door/dos/drive"
)

const (
	labelLength = 8

	errNoLabel failure = "Label not found"
	errNoBatch failure = "Batch file missing"
)

// batch is a place in a batch file. The file is closed while a line runs, since games rewrite and delete it.
type batch struct {
	path      drive.Path
	next      int64
	arguments []string // from %0
	ended     bool
}

// startBatch takes the place of the batch file that runs. If none does, it runs this one to its end.
func (s *shell) startBatch(path drive.Path, arguments []string) {
	next := &batch{path: path, arguments: arguments}
	if s.batch != nil {
		s.batch = next
		return
	}
	echo, inFor := s.echo, s.inFor
	s.batch, s.inFor = next, false
	s.nest(func() {
		for !s.batch.ended && !s.done() {
			s.step()
		}
	})
	s.batch, s.inFor = nil, inFor
	if s.calls == 0 { // an ECHO OFF holds until the outermost batch file ends
		s.echo = echo
	}
}

func (s *shell) step() {
	var line string
	if found, err := s.scan(func(text string) bool { line = text; return true }); !found {
		if err != nil {
			s.complain(err.Error())
		}
		return
	}
	line = strings.TrimLeft(line, separators)
	if line == "" || line[0] == ':' {
		return
	}
	line = s.expand(line)
	if s.echo && !strings.HasPrefix(line, "@") {
		s.say("\r\n" + s.prompt() + line)
	}
	s.runLine(line)
}

// scan reads on past the first line that is wanted. The batch file ends if there is none.
func (s *shell) scan(wanted func(line string) bool) (found bool, err error) {
	b := s.batch
	defer func() { b.ended = !found }()
	f, err := s.drives.OpenToRun(b.path)
	if errors.Is(err, drive.FileNotFound) || errors.Is(err, drive.PathNotFound) {
		return false, errNoBatch
	} else if err != nil {
		return false, err
	}
	defer f.Close()
	lines := bufio.NewReaderSize(io.NewSectionReader(fileReader{f}, b.next, math.MaxInt32), maxLine)
	for long := false; ; {
		piece, err := lines.ReadSlice('\n')
		more := errors.Is(err, bufio.ErrBufferFull)
		if err != nil && !more && !errors.Is(err, io.EOF) {
			return false, err
		}
		piece, _, cut := bytes.Cut(piece, []byte{ctrlZ})
		if len(piece) == 0 {
			return found, nil
		}
		b.next += int64(len(piece))
		if !long { // the rest of a long line is dropped
			found = wanted(cutLine(strings.TrimLeft(string(piece), "\r")))
		}
		if long = more; cut || found && !long {
			return found, nil
		}
		if b.next%breathEvery < int64(len(piece)) && s.done() {
			return false, nil
		}
	}
}

type fileReader struct{ file *drive.File }

func (r fileReader) ReadAt(p []byte, at int64) (int, error) {
	n, err := r.file.ReadAt(p, uint32(at))
	if err == nil && n < len(p) {
		err = io.EOF
	}
	return n, err
}

func label(text string) string {
	name, _ := nextWord(strings.TrimPrefix(strings.TrimLeft(text, separators), ":"))
	name, _ = cutAt(name, ":")
	return drive.Upper(name[:min(len(name), labelLength)])
}

func (s *shell) goTo(tail string) error {
	if s.batch == nil {
		return nil
	}
	want := label(tail)
	s.batch.next = 0
	found, err := s.scan(func(line string) bool {
		return want != "" && strings.HasPrefix(strings.TrimLeft(line, separators), ":") && label(line) == want
	})
	if !found && err == nil {
		return errNoLabel
	}
	return err
}

func (s *shell) call(tail string) error {
	caller := s.batch
	if caller == nil {
		return s.command(tail)
	}
	s.batch = nil
	s.calls++
	err := s.command(tail)
	s.calls--
	s.batch = caller
	return err
}

func (s *shell) shift(string) error {
	if s.batch != nil && len(s.batch.arguments) > 0 {
		s.batch.arguments = s.batch.arguments[1:]
	}
	return nil
}
