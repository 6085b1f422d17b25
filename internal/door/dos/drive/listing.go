package drive

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"syscall"
	"time"
)

const (
	maxEntries  = 16384 // in one folder
	maxListings = 16    // kept for one drive
)

// listing says which of a folder's files each DOS name means.
type listing struct {
	hostNames map[string]string // by DOS name
	aliases   map[string]string // by host name
	full      bool
	folder    fs.FileInfo // from before it was read
	settled   bool        // any later change must give the folder a new change time
}

// list gives the listing of a folder as it is now.
func (d *disk) list(dir string) (*listing, error) {
	now := d.now()
	info, err := d.root.Stat(dir)
	if err != nil {
		return nil, PathNotFound
	}
	old := d.listings[dir]
	if old != nil && old.settled && os.SameFile(old.folder, info) && changeTime(old.folder).Equal(changeTime(info)) {
		return old, nil
	}
	var aliases map[string]string
	if old != nil {
		aliases = old.aliases
	}
	folder, err := d.openFolder(dir)
	if err != nil {
		return nil, fromHost(err)
	}
	defer folder.Close()
	l, err := readListing(folder, aliases)
	if err != nil {
		return nil, fromHost(err)
	}
	l.folder, l.settled = info, settled(changeTime(info), now)
	if old == nil && len(d.listings) == maxListings {
		clear(d.listings)
	}
	d.listings[dir] = l
	return l, nil
}

func (d *disk) openFolder(dir string) (*os.File, error) {
	return d.root.OpenFile(dir, os.O_RDONLY|syscall.O_DIRECTORY, 0)
}

// settled reports whether the file system's clock has surely ticked since a change.
// Most tick every few milliseconds, and those that keep no fractions every second or two.
func settled(changed, now time.Time) bool {
	if changed.Nanosecond() == 0 {
		return now.Sub(changed) > 3*time.Second
	}
	return now.Sub(changed) > 100*time.Millisecond
}

// readListing names a folder's files. Those in earlier keep their aliases, so that a
// program that deletes LONGNA~1 does not find that LONGNA~2 has become another file.
func readListing(folder *os.File, earlier map[string]string) (*listing, error) {
	hosts, err := folder.Readdirnames(maxEntries)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	slices.Sort(hosts)
	l := &listing{hostNames: make(map[string]string, len(hosts)), aliases: map[string]string{}, full: len(hosts) == maxEntries}
	var long, unnamed []string
	for _, host := range hosts {
		if name := toDOS(host); !isShort(name) {
			long = append(long, host)
		} else if l.hostNames[name] == "" || host == toHost(name) {
			l.hostNames[name] = host
		}
	}
	for _, host := range long {
		if alias := earlier[host]; alias == "" || !l.addAlias(alias, host) {
			unnamed = append(unnamed, host)
		}
	}
	// Beyond ~9 all stems count together, since those that are cut shorter become alike.
	used, highest := map[string]int{}, 9
	for _, host := range unnamed {
		base, extension := aliasStem(toDOS(host))
		stem := joinName(base, extension)
		for added := false; !added; {
			used[stem]++
			n := used[stem]
			if n > 9 {
				highest++
				n = highest
			}
			number := "~" + strconv.Itoa(n)
			added = l.addAlias(joinName(cutField(base, baseLength-len(number))+number, extension), host)
		}
	}
	return l, nil
}

func (l *listing) addAlias(alias, host string) bool {
	if l.hostNames[alias] != "" {
		return false
	}
	l.hostNames[alias], l.aliases[host] = host, alias
	return true
}

// ShortName gives the 8.3 name under which DOS sees a file of a host's folder. It reports
// false if there is no such file, or if another whose name differs only in case hides it.
func ShortName(hostDir, hostName string) (string, bool) {
	folder, err := os.OpenFile(hostDir, os.O_RDONLY|syscall.O_DIRECTORY, 0)
	if err != nil {
		return "", false
	}
	defer folder.Close()
	l, err := readListing(folder, nil)
	if err != nil {
		return "", false
	}
	for name, host := range l.hostNames {
		if host == hostName {
			return name, true
		}
	}
	return "", false
}
