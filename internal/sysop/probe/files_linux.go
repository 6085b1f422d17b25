package probe

import (
	"bytes"
	"encoding/binary"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/sys/unix"
)

// start watches folders, and those a little way within them. It uses inotify
// itself, since fsnotify does not report reads.
func (w *fileWatch) start(dirs []string) {
	const mostFolders, deepest = 200, 2
	w.stop() // a launch may be prepared again without its sandbox
	fd, err := unix.InotifyInit1(unix.IN_CLOEXEC | unix.IN_NONBLOCK)
	if err != nil {
		return
	}
	folders := map[int]string{}
	for _, dir := range dirs {
		_ = fs.WalkDir(os.DirFS(dir), ".", func(name string, e fs.DirEntry, err error) error {
			if err != nil || !e.IsDir() {
				return nil // what cannot be listed is not watched
			}
			if len(folders) >= mostFolders || strings.Count(name, "/") >= deepest {
				return fs.SkipDir
			}
			if id, err := unix.InotifyAddWatch(fd, filepath.Join(dir, name), unix.IN_ACCESS|unix.IN_MODIFY); err == nil {
				folders[id] = filepath.Join(dir, name)
			}
			return nil
		})
	}
	defer w.update()()
	buf := make([]byte, 64<<10)
	w.knows, w.uses, w.order, w.close = len(folders) > 0, map[string]use{}, nil, func() { unix.Close(fd) }
	w.drain = func() {
		const mostReads = 16
		for range mostReads {
			n, _ := unix.Read(fd, buf)
			if n <= 0 {
				return
			}
			for events := buf[:n]; len(events) >= unix.SizeofInotifyEvent; {
				id, mask := int32(binary.NativeEndian.Uint32(events)), binary.NativeEndian.Uint32(events[4:])
				end := unix.SizeofInotifyEvent + int(binary.NativeEndian.Uint32(events[12:]))
				if name := bytes.TrimRight(events[unix.SizeofInotifyEvent:end], "\x00"); len(name) > 0 && mask&unix.IN_ISDIR == 0 {
					u := written
					if mask&unix.IN_ACCESS != 0 {
						u = read
					}
					w.note(filepath.Join(folders[int(id)], string(name)), u)
				}
				events = events[end:]
			}
		}
	}
}
