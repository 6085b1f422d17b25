package shell

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"lintel/internal/door/dos/drive"
)

const (
	maxSources = 16384

	errStopped    failure = "Copy stopped"
	errOntoItself failure = "File cannot be copied onto itself"
	errLost       failure = "Content of destination would be lost before copy"
)

// operand is a name given to COPY, with the /A or /B that holds for it.
type operand struct {
	name         string
	text, binary bool
}

// parseCopy gives the sources, which plus signs join, and the target, whose name may be empty.
// A switch holds for the name before it and for all that follow.
func parseCopy(tail string) (sources []operand, target operand, err error) {
	var all []operand
	var mode operand
	joined, plus := 1, false
	for _, word := range words(strings.NewReplacer("+", " + ", "/", " /").Replace(tail)) {
		switch upper := drive.Upper(word); {
		case word == "+":
			plus = true
		case upper == "/A" || upper == "/B":
			mode = operand{text: upper == "/A", binary: upper == "/B"}
			if len(all) > 0 {
				all[len(all)-1].text, all[len(all)-1].binary = mode.text, mode.binary
			}
		case word[0] != '/':
			if plus && joined == len(all) {
				joined++
			}
			mode.name, plus = strings.Trim(word, `"`), false
			all = append(all, mode)
		}
	}
	switch len(all) - joined {
	case -1:
		return nil, operand{}, errMissing
	case 0:
		mode.name = ""
		return all, mode, nil
	case 1:
		return all[:joined], all[joined], nil
	}
	return nil, operand{}, errTooMany
}

func (s *shell) copy(tail string) error {
	sources, target, err := parseCopy(tail)
	if err != nil {
		return err
	}
	copied, err := s.copyAll(sources, target)
	if err != nil {
		s.complain(err.Error())
	}
	s.say(fmt.Sprintf("%9d file(s) copied", copied))
	return nil
}

func (s *shell) copyAll(sources []operand, target operand) (copied int, err error) {
	files, err := s.copySources(sources)
	if err != nil {
		return 0, err
	}
	to, err := s.drives.Resolve(s.contents(cmp.Or(target.name, ".")))
	if err != nil && !isDevice(target.name) {
		return 0, err
	}
	targetOf := func(file operand) operand {
		if isDevice(target.name) {
			return target
		}
		return operand{string(fill(to, drive.Path(file.name).Base())), target.text, target.binary}
	}
	if len(sources) > 1 || len(files) > 1 && !to.HasWildcard() {
		// Files are joined as text unless /B says otherwise.
		for i := range files {
			files[i].text = !files[i].binary
		}
		target.text = !target.binary
		if err := s.copyFiles(files, targetOf(files[0])); err != nil {
			return 0, err
		}
		return 1, nil
	}
	for _, file := range files {
		if s.done() {
			break
		}
		if err := s.copyFiles([]operand{file}, targetOf(file)); err != nil {
			return copied, err
		}
		copied++
	}
	return copied, nil
}

// copySources gives whole paths, and devices as they are. Of several sources, those that are missing are passed over.
func (s *shell) copySources(sources []operand) ([]operand, error) {
	var files []operand
	var missing error
	for _, source := range sources {
		if isDevice(source.name) {
			files = append(files, source)
			continue
		}
		paths, err := s.findFiles(s.contents(source.name))
		if err != nil {
			missing = failure(err.Error() + " - " + source.name)
		}
		for _, p := range paths {
			files = append(files, operand{string(p), source.text, source.binary})
		}
		if len(files) > maxSources {
			return nil, errTooMany
		}
	}
	if len(files) == 0 {
		return nil, missing
	}
	return files, nil
}

// copyFiles makes one file of its sources. If the first of several is the target, the rest are added to it.
func (s *shell) copyFiles(sources []operand, target operand) error {
	itself := slices.IndexFunc(sources, func(o operand) bool { return s.drives.SameFile(drive.Path(o.name), drive.Path(target.name)) })
	switch {
	case itself == 0 && len(sources) == 1:
		return errOntoItself
	case itself > 0:
		return errLost
	}
	out, opened := 0, false
	for i, source := range sources {
		if opened && s.done() {
			return errStopped
		}
		// The first is opened before the target, which must not be emptied for a file that cannot be read.
		in, err := s.open(source.name, drive.Read, drive.OpenExisting)
		if err != nil {
			return err
		}
		if !opened {
			if out, err = s.openTarget(target.name, itself == 0, source.text); err == nil {
				opened = true
				defer s.sys.Close(out)
			}
		}
		if err == nil && i != itself {
			device := isDevice(source.name)
			err = s.pour(out, in, device, source.text || !source.binary && (device || isDevice(target.name) && !target.binary))
		}
		s.sys.Close(in)
		if err != nil {
			return err
		}
	}
	switch {
	case isDevice(target.name):
	case target.text:
		return s.write(out, []byte{ctrlZ})
	case len(sources) == 1 && !isDevice(sources[0].name):
		s.keepTime(drive.Path(sources[0].name), drive.Path(target.name))
	}
	return nil
}

func (s *shell) openTarget(name string, appends, text bool) (int, error) {
	if appends && text {
		return s.openOutput(name, true)
	}
	if !appends {
		return s.openOutput(name, false)
	}
	handle, err := s.open(name, drive.Write, drive.OpenExisting)
	if err == nil {
		_, _ = s.sys.Seek(handle, 0, io.SeekEnd)
	}
	return handle, err
}

// keepTime dates a copy as its original.
func (s *shell) keepTime(from, to drive.Path) {
	original, err := s.drives.Stat(from)
	if err != nil {
		return
	}
	if f, _, err := s.drives.Open(to, drive.Read, drive.OpenExisting, 0); err == nil {
		f.SetModified(original.Modified)
		f.Close()
	}
}

// pour copies from one handle to another; text ends at a Ctrl-Z. Of a file it takes only
// what is there at first, or TYPE LOG >> LOG would fill the disk.
func (s *shell) pour(to, from int, device, text bool) error {
	left := uint32(math.MaxInt32)
	if !device {
		left, _ = s.sys.Seek(from, 0, io.SeekEnd)
		_, _ = s.sys.Seek(from, 0, io.SeekStart)
	}
	buffer := make([]byte, min(left, breathEvery))
	for first, ended := true, false; !ended && left > 0; first = false {
		if !first && s.done() {
			return errStopped
		}
		n, err := s.sys.Read(from, buffer[:min(left, uint32(len(buffer)))])
		if err != nil || n == 0 {
			return err
		}
		left -= uint32(n)
		data := buffer[:n]
		if text {
			data, _, ended = bytes.Cut(data, []byte{ctrlZ})
		}
		if err := s.write(to, data); err != nil {
			return err
		}
	}
	return nil
}

func (s *shell) write(handle int, data []byte) error {
	if len(data) == 0 { // which DOS would take for an order to cut the file
		return nil
	}
	n, err := s.sys.Write(handle, data)
	if err == nil && n < len(data) {
		return drive.DiskFull
	}
	return err
}
