package signing

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

const listingHeader = "lintel-package 1\n"

// kind is all of a file's mode that a zip, a folder and git agree on.
type kind string

const (
	plain      kind = "file"
	executable kind = "exec"
	link       kind = "link" // its content is its target
)

// file is one file of a package, read once so that what is signed is what is packed.
type file struct {
	path    string
	kind    kind
	content []byte
}

// entry is one line of the listing: "SHA256 KIND PATH".
type entry struct {
	sum  string
	kind kind
	path string
}

func (f file) entry() entry {
	return entry{fmt.Sprintf("%x", sha256.Sum256(f.content)), f.kind, f.path}
}

func readFile(dir fs.FS, path string) (file, error) {
	info, err := fs.Lstat(dir, path)
	switch {
	case err != nil:
		return file{}, err
	case info.Mode().Type() == fs.ModeSymlink:
		target, err := fs.ReadLink(dir, path)
		return file{path, link, []byte(target)}, err
	case !info.Mode().IsRegular():
		return file{}, fmt.Errorf("%q is neither a file nor a link", path)
	}
	f := file{path: path, kind: plain}
	if info.Mode()&0o100 != 0 {
		f.kind = executable
	}
	f.content, err = fs.ReadFile(dir, path)
	return f, err
}

// listable says whether a path survives a listing and a zip unchanged.
func listable(path string) bool {
	return fs.ValidPath(path) && path != "." && !isSignatureFile(path) && utf8.ValidString(path) &&
		!strings.ContainsFunc(path, unicode.IsControl) && !strings.Contains(path, `\`)
}

func isSignatureFile(path string) bool { return path == SignatureFile || path == ListingFile }

func formatListing(entries []entry) []byte {
	b := bytes.NewBufferString(listingHeader)
	for _, e := range entries {
		fmt.Fprintf(b, "%s %s %s\n", e.sum, e.kind, e.path)
	}
	return b.Bytes()
}

var listingLine = regexp.MustCompile(`^([0-9a-f]{64}) (file|exec|link) (.+)\n$`)

// parseListing takes only what formatListing writes, sorted by path.
func parseListing(data []byte) ([]entry, error) {
	body, ok := strings.CutPrefix(string(data), listingHeader)
	if !ok {
		return nil, fmt.Errorf("%s does not start with %q; a newer Lintel may read it", ListingFile, listingHeader)
	}
	var entries []entry
	last := ""
	for line := range strings.Lines(body) {
		m := listingLine.FindStringSubmatch(line)
		if m == nil || !listable(m[3]) || m[3] <= last {
			return nil, fmt.Errorf("%s:%d: want a SHA-256, file, exec or link, and a path, in order of path", ListingFile, len(entries)+2)
		}
		last = m[3]
		entries = append(entries, entry{m[1], kind(m[2]), m[3]})
	}
	return entries, nil
}
