package unpack

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// OpenZip opens a zip, or says what the file is instead.
func OpenZip(path string) (*zip.ReadCloser, error) {
	r, err := zip.OpenReader(path)
	if err == nil || errors.Is(err, zip.ErrInsecurePath) { // Add names such an entry
		return r, nil
	}
	if _, unread := errors.AsType[*fs.PathError](err); unread {
		return nil, err
	}
	if err := RefuseOtherArchive(path); err != nil {
		return nil, err
	}
	return nil, fmt.Errorf("it is no zip, or is damaged or cut short (%w); fetch it again", err)
}

// Zip unpacks r into dir, which must not exist. Names may be as DOS wrote
// them: in CP437, with backslashes.
func Zip(dir string, r *zip.Reader, limits Limits) error { return zipBy(openZipped, dir, r, limits) }

// oldOrNewZip also reads the methods of PKZIP 1, which no package may use.
func oldOrNewZip(dir, path string, _ format, limits Limits) error {
	r, err := OpenZip(path)
	if err != nil {
		return err
	}
	defer r.Close()
	return zipBy(func(file *zip.File) (io.ReadCloser, error) {
		if isPKZIP1(file) && file.Flags&encrypted == 0 && file.UncompressedSize64 <= uint64(limits.Bytes) {
			return openPKZIP1(file)
		}
		return openZipped(file)
	}, dir, &r.Reader, limits)
}

type opener func(*zip.File) (io.ReadCloser, error)

const (
	encrypted         = 1 // among a file's flags
	longerThanAnyPath = 4097
)

func zipBy(open opener, dir string, r *zip.Reader, limits Limits) error {
	if err := checkDirectory(r.File, limits); err != nil {
		return err
	}
	return Into(dir, limits, func(f *Folder) error {
		for _, file := range r.File {
			if err := f.addZipped(file, open); err != nil {
				return err
			}
		}
		return nil
	})
}

// checkDirectory refuses what a zip admits to. One that lies is stopped as it is written.
func checkDirectory(files []*zip.File, limits Limits) error {
	room, entries := uint64(limits.Bytes), 0
	for _, file := range files {
		name := zipName(file.Name)
		if file.Mode().IsDir() || strings.HasSuffix(name, "/") {
			continue // a folder may be listed twice, and is counted when it is made
		}
		if entries++; entries > limits.Entries {
			return &Error{name, limits.tooMany()}
		}
		if file.Mode().IsRegular() {
			if file.UncompressedSize64 > room {
				return &Error{name, limits.tooLarge()}
			}
			room -= file.UncompressedSize64
		}
	}
	return nil
}

func (f *Folder) addZipped(file *zip.File, open opener) error {
	e := Entry{Name: zipName(file.Name), Mode: file.Mode(), Modified: file.Modified}
	if e.Mode.Perm() == 0 {
		e.Mode |= 0o644
	}
	if e.Mode.IsDir() || strings.HasSuffix(e.Name, "/") {
		// Folders zipped under DOS have no permissions worth keeping.
		e.Mode = fs.ModeDir | e.Mode.Perm() | e.Mode&0o444>>2
		return f.Add(e, nil)
	}
	content, err := open(file)
	if err != nil {
		return &Error{e.Name, err}
	}
	defer content.Close()
	if e.Mode.Type() == fs.ModeSymlink {
		target, err := io.ReadAll(io.LimitReader(content, longerThanAnyPath))
		if err != nil {
			return &Error{e.Name, err}
		}
		e.Link = string(target)
	}
	return f.Add(e, content)
}

func openZipped(file *zip.File) (io.ReadCloser, error) {
	const cure = "unpack it with unzip or 7z, and name the folder instead"
	if file.Flags&encrypted != 0 {
		return nil, errors.New("it needs a password; " + cure)
	}
	content, err := file.Open()
	switch {
	case !errors.Is(err, zip.ErrAlgorithm):
		return content, err
	case isPKZIP1(file):
		return nil, errors.New("it is packed by Shrink, Reduce or Implode, as PKZIP 1 did; " + cure)
	}
	return nil, fmt.Errorf("it is packed by method %d, which Lintel does not read; %s", file.Method, cure)
}

// zipName goes by the bytes, since many programs write UTF-8 without saying so.
func zipName(name string) string {
	if !utf8.ValidString(name) {
		name, _ = charmap.CodePage437.NewDecoder().String(name) // every byte has a meaning
	}
	return strings.ReplaceAll(name, `\`, "/")
}
