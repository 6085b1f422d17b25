// Package jsonfile reads JSON files as sysops save them, and reports all that
// is wrong with one at once, each problem with its position and its cure.
//
// Parse gives the top Object. Its values are read with typed accessors that
// record a problem and give a fallback, so a reader runs straight through and
// asks for the Problems at the end.
package jsonfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"syscall"
	"unicode/utf8"

	"github.com/tailscale/hujson"
)

// The limits on a file.
const (
	MaxSize  = 1 << 20
	MaxDepth = 32
)

// maxProblems is how many errors, and how many warnings, are listed: a file
// that is something else entirely must not flood the log.
const maxProblems = 100

// ReadFile returns a regular file's bytes, or why it cannot. It reads just
// enough of an oversized file for Parse to refuse it.
func ReadFile(path string) ([]byte, Problems) {
	data, err := readRegular(path)
	if err == nil {
		return data, nil
	}
	var pathErr *fs.PathError
	if errors.As(err, &pathErr) {
		err = pathErr.Err
	}
	message := "cannot be read: " + err.Error()
	if target, linkErr := os.Readlink(path); linkErr == nil && errors.Is(err, fs.ErrNotExist) {
		message = fmt.Sprintf("is a link to %s, which does not exist; mend or remove the link", target)
	} else if errors.Is(err, fs.ErrPermission) {
		message += "; let the user that runs Lintel read it"
	}
	return nil, Problems{{File: path, Message: message}}
}

func readRegular(path string) ([]byte, error) {
	// Without O_NONBLOCK, opening a FIFO waits for a writer.
	f, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK|syscall.O_NOCTTY, 0)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, errors.New("it is not a regular file; put a JSON file in its place")
	}
	return io.ReadAll(io.LimitReader(f, MaxSize+1))
}

// Read is ReadFile and then Parse.
func Read(path string) (*Object, Problems) {
	data, problems := ReadFile(path)
	if problems != nil {
		return nil, problems
	}
	return Parse(path, data)
}

// Parse returns the one object that data holds, or nil and the reasons why it
// holds none. Problems within an object are gathered by [Object.Problems].
func Parse(name string, data []byte) (*Object, Problems) {
	d := &document{name: name}
	if len(data) > MaxSize {
		d.errorAt(0, "", "the file is over 1 MiB; check that it is the right file")
		return nil, d.problems
	}
	if !d.decode(data) || !d.scan() {
		return nil, d.problems
	}
	root, err := hujson.Parse(d.text)
	if err != nil {
		d.explain(err)
		return nil, d.problems
	}
	top := Value{doc: d, node: root.Value, offset: root.StartOffset}
	if top.Kind() != KindObject {
		top.Errorf("the file holds %s; write one object, between { and }", top.Kind())
		return nil, d.problems
	}
	top.findRepeatedKeys()
	return top.Object(), nil
}

// document is one file's text, as UTF-8 with LF line ends, and its problems.
type document struct {
	name             string
	text             []byte
	problems         Problems
	errors, warnings int
}

func (d *document) place(offset int, field string) Problem {
	before := d.text[:offset]
	return Problem{
		File:   d.name,
		Line:   1 + bytes.Count(before, []byte{'\n'}),
		Column: 1 + utf8.RuneCount(before[bytes.LastIndexByte(before, '\n')+1:]),
		Field:  field,
	}
}

func (d *document) errorAt(offset int, field, message string) {
	d.add(offset, field, message, false)
}

func (d *document) add(offset int, field, message string, warning bool) {
	count := &d.errors
	if warning {
		count = &d.warnings
	}
	*count++
	if *count > maxProblems+1 {
		return
	}
	if *count > maxProblems {
		offset, field, message = len(d.text), "", "there are more problems than are listed; mend these and check again"
	}
	p := d.place(offset, field)
	p.Message, p.Warning = message, warning
	d.problems = append(d.problems, p)
}

func (d *document) sorted() Problems {
	problems := slices.Clone(d.problems)
	slices.SortStableFunc(problems, func(a, b Problem) int {
		return cmp.Or(cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column))
	})
	return problems
}
