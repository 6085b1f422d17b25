package drive

import (
	"io/fs"
	"path"
	"strings"
)

// place is where a Path lies on the host, or would lie if it were created.
type place struct {
	disk      *disk
	dir, name string      // dir is within the disk's root
	info      fs.FileInfo // nil if nothing is there
	creatable bool
}

func (at place) host() string { return path.Join(at.dir, at.name) }

func (at place) isDir() bool { return at.info != nil && at.info.IsDir() }

// locate fails only if the folder that would hold p cannot be found or read.
func (s *Set) locate(p Path) (place, error) {
	d := s.disks[p.Drive()]
	if d == nil || !p.within(rootOf(p.Drive())) || len(p) > maxPath {
		return place{}, PathNotFound
	}
	s.joinTurn(p.Drive())
	if p.IsRoot() {
		return place{disk: d, dir: ".", name: ".", info: d.stat(".")}, nil
	}
	dir, rest := ".", string(p[rootLength:])
	for {
		name, after, more := strings.Cut(rest, `\`)
		at, err := d.lookUp(dir, name)
		if err != nil || !more {
			return at, err
		}
		if !at.isDir() {
			return place{}, PathNotFound
		}
		dir, rest = at.host(), after
	}
}

// existing is locate for what must be there.
func (s *Set) existing(p Path) (place, error) {
	at, err := s.locate(p)
	if err == nil && at.info == nil {
		return at, FileNotFound
	}
	return at, err
}

func (d *disk) lookUp(dir, name string) (place, error) {
	at := place{disk: d, dir: dir}
	if !isShort(name) {
		return at, nil
	}
	// The spelling that DOS gives a new file wins over any other, so it needs no listing.
	at.name = toHost(name)
	if at.info = d.stat(at.host()); at.info != nil {
		return at, nil
	}
	l, err := d.list(dir)
	if err != nil {
		return at, err
	}
	if host := l.hostNames[name]; host != "" {
		at.name = host
		at.info = d.stat(at.host())
	}
	at.creatable = at.info == nil && !l.full
	return at, nil
}

// stat gives nil for all but a regular file or a folder, and for a link that leads out of the drive.
func (d *disk) stat(host string) fs.FileInfo {
	info, err := d.root.Stat(host)
	if err != nil || !info.IsDir() && !info.Mode().IsRegular() {
		return nil
	}
	return info
}
