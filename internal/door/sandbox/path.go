package sandbox

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
)

// systemPaths are the programs, libraries and public settings that every isolated door sees.
var systemPaths = []string{
	"/usr", "/bin", "/sbin", "/lib", "/lib32", "/lib64", "/libx32",
	"/etc/ld.so.cache", "/etc/alternatives", "/etc/terminfo", "/etc/localtime", "/etc/nethack",
}

// networkPaths are what a door with a network needs to find and trust other hosts.
var networkPaths = []string{
	"/etc/resolv.conf", "/etc/hosts", "/etc/nsswitch.conf",
	"/etc/ssl/certs", "/etc/pki/tls/certs", "/etc/pki/ca-trust",
}

// systemDirs hold the system's own programs and links, and are no door's to write in.
var systemDirs = []string{
	"/etc/alternatives", "/usr/bin", "/usr/sbin", "/usr/lib", "/usr/games", "/usr/share",
	"/usr/local/bin", "/usr/local/sbin", "/usr/local/lib",
}

type link struct{ at, to string }

// resolved is where a path leads, and the links that it goes through.
type resolved struct {
	real  string
	links []link
	err   error // why it leads nowhere; real is then where it would be
}

func resolve(path string) resolved {
	const maxLinks = 40
	r := resolved{real: "/"}
	for rest := strings.Split(path, "/"); len(rest) > 0; {
		next := filepath.Join(r.real, rest[0])
		rest = rest[1:]
		info, err := os.Lstat(next)
		if err == nil && info.Mode()&fs.ModeSymlink != 0 {
			var to string
			if to, err = os.Readlink(next); len(r.links) == maxLinks {
				err = &fs.PathError{Op: "open", Path: path, Err: syscall.ELOOP}
			}
			if err == nil {
				r.links = append(r.links, link{next, to})
				if rest = append(strings.Split(to, "/"), rest...); filepath.IsAbs(to) {
					r.real = "/"
				}
				continue
			}
		}
		if r.real = next; err != nil {
			r.real, r.err = filepath.Join(next, filepath.Join(rest...)), err
			break
		}
	}
	return r
}

// within reports whether path is dir or lies under it.
func within(path, dir string) bool {
	rest, ok := strings.CutPrefix(path, dir)
	return ok && (rest == "" || rest[0] == '/' || dir == "/")
}

// layout is where the board's own files really are.
type layout struct {
	home, doors, lintel resolved
	secrets             []resolved
}

func newLayout(s Spec) layout {
	h := s.Home
	l := layout{home: resolve(h.Dir), doors: resolve(h.Doors), lintel: resolve(s.Lintel)}
	// Each may be a link to somewhere outside the home.
	for _, path := range []string{h.HostKeys(), h.Data(), h.Dropfiles(), h.Settings(), h.Database(), h.DoorStorage(), h.Logs(), h.Packages()} {
		l.secrets = append(l.secrets, resolve(path))
	}
	for _, key := range linksIn(h.HostKeys()) {
		l.secrets = append(l.secrets, resolve(key))
	}
	return l
}

func linksIn(dir string) (paths []string) {
	entries, _ := os.ReadDir(dir) // a missing folder has none
	for _, e := range entries {
		if e.Type()&fs.ModeSymlink != 0 {
			paths = append(paths, filepath.Join(dir, e.Name()))
		}
	}
	return paths
}

func (l layout) secret(path string) bool {
	return slices.ContainsFunc(l.secrets, func(s resolved) bool { return within(path, s.real) })
}

// shared reports whether a working folder is no door's own.
func (l layout) shared(path string) bool {
	return path == l.home.real || slices.ContainsFunc(sharedDirs, func(dir string) bool { return within(dir, path) })
}

// trusts reports whether no door can have made a link: it is the system's, or
// on the way to the board's own files, which every sandbox guards.
func (l layout) trusts(k link) bool {
	dir := filepath.Dir(k.at)
	return dir == "/" || slices.Contains(systemDirs, dir) || dir == l.home.real || dir == l.doors.real ||
		slices.Contains(slices.Concat(l.home.links, l.doors.links, l.lintel.links), k)
}

// granted resolves a path from a manifest. Any door may have had the folders
// above it to write in, so a link on the way could lead wherever that door chose.
func (l layout) granted(field, path string) (resolved, error) {
	r := resolve(path)
	if r.err != nil {
		return r, fmt.Errorf("%s: %w", field, r.err)
	}
	for _, k := range r.links {
		// Of the home, a grant shows nothing.
		if !l.trusts(k) && r.real != l.home.real {
			return r, fmt.Errorf("%s: %s is a link, which a door could have made; if %s is what you mean, write that", field, k.at, r.real)
		}
	}
	return r, nil
}
