// Package fetch copies a door package from a folder, a zip, a git repository
// or the web into a new folder. It runs nothing that the package holds.
package fetch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"lintel/internal/doorpkg/spec"
	"lintel/internal/files/unpack"
)

const (
	defaultMaxBytes = 10_000_000
	maxEntries      = 20_000
	timeLimit       = 10 * time.Minute
	stallLimit      = 30 * time.Second
)

var (
	errTooLong = fmt.Errorf("it took more than %s; download it yourself and name the file", timeLimit)
	errStalled = fmt.Errorf("nothing came for %s; try again later", stallLimit)
)

// Options bound one fetch.
type Options struct {
	MaxBytes int64     // unpacked; 10 MB if zero. An error past it wraps unpack.ErrLimit
	Progress io.Writer // may be nil
	// NamedBy is the origin of the package that named the source, if the sysop
	// did not. What came from another machine may not point into this one.
	NamedBy string
}

func (o Options) limits() unpack.Limits { return unpack.Limits{Bytes: o.MaxBytes, Entries: maxEntries} }

// maxTransfer leaves room for the headers of an archive that is just within the limit.
func (o Options) maxTransfer() int64 { return o.MaxBytes + o.MaxBytes/8 + 1<<20 }

// Into fills dir, which must not exist, from source, and leaves no dir if it
// fails. origin is the source made absolute.
func Into(ctx context.Context, dir, source string, o Options) (origin string, err error) {
	o.MaxBytes = cmp.Or(o.MaxBytes, defaultMaxBytes)
	if o.Progress == nil {
		o.Progress = io.Discard
	}
	ctx, cancel := context.WithTimeoutCause(ctx, timeLimit, errTooLong)
	defer cancel()
	if _, err := os.Lstat(source); err == nil && scpLike.MatchString(source) {
		source = "./" + source // a file with a colon in its name
	}
	u, err := parse(source)
	if err != nil {
		return "", err
	}
	if err := into(ctx, dir, u, o); err != nil {
		return "", fmt.Errorf("%s: %w", redacted(u), err)
	}
	return spell(u), nil
}

func into(ctx context.Context, dir string, u *url.URL, o Options) error {
	if o.NamedBy != "" {
		from, err := parse(o.NamedBy)
		if err != nil {
			return err
		}
		if err := mayPoint(ctx, from, u); err != nil {
			return err
		}
	}
	switch {
	case u.Scheme == "" && isBareRepository(u.Path):
		return clone(ctx, dir, asGit(u), o)
	case u.Scheme == "":
		return local(dir, u.Path, o)
	case isGit(u):
		return clone(ctx, dir, u, o)
	}
	err := web(ctx, dir, u, o)
	if err == nil || errors.Is(err, errStalled) {
		return err
	}
	// A forge has a repository's web page at the address that git clones.
	if _, isRepository, _ := discover(ctx, u); isRepository {
		return clone(ctx, dir, asGit(u), o)
	}
	return err
}

func isBareRepository(path string) bool {
	_, head := os.Stat(filepath.Join(path, "HEAD"))
	_, objects := os.Stat(filepath.Join(path, "objects"))
	_, manifest := spec.Find(path)
	return head == nil && objects == nil && manifest != nil
}

func local(dir, path string, o Options) error {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, os.ErrNotExist):
		return errors.New("there is no such file or folder; name a folder, a zip, a git repository or an https:// URL")
	case err != nil:
		return err
	case info.IsDir():
		return folder(dir, path, o)
	case !info.Mode().IsRegular():
		return errors.New("it is neither a folder nor a zip")
	case strings.EqualFold(filepath.Ext(path), ".json"):
		return errors.New("it is a manifest; name the folder that holds it")
	}
	return unzip(dir, path, o)
}

func folder(dir, path string, o Options) error {
	path, err := filepath.EvalSymlinks(path)
	if err != nil {
		return err
	}
	parent, err := filepath.Abs(filepath.Dir(dir))
	if err == nil {
		parent, err = filepath.EvalSymlinks(parent)
	}
	if err != nil {
		return err
	}
	if rel, err := filepath.Rel(path, parent); err == nil && filepath.IsLocal(rel) {
		return fmt.Errorf("it would be copied into itself, at %s; keep the package and the board's home apart", parent)
	}
	return unpack.CopyExcept(dir, path, o.limits(), isGitFolder)
}

func isGitFolder(name string) bool { return strings.EqualFold(name, ".git") }
