package shell

import (
	"fmt"
	"io"
	"math/rand/v2"
	"strings"

	"lintel/internal/door/dos/drive"
)

const errPipe failure = "Intermediate file error during pipe"

// runLine runs a line whose variables are filled in. As in DOS, a pipe is a file that one command leaves for the next.
func (s *shell) runLine(line string) {
	line = strings.TrimLeft(line, separators+"@")
	// MS-DOS would act on the signs in "REM usage: START <node>". Doors that were set up under DOSBox have such remarks.
	if word, rest := nextWord(line); drive.Upper(word) == "REM" && !strings.HasPrefix(strings.TrimLeft(rest, blanks), ">") {
		return
	}
	stages, err := parseLine(line)
	for i := 0; err == nil && i < len(stages) && !s.done(); i++ {
		if i+1 < len(stages) {
			var pipe drive.Path
			if pipe, err = s.makePipe(); err != nil {
				break
			}
			defer s.drives.Remove(pipe) //nolint:errcheck // the command may have deleted it
			if stages[i].output == "" {
				stages[i].output = string(pipe)
			}
			stages[i+1].input = string(pipe)
		}
		err = s.runStage(stages[i])
	}
	if err != nil {
		s.complain(err.Error())
	}
	s.switchTerminal()
}

// makePipe gives the file a random name, since other nodes may share the folder.
func (s *shell) makePipe() (drive.Path, error) {
	for _, folder := range []string{s.env.get("TEMP"), "."} {
		dir, err := s.drives.Resolve(folder)
		if err != nil {
			continue
		}
		pipe := dir.Join(fmt.Sprintf("%08X.$$$", rand.Uint32()))
		if f, _, err := s.drives.Open(pipe, drive.Write, drive.CreateNew, 0); err == nil {
			f.Close()
			return pipe, nil
		}
	}
	return "", errPipe
}

// runStage fails only if a redirection does.
func (s *shell) runStage(c stage) error {
	if c.input != "" {
		handle, err := s.open(c.input, drive.Read, drive.OpenExisting)
		if err != nil {
			return err
		}
		defer s.redirect(stdin, handle)()
	}
	if c.output != "" {
		handle, err := s.openOutput(c.output, c.appends)
		if err != nil {
			return err
		}
		defer s.redirect(stdout, handle)()
	}
	if err := s.command(c.text); err != nil {
		s.complain(err.Error())
	}
	return nil
}

func (s *shell) redirect(standard, handle int) (end func()) {
	restore := s.sys.Redirect(standard, handle)
	s.sys.Close(handle) // a program must not inherit it
	s.redirections++
	return func() {
		s.redirections--
		restore()
	}
}

func (s *shell) openOutput(name string, appends bool) (int, error) {
	if !appends || isDevice(name) {
		return s.open(name, drive.Write, drive.CreateOrTruncate)
	}
	handle, err := s.open(name, drive.ReadWrite, drive.OpenOrCreate)
	if err != nil {
		return 0, err
	}
	// What is added after a last Ctrl-Z would never be read, so it takes its place.
	if size, _ := s.sys.Seek(handle, 0, io.SeekEnd); size > 0 {
		var last [1]byte
		_, _ = s.sys.Seek(handle, -1, io.SeekEnd)
		_, _ = s.sys.Read(handle, last[:])
		if last[0] == ctrlZ {
			size--
		}
		_, _ = s.sys.Seek(handle, int32(size), io.SeekStart)
	}
	return handle, nil
}
