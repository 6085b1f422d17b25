package signing

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/hiddeco/sshsig"
	"golang.org/x/crypto/ssh"
)

// Release is a package's files as they were at one moment.
type Release struct {
	files     []file // by path
	signature []file // the listing and its signature, once signed
}

// Read takes the named files, with slashes, from dir. An earlier signature is left
// out, and a path that passes through a link brings the link and the real file.
func Read(dir string, paths []string) (*Release, error) {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil, err
	}
	defer root.Close()
	var names []string
	for _, name := range paths {
		reached, err := resolve(root, name)
		if err != nil {
			return nil, err
		}
		names = append(names, reached...)
	}
	slices.Sort(names)
	r := &Release{}
	for _, name := range slices.DeleteFunc(slices.Compact(names), isSignatureFile) {
		if !listable(name) {
			return nil, fmt.Errorf("%q cannot be packed; give it a UTF-8 name with no backslash or control character", name)
		}
		f, err := readFile(root.FS(), name)
		if err != nil {
			return nil, err
		}
		r.files = append(r.files, f)
	}
	return r, nil
}

// resolve gives the links that name passes through, and the file where it ends.
func resolve(root *os.Root, name string) (reached []string, err error) {
	info, err := root.Stat(name) // refuses circles and ways out
	if err != nil {
		return nil, err
	}
	at := "."
	for rest := strings.Split(name, "/"); len(rest) > 0; {
		next := path.Join(at, rest[0])
		rest = rest[1:]
		if target, err := root.Readlink(next); err == nil {
			reached, rest = append(reached, next), append(strings.Split(target, "/"), rest...)
		} else {
			at = next
		}
	}
	if info.IsDir() {
		return reached, nil
	}
	return append(reached, at), nil
}

// Len is the number of files, without those of the signature.
func (r *Release) Len() int { return len(r.files) }

// Sign signs the release.
func (r *Release) Sign(key ssh.Signer) (*Signer, error) {
	var entries []entry
	for _, f := range r.files {
		entries = append(entries, f.entry())
	}
	listing := formatListing(entries)
	sig, err := sshsig.Sign(bytes.NewReader(listing), key, sshsig.HashSHA512, Namespace)
	if err != nil {
		return nil, fmt.Errorf("signing: %w", err)
	}
	r.signature = []file{{SignatureFile, plain, sshsig.Armor(sig)}, {ListingFile, plain, listing}}
	return signerOf(key.PublicKey()), nil
}

// WriteSignature writes the files that Sign made into dir.
func (r *Release) WriteSignature(dir string) error {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer root.Close()
	for _, f := range r.signature {
		if err := root.WriteFile(f.path, f.content, 0o644); err != nil {
			return err
		}
	}
	return nil
}

// WriteZip writes a zip that depends on nothing but the files' paths, kinds and contents.
func (r *Release) WriteZip(w io.Writer) error {
	modes := map[kind]fs.FileMode{plain: 0o644, executable: 0o755, link: fs.ModeSymlink | 0o777}
	// A day into the zip calendar, so that it is a date in every time zone.
	modified := time.Date(1980, time.January, 2, 0, 0, 0, 0, time.UTC)
	z := zip.NewWriter(w)
	for _, f := range slices.Concat(r.files, r.signature) {
		header := &zip.FileHeader{Name: f.path, Method: zip.Deflate, Modified: modified}
		header.SetMode(modes[f.kind])
		out, err := z.CreateHeader(header)
		if err != nil {
			return err
		}
		if _, err := out.Write(f.content); err != nil {
			return err
		}
	}
	return z.Close()
}
