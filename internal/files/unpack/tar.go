package unpack

import (
	"archive/tar"
	"bufio"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"

	"github.com/ulikunitz/xz"
)

// tarFile unpacks a tar, which may be compressed.
func tarFile(dir, path string, kind format, limits Limits) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	var r io.Reader = bufio.NewReader(file)
	switch kind.mark[0] {
	case 0x1f:
		r, err = gzip.NewReader(r)
	case 'B':
		r = bzip2.NewReader(r)
	case 0xfd:
		r, err = xz.NewReader(r)
	}
	if err != nil {
		return unreadTar(kind, err)
	}
	return Into(dir, limits, func(f *Folder) error {
		// What is skipped must be bounded too, since a few bytes can stand for any amount of it.
		const headerBytes = 4 << 10
		bounded := &io.LimitedReader{R: r, N: limits.Bytes + headerBytes*int64(limits.Entries+4)}
		for archive := tar.NewReader(bounded); ; {
			header, err := archive.Next()
			switch {
			case bounded.N == 0:
				return limits.tooLarge()
			case errors.Is(err, io.EOF):
				if _, err := io.Copy(io.Discard, bounded); err != nil { // the checksum comes last
					return unreadTar(kind, err)
				}
				return nil
			case err != nil && !errors.Is(err, tar.ErrInsecurePath): // Add names such an entry
				return unreadTar(kind, err)
			}
			if err := f.addTarred(header, archive); err != nil {
				return err
			}
		}
	})
}

func unreadTar(kind format, err error) error {
	return fmt.Errorf("it is %s file that holds no tar, or is damaged or cut short (%w); fetch it again", kind.kind, err)
}

func (f *Folder) addTarred(h *tar.Header, content io.Reader) error {
	e := Entry{Name: h.Name, Mode: h.FileInfo().Mode(), Modified: h.ModTime, Link: h.Linkname}
	switch h.Typeflag {
	case tar.TypeXGlobalHeader:
		return nil
	case tar.TypeLink: // a second name for an earlier file
		first, err := f.root.Open(path.Clean(h.Linkname))
		if err != nil {
			return &Error{e.Name, err}
		}
		defer first.Close()
		e.Mode &^= fs.ModeType
		content = first
	}
	return f.Add(e, content)
}
