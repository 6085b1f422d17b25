package fetch

import (
	"archive/zip"
	"slices"
	"strings"

	"lintel/internal/files/unpack"
)

func unzip(dir, path string, o Options) error {
	r, err := unpack.OpenZip(path)
	if err != nil {
		return err
	}
	defer r.Close()
	for _, f := range r.File {
		f.Name = strings.TrimPrefix(strings.ReplaceAll(f.Name, `\`, "/"), "./")
	}
	r.File = slices.DeleteFunc(r.File, func(f *zip.File) bool {
		parts := strings.Split(f.Name, "/")
		return f.Name == "" || parts[0] == "__MACOSX" || slices.ContainsFunc(parts, isGitFolder)
	})
	// Names change before unpacking, so that links are judged from the package's own root.
	top := topFolder(r.File)
	for _, f := range r.File {
		if f.Name = strings.TrimPrefix(f.Name, top); f.Name == "" {
			f.Name = "./"
		}
	}
	return unpack.Zip(dir, &r.Reader, o.limits())
}

// topFolder is the folder, with its slash, that holds every file, or "".
func topFolder(files []*zip.File) string {
	if len(files) == 0 {
		return ""
	}
	top, _, _ := strings.Cut(files[0].Name, "/")
	outside := func(f *zip.File) bool { return !strings.HasPrefix(f.Name, top+"/") }
	if top == "" || top == ".." || strings.HasSuffix(top, ":") || slices.ContainsFunc(files, outside) {
		return ""
	}
	return top + "/"
}
