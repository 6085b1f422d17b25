// Package signing packs a door package into a reproducible zip, signs it with an
// SSH key, and verifies it. The signature covers a listing of the files, so it
// holds alike for a zip, a folder and a git repository.
package signing

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"strings"

	"github.com/hiddeco/sshsig"
	"golang.org/x/crypto/ssh"
)

// The signature's files, at a package's root, and its namespace for ssh-keygen -Y.
const (
	ListingFile   = "lintel.sums"
	SignatureFile = "lintel.sig"
	Namespace     = "lintel-package"
)

// Signer is the key that signed a package.
type Signer struct {
	Key         string `json:"key"`         // as in authorized_keys, with no comment
	Fingerprint string `json:"fingerprint"` // SHA256:…
}

func signerOf(key ssh.PublicKey) *Signer {
	return &Signer{strings.TrimSpace(string(ssh.MarshalAuthorizedKey(key))), ssh.FingerprintSHA256(key)}
}

// Verify says who signed the package in dir, or nil if nobody did. It deletes
// from a signed package whatever the signature does not cover, so dir must be
// a copy; Inspect changes nothing.
func Verify(dir string) (*Signer, error) {
	signer, unsigned, err := Inspect(dir)
	if err != nil || len(unsigned) == 0 {
		return signer, err
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil, err
	}
	defer root.Close()
	for _, name := range unsigned {
		if err := root.RemoveAll(name); err != nil {
			return nil, err
		}
	}
	return signer, nil
}

// Inspect says who signed the package in dir, or nil if nobody did, and which
// files and folders in a signed one the signature does not cover.
func Inspect(dir string) (signer *Signer, unsigned []string, err error) {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil, nil, err
	}
	defer root.Close()
	if _, err := root.Lstat(SignatureFile); errors.Is(err, fs.ErrNotExist) {
		return nil, nil, nil
	}
	key, entries, err := signedListing(root.FS())
	if err == nil {
		unsigned, err = compare(root.FS(), entries)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("the signature does not hold: %w; fetch the package again, or ask its author to sign it anew", err)
	}
	return signerOf(key), unsigned, nil
}

func signedListing(dir fs.FS) (ssh.PublicKey, []entry, error) {
	armored, err := readFile(dir, SignatureFile)
	if err != nil {
		return nil, nil, err
	}
	listing, err := readFile(dir, ListingFile)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil, fmt.Errorf("%s is missing", ListingFile)
	} else if err != nil {
		return nil, nil, err
	}
	sig, err := sshsig.Unarmor(armored.content)
	switch {
	case err != nil:
		return nil, nil, fmt.Errorf("%s is no SSH signature (%q)", SignatureFile, err.Error())
	case sig.Namespace != Namespace:
		return nil, nil, fmt.Errorf("%s was made for %q, not %q", SignatureFile, sig.Namespace, Namespace)
	case sshsig.Verify(bytes.NewReader(listing.content), sig, sig.PublicKey, sig.HashAlgorithm, Namespace) != nil:
		return nil, nil, fmt.Errorf("%s is not what %s signs", ListingFile, SignatureFile)
	}
	entries, err := parseListing(listing.content)
	return sig.PublicKey, entries, err
}

// compare walks dir, following no link, so a listed file counts only where it really lies.
func compare(dir fs.FS, entries []entry) (unsigned []string, err error) {
	awaited, folders := map[string]entry{}, map[string]bool{".": true}
	for _, e := range entries {
		awaited[e.path] = e
		for p := path.Dir(e.path); !folders[p]; p = path.Dir(p) {
			folders[p] = true
		}
	}
	err = fs.WalkDir(dir, ".", func(name string, d fs.DirEntry, err error) error {
		want, listed := awaited[name]
		switch {
		case err != nil || isSignatureFile(name) || d.IsDir() && folders[name]:
			return err
		case d.IsDir():
			unsigned = append(unsigned, name)
			return fs.SkipDir
		case !listed:
			unsigned = append(unsigned, name)
			return nil
		}
		delete(awaited, name)
		return matches(dir, want)
	})
	for _, e := range entries {
		if _, missing := awaited[e.path]; missing && err == nil {
			err = fmt.Errorf("%q was removed after signing", e.path)
		}
	}
	return unsigned, err
}

func matches(dir fs.FS, want entry) error {
	f, err := readFile(dir, want.path)
	switch {
	case err != nil:
		return err
	case f.kind != want.kind:
		return fmt.Errorf("the mode of %q was changed after signing, from %s to %s", want.path, want.kind, f.kind)
	case f.entry() != want:
		return fmt.Errorf("%q was changed after signing", want.path)
	}
	return nil
}
