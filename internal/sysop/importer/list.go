// Package importer makes doors of those that another BBS host lists.
//
// Read gives a List, and List.Import copies its games and writes their
// manifests. Neither runs a program or changes a file of the other board.
package importer

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"lintel/internal/config/jsonfile"
	"lintel/internal/files/home"
)

// Host is a kind of board.
type Host string

// The hosts.
const (
	Synchronet Host = "Synchronet"
	GameSrv    Host = "GameSrv"
	Enigma     Host = "ENiGMA½"
)

// List is another board's doors.
type List struct {
	Host Host
	Path string
	// Notes say what was not carried over and belongs to no one door.
	Notes notes

	root    string // the board's own folder
	entries []*entry
}

const whatToGive = "give a board's folder, Synchronet's ctrl/xtrn.ini, GameSrv's doors folder or an .ini in it, or ENiGMA½'s config.hjson or a menu's .hjson"

// Read finds the door list at or under path, and tells which host's it is.
func Read(path string) (*List, error) {
	resolved, err := filepath.Abs(path)
	if err == nil {
		resolved, err = filepath.EvalSymlinks(resolved)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read %q: %w; %s", path, errors.Unwrap(err), whatToGive)
	}
	read := readFile
	if isDir(resolved) {
		read = readFolder
	}
	l, err := read(resolved)
	if err == nil && len(l.entries) == 0 {
		err = errors.New(strings.Join(append([]string{fmt.Sprintf("%s lists no doors; %s", l.Path, whatToGive)}, l.Notes...), "\n"))
	}
	return l, err
}

func readFolder(dir string) (*List, error) {
	for _, name := range []string{"ctrl/xtrn.ini", "xtrn.ini", "config/config.hjson", "config.hjson", "config/menu.hjson", "menu.hjson"} {
		if file := find(dir, name); file != "" {
			return readFile(file)
		}
	}
	if old := find(dir, "ctrl/xtrn.cnf") + find(dir, "xtrn.cnf"); old != "" {
		return nil, fmt.Errorf("%s is in the binary format of Synchronet before 3.20; upgrade that board, which writes xtrn.ini", old)
	}
	for _, doors := range []string{find(dir, "doors"), dir} {
		if files := iniFiles(doors); len(files) > 0 {
			return readGameSrv(doors, files), nil
		}
	}
	return nil, fmt.Errorf("%s holds no door list; %s", dir, whatToGive)
}

func readFile(path string) (*List, error) {
	if ext := strings.ToLower(filepath.Ext(path)); ext == ".hjson" || ext == ".json" {
		return readEnigma(path)
	}
	file, err := readINI(path)
	switch {
	case err != nil:
		return nil, err
	case file.section("door") != nil:
		return readGameSrv(path, []string{path}), nil
	}
	return readSynchronet(path, file), nil
}

// readText gives a file in any Unicode encoding as UTF-8 with LF. Bytes of a code page stay as they are.
func readText(path string) (string, error) {
	const most = 8 << 20
	data, err := home.ReadStart(path, most+1)
	if err != nil {
		return "", err
	}
	text := jsonfile.Decode(data)
	if len(data) > most || strings.Contains(text, gameDir) {
		return "", fmt.Errorf("%s is no door list, since it is binary or larger than 8 MiB; %s", path, whatToGive)
	}
	return text, nil
}

func isDir(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
