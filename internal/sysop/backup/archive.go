package backup

import (
	"archive/tar"
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/user"
	"strconv"
	"syscall"
	"time"

	"lintel/internal/terminal/progress"
)

const (
	// A file of up to this size is read whole, and again if a door wrote to it meanwhile.
	smallFile = 16 << 20
	rereads   = 4
	reread    = 20 * time.Millisecond
)

// archive writes entries to a backup.
type archive struct {
	ctx    context.Context
	tar    *tar.Writer
	meter  *progress.Meter
	report *Report
	owner  int            // the board's user
	names  map[int]string // of the other users met
}

func ownerOf(info fs.FileInfo) int { return int(info.Sys().(*syscall.Stat_t).Uid) }

func (a *archive) add(e entry) error {
	if e.file == nil {
		return a.tar.WriteHeader(&tar.Header{Typeflag: tar.TypeSymlink, Name: e.name, Linkname: e.target, Mode: 0o777, ModTime: a.report.Taken})
	}
	h := &tar.Header{Name: e.name, Mode: int64(e.info.Mode().Perm()), ModTime: e.info.ModTime(), Uname: a.guest(ownerOf(e.info))}
	if e.info.IsDir() {
		h.Typeflag, h.Name = tar.TypeDir, h.Name+"/"
		return a.tar.WriteHeader(h)
	}
	return a.addFile(h, e.file)
}

// guest names a file's owner if that is not the board's user, as with a door that has a user of its own.
func (a *archive) guest(uid int) string {
	if _, met := a.names[uid]; !met && uid != a.owner {
		a.names[uid] = ""
		if u, err := user.LookupId(strconv.Itoa(uid)); err == nil {
			a.names[uid] = u.Username
		}
	}
	return a.names[uid]
}

func (a *archive) addBytes(h *tar.Header, content []byte) error {
	h.Size = int64(len(content))
	if err := a.tar.WriteHeader(h); err != nil {
		return err
	}
	_, err := io.MultiWriter(a.tar, a.meter).Write(content)
	return err
}

func (a *archive) addFile(h *tar.Header, f *os.File) error {
	for try := 0; ; try++ {
		before, err := f.Stat()
		if err != nil {
			return err
		}
		h.Size, h.ModTime = before.Size(), before.ModTime().Truncate(time.Second)
		content := interruptible{a.ctx, io.NewSectionReader(f, 0, h.Size)}
		var steady bool
		if h.Size > smallFile {
			err = a.stream(h, content)
			steady = unchanged(f, before)
		} else {
			var whole []byte
			if whole, err = io.ReadAll(content); err != nil {
				return err
			}
			if steady = unchanged(f, before); !steady && try < rereads {
				time.Sleep(reread)
				continue
			}
			err = a.addBytes(h, whole)
		}
		if !steady {
			a.report.Warnings = append(a.report.Warnings, fmt.Sprintf("%q kept changing while it was read, so its copy may be torn", h.Name))
		}
		a.report.Files++
		a.report.Bytes += h.Size
		return err
	}
}

// stream fills out with zeros a file that shrinks, since its size has been written already.
func (a *archive) stream(h *tar.Header, content io.Reader) error {
	if err := a.tar.WriteHeader(h); err != nil {
		return err
	}
	_, err := io.CopyN(io.MultiWriter(a.tar, a.meter), io.MultiReader(content, interruptible{a.ctx, zeros{}}), h.Size)
	return err
}

type zeros struct{}

func (zeros) Read(p []byte) (int, error) {
	clear(p)
	return len(p), nil
}

func unchanged(f *os.File, before fs.FileInfo) bool {
	after, err := f.Stat()
	return err == nil && after.Size() == before.Size() && after.ModTime().Equal(before.ModTime())
}
