package spec

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"lintel/internal/config/jsonfile"
)

// Draft describes a new package. Empty fields get defaults from its folder's name.
type Draft struct {
	ID, Name string
	Kind     string // app, extension or library
	Extends  string // the package or door that an extension adds to
}

const (
	draftManifest = `{
  "kind": "<kind>",
  "id": "<id>",
  "folder_name": "<folder>",
  "name": "<name>",
  "description": "Say here what it is.",
  "version": "0.1.0",
  "platforms": ["any"],
%s
}
`
	appFields = `  "permissions": ["storage"],
  "entry_points": {"gui": "door.json"}`
	libraryFields = `  "permissions": [],
  "library": true,
  "includes": ["lib.sh"]`
	extensionFields = `  "permissions": [],
  "extends": [
    {
      "app": "<extends>",
      "hooks": [
        {"type": "tab", "id": "news", "label": "News", "entry_point": "door.json", "function": "tab"},
        {"type": "widget", "id": "headline", "label": "Headline", "entry_point": "door.json", "function": "widget"}
      ]
    }
  ]`
	draftDoor = `{
  "id": "<id>",
  "slug": "<folder>",
  "display_name": "<name>",
  "description": "Say here what it is.",
  "runtime": "external_pty",
  "command": "{manifest_dir}/door.sh",
  "working_dir": "{manifest_dir}",
  "args": [%s],
  "timeout_ms": 1800000,
  "visibility": "members",
  "auth_scope": "site"
}
`
	appScript = `#!/bin/sh
# door.json passes the caller's handle and the caller's lasting folder.
handle=$1 save=$2/visits

visits=$(($(cat "$save" 2>/dev/null || echo 0) + 1))
echo "$visits" >"$save"
printf 'Hello, %s. This is visit %d.\nPress Enter to leave. ' "$handle" "$visits"
read -r _ || true
`
	extensionScript = `#!/bin/sh
# The first argument is the hook's function.
case $1 in
tab) printf '\033[1mNews\033[0m\nAll is quiet in the realm.\n' ;;
widget) echo 'All is quiet.' ;;
esac
`
	libraryScript = `# A dependent finds this folder in its LINTEL_DEP_ variable, and sources this file.
banner() { printf '\033[1m%s\033[0m\n' "$1"; }
`
)

var notFolderName = regexp.MustCompile(`[^a-z0-9]+`)

type draftFile struct {
	name, text string
	mode       fs.FileMode
}

// Write makes a small working package in dir and returns its files' names. It
// overwrites nothing, and writes nothing if it fails.
func (d Draft) Write(dir string, o Options) (names []string, err error) {
	abs, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	files, err := d.files(filepath.Base(abs), o.Reserved)
	if err != nil {
		return nil, err
	}
	if err := checkDraft(files, o); err != nil {
		return nil, err
	}
	if name, err := Find(dir); err == nil {
		return nil, fmt.Errorf("%s exists, so this is a package already; name another folder", filepath.Join(dir, name))
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, err
	}
	return writeNew(dir, files)
}

func (d Draft) files(base string, reserved []string) ([]draftFile, error) {
	folder := ""
	for _, source := range []string{d.ID[strings.LastIndexByte(d.ID, '.')+1:], base, d.Name} {
		name := strings.Trim(notFolderName.ReplaceAllString(strings.ToLower(source), "-"), "-")
		if folder == "" && FolderNameFault(name, reserved) == "" {
			folder = name
		}
	}
	if folder == "" {
		return nil, fmt.Errorf("%s cannot be the package's folder name; give an id that ends in one, such as --id com.example.my-door", jsonfile.Quote(base))
	}
	usual := "app"
	if d.Extends != "" {
		usual = "extension"
	}
	kind, fields := App, ""
	var files []draftFile
	switch chosen := cmp.Or(d.Kind, usual); {
	case chosen != "app" && chosen != "library" && chosen != "extension":
		return nil, fmt.Errorf("%s is not a kind; write app, extension or library", jsonfile.Quote(chosen))
	case (chosen == "extension") != (d.Extends != ""):
		return nil, errors.New("--kind extension and --extends go together; give --extends the package or door that it adds to")
	case chosen == "library":
		fields, files = libraryFields, []draftFile{{"lib.sh", libraryScript, 0o644}}
	case chosen == "extension":
		kind, fields = AddOn, extensionFields
		files = []draftFile{{"door.json", fmt.Sprintf(draftDoor, ""), 0o644}, {"door.sh", extensionScript, 0o755}}
	default:
		fields = appFields
		files = []draftFile{{"door.json", fmt.Sprintf(draftDoor, `"{user:handle}", "{user_dir}"`), 0o644}, {"door.sh", appScript, 0o755}}
	}
	files = append([]draftFile{{manifestNames[0], fmt.Sprintf(draftManifest, fields), 0o644}}, files...)
	fill := strings.NewReplacer("<kind>", string(kind), "<folder>", folder, "<extends>", escaped(d.Extends),
		"<id>", escaped(cmp.Or(d.ID, "com.example."+folder)), "<name>", escaped(cmp.Or(d.Name, folder)))
	for i := range files {
		files[i].text = fill.Replace(files[i].text)
	}
	return files, nil
}

// escaped is s as it stands between JSON's quotes.
func escaped(s string) string {
	var b bytes.Buffer
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(s) // a string always encodes
	return string(b.Bytes()[1 : b.Len()-len("\"\n")])
}

// checkDraft holds the author's words to the rules that check applies.
func checkDraft(files []draftFile, o Options) error {
	dir, err := os.MkdirTemp("", "lintel-init-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	if _, err := writeNew(dir, files); err != nil {
		return err
	}
	_, problems := Load(dir, o)
	for _, p := range problems {
		if !p.Warning {
			return fmt.Errorf("%s: %s", p.Field, p.Message)
		}
	}
	return nil
}

func writeNew(dir string, files []draftFile) (names []string, err error) {
	for _, file := range files {
		path := filepath.Join(dir, file.name)
		f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, file.mode)
		if err == nil {
			names = append(names, file.name)
			_, err = f.WriteString(file.text)
			err = errors.Join(err, f.Close())
		} else if errors.Is(err, fs.ErrExist) {
			err = fmt.Errorf("%s exists; move it away, or name another folder", path)
		}
		if err != nil {
			for _, name := range names {
				err = errors.Join(err, os.Remove(filepath.Join(dir, name)))
			}
			return nil, err
		}
	}
	return names, nil
}
