package spec

import (
	"errors"
	"io/fs"
	"path"
	"path/filepath"
	"strings"
	"unicode"
	"unicode/utf8"

	"lintel/internal/config/jsonfile"
)

// maxEntries ends the walk of folders whose links multiply them.
const maxEntries = 50_000

// folder is one that must still exist after packing.
type folder struct {
	at   jsonfile.Value
	name string
}

func cause(err error) string {
	var pathErr *fs.PathError
	if errors.As(err, &pathErr) {
		return pathErr.Err.Error()
	}
	return err.Error()
}

// stat follows links, but none out of the package. fault says why there is no info.
func (r *reader) stat(name string) (info fs.FileInfo, fault string) {
	info, err := r.root.Stat(name)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, "does not exist; put it there or correct the path"
	case err != nil && strings.Contains(cause(err), "escapes"): // os has no name for this error
		return nil, "leaves the package through a link; put the file itself there, or link to it by a relative path inside"
	case err != nil:
		return nil, "cannot be reached (" + cause(err) + "); correct the path"
	case !info.IsDir() && !info.Mode().IsRegular():
		return nil, "is neither a file nor a folder; remove it"
	}
	return info, ""
}

// path cleans s, which was read from v. It is "" unless it exists inside the package.
func (r *reader) path(v jsonfile.Value, s string) string {
	name, fault := path.Clean(s), ""
	switch {
	case s == "":
		return ""
	case !utf8.ValidString(s) || strings.ContainsFunc(s, unicode.IsControl):
		fault = "has a name that is not plain UTF-8 text; rename it"
	case strings.Contains(s, `\`):
		fault = "has a backslash; write / between folders"
	case path.IsAbs(s) || scheme.MatchString(s):
		fault = "is not a relative path; write it from the package's root"
	case !filepath.IsLocal(name):
		fault = "leaves the package; move the file inside"
	case isSignatureFile(name):
		fault = "is part of the signature, which pack writes; name another file"
	default:
		_, fault = r.stat(name)
	}
	if fault != "" {
		v.Errorf("%s %s", jsonfile.Quote(s), fault)
		return ""
	}
	return name
}

// file adds what path returned to Files. It is "" if that is a folder.
func (r *reader) file(v jsonfile.Value, name string) string {
	if name == "" {
		return ""
	}
	if info, _ := r.stat(name); info == nil || info.IsDir() {
		v.Errorf("%s is a folder; write the path of a file", jsonfile.Quote(name))
		return ""
	}
	r.addFile(name)
	return name
}

// addFile also adds the file that a link leads to.
func (r *reader) addFile(name string) {
	r.files[name] = true
	if resolved := r.resolved(name); !isSignatureFile(resolved) {
		r.files[resolved] = true
	}
}

// resolved gives a name that stat has accepted without its links.
func (r *reader) resolved(name string) string {
	root, rootErr := filepath.EvalSymlinks(r.p.Dir)
	target, targetErr := filepath.EvalSymlinks(filepath.Join(r.p.Dir, name))
	resolved, err := filepath.Rel(root, target)
	if errors.Join(rootErr, targetErr, err) != nil {
		return name
	}
	return resolved
}

// tree adds what path returned to Files: a file, or a folder's contents.
func (r *reader) tree(v jsonfile.Value, name string) string {
	if name == "" {
		return ""
	}
	if info, _ := r.stat(name); info != nil && info.IsDir() {
		r.folders = append(r.folders, folder{v, name})
	}
	r.walk(v, name, map[string]bool{})
	return name
}

func (r *reader) walk(v jsonfile.Value, name string, above map[string]bool) {
	if info, _ := r.stat(name); info != nil && !info.IsDir() {
		r.addFile(name)
		return
	}
	resolved := r.resolved(name)
	if above[resolved] {
		v.Errorf("%s is a link to a folder that holds it; remove the link", jsonfile.Quote(name))
		return
	}
	above[resolved] = true
	defer delete(above, resolved)
	entries, err := fs.ReadDir(r.root.FS(), name)
	if err != nil {
		v.Errorf("%s cannot be listed (%s); correct its permissions", jsonfile.Quote(name), cause(err))
	}
	for _, e := range entries {
		if r.visited++; r.visited > maxEntries {
			v.Errorf("the package has over %d files; name fewer", maxEntries)
			return
		}
		if child := path.Join(name, e.Name()); !r.leftOut(child) && r.path(v, child) != "" {
			r.walk(v, child, above)
		}
	}
}

// leftOut reports whether a folder's expansion skips a file: a hidden one, such
// as .git, or what an earlier pack wrote.
func (r *reader) leftOut(name string) bool {
	packed, _ := path.Match(r.p.FolderName+"-[0-9]*.zip", name)
	return packed || isSignatureFile(name) || strings.HasPrefix(path.Base(name), ".")
}

func (r *reader) warnOfEmptyFolders() {
	filled := map[string]bool{".": true}
	for name := range r.files {
		for dir := path.Dir(name); !filled[dir]; dir = path.Dir(dir) {
			filled[dir] = true
		}
	}
	for _, f := range r.folders {
		if !filled[f.name] {
			f.at.Warnf("pack takes no file from %s, so the zip would lack the folder; put a file in it and name it in includes", jsonfile.Quote(f.name))
		}
	}
}
