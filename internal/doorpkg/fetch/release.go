package fetch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"lintel/internal/config/jsonfile"
	"lintel/internal/doorpkg/spec"
)

// release fetches the download of a manifest that came from the web, and checks that it is what was offered.
func release(ctx context.Context, dir string, manifest io.ReaderAt, from *url.URL, o Options) error {
	offered, err := readRemote("manifest", io.NewSectionReader(manifest, 0, o.maxTransfer()))
	switch {
	case err != nil:
		return fmt.Errorf("it is neither a zip nor a valid manifest:\n%w", err)
	case offered.Download == "":
		return errors.New(`the manifest has no "download"; name the package's zip or repository instead`)
	}
	if err := follow(ctx, dir, from, offered.Download, o); err != nil {
		return err
	}
	if err := agree(dir, offered); err != nil {
		return errors.Join(err, os.RemoveAll(dir))
	}
	return nil
}

func agree(dir string, offered spec.Remote) error {
	name, err := spec.Find(dir)
	if err != nil {
		return fmt.Errorf("its download %w", spec.ErrNoManifest)
	}
	file, err := os.Open(filepath.Join(dir, name))
	if err != nil {
		return err
	}
	defer file.Close()
	got, err := readRemote(name, file)
	if err == nil && (got.FolderName != offered.FolderName || got.Version != offered.Version) {
		err = fmt.Errorf("it offers %s %s, but its download holds %s %s; tell its author",
			offered.FolderName, offered.Version, got.FolderName, got.Version)
	}
	return err
}

func readRemote(name string, r io.Reader) (spec.Remote, error) {
	data, err := io.ReadAll(io.LimitReader(r, jsonfile.MaxSize+1))
	if err != nil {
		return spec.Remote{}, err
	}
	remote, problems := spec.ReadRemote(name, data)
	if problems.HasErrors() {
		return remote, errors.New(strings.TrimSpace(problems.String()))
	}
	return remote, nil
}

func follow(ctx context.Context, dir string, from *url.URL, download string, o Options) error {
	u, err := parseURL(download)
	if err != nil {
		return err
	}
	if err = checkURL(u); err == nil {
		err = mayPoint(ctx, from, u)
	}
	switch {
	case err != nil:
	case isGit(u):
		err = clone(ctx, dir, u, o)
	default:
		err = webZip(ctx, dir, u, o)
	}
	if err != nil {
		return fmt.Errorf("its download, %s: %w", u.Redacted(), err)
	}
	return nil
}
