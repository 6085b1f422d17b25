// Package home finds the folder that a board lives in and names what is inside it.
package home

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// Passable is the mode of a folder that nobody else may list, but that a door
// running as another user must cross to reach its own.
const Passable = 0o711

// Home is a board's folder.
type Home struct {
	Dir   string // absolute
	Doors string // absolute; the manifests
}

// Find resolves the --home and --doors flags, either of which may be empty.
func Find(dir, doors string) (Home, error) {
	dir = cmp.Or(dir, os.Getenv("LINTEL_HOME"))
	// This comes before the current folder: a sysop may well keep games in a folder called doors.
	if dir == "" && runsService() {
		dir = ServiceDir
	}
	if info, err := os.Stat("doors"); dir == "" && err == nil && info.IsDir() {
		dir = "."
	}
	if dir == "" {
		data := os.Getenv("XDG_DATA_HOME")
		if !filepath.IsAbs(data) {
			user, err := os.UserHomeDir()
			if err != nil {
				return Home{}, fmt.Errorf("no folder for the board (%w); give one with --home", err)
			}
			data = filepath.Join(user, ".local", "share")
		}
		dir = filepath.Join(data, "lintel")
	}
	dir, err := filepath.Abs(dir)
	if err != nil {
		return Home{}, err
	}
	doors, err = filepath.Abs(cmp.Or(doors, os.Getenv("FOGLET_DOOR_MANIFEST_DIR"), filepath.Join(dir, "doors")))
	return Home{Dir: dir, Doors: doors}, err
}

// Exists reports whether a board has been made in the folder.
func (h Home) Exists() bool {
	_, err := os.Stat(h.Data())
	return !errors.Is(err, fs.ErrNotExist)
}

// Create makes the home and its data folder where they are missing.
func (h Home) Create() error {
	if err := os.MkdirAll(h.Dir, 0o755); err != nil {
		return fmt.Errorf("cannot make the board's home: %w", err)
	}
	return os.MkdirAll(h.Data(), Passable)
}

// Seed gives a home with no doors folder the starter doors, all or none. An
// existing folder is never added to, and one named elsewhere must exist.
func (h Home) Seed(starters fs.FS) error {
	if _, err := os.Lstat(h.Doors); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if h.Doors != filepath.Join(h.Dir, "doors") {
		return fmt.Errorf("the doors folder %s does not exist; create it, or correct --doors or FOGLET_DOOR_MANIFEST_DIR", h.Doors)
	}
	if err := h.Create(); err != nil {
		return err
	}
	staging, err := os.MkdirTemp(h.Dir, ".doors-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(staging)
	if err := errors.Join(os.CopyFS(staging, starters), os.Chmod(staging, 0o755)); err != nil {
		return err
	}
	if err := os.Rename(staging, h.Doors); !errors.Is(err, fs.ErrExist) {
		return err
	}
	return nil
}

// Settings is the optional settings file.
func (h Home) Settings() string { return filepath.Join(h.Dir, "lintel.json") }

// HostKeys is the folder of the SSH host keys.
func (h Home) HostKeys() string { return filepath.Join(h.Dir, "hostkeys") }

// Data is the folder of everything that Lintel stores.
func (h Home) Data() string { return filepath.Join(h.Dir, "data") }

// Database is the SQLite file.
func (h Home) Database() string { return filepath.Join(h.Data(), "lintel.db") }

// Dropfiles is the folder of all node folders.
func (h Home) Dropfiles() string { return filepath.Join(h.Dir, "dropfiles") }

// NodeDir holds one running door's dropfiles.
func (h Home) NodeDir(slug string, node int) string {
	return filepath.Join(h.Dropfiles(), slug, "node"+strconv.Itoa(node))
}

// DoorStorage is the folder of all doors' lasting folders.
func (h Home) DoorStorage() string { return filepath.Join(h.Data(), "doors") }

// DataDir is a door's lasting folder.
func (h Home) DataDir(doorID string) string {
	return filepath.Join(h.DoorStorage(), folderName(doorID), "data")
}

// UserDir is a door's lasting folder for one caller. It lies beside DataDir,
// not in it, so that a confined door reaches no other caller's.
func (h Home) UserDir(doorID string, userID int64) string {
	return filepath.Join(h.DoorStorage(), folderName(doorID), "users", strconv.FormatInt(userID, 10))
}

// Packages is the folder of the installed packages.
func (h Home) Packages() string { return filepath.Join(h.Dir, "packages") }

// Logs is the folder of the doors' logs.
func (h Home) Logs() string { return filepath.Join(h.Data(), "logs") }

// RunLog is the log of one run.
func (h Home) RunLog(slug, sessionID string) string {
	return filepath.Join(h.Logs(), slug, sessionID+".log")
}

// NodeLocks is the file whose byte locks say which of a door's nodes are taken.
func (h Home) NodeLocks(doorID string) string {
	return filepath.Join(h.Data(), "locks", folderName(doorID))
}

// packagePrefix is a character that no door's id can hold.
const packagePrefix = "\x00"

// PackageStorageID stands for a door's id in DataDir and UserDir, to name the folders that a package's doors share.
func PackageStorageID(folderName string) string { return packagePrefix + folderName }

var plainName = regexp.MustCompile(`^[a-z0-9][a-z0-9._-]{0,99}$`)

// folderName turns a door's id, which is free text, into a name that is safe
// and distinct also on a file system that ignores case.
func folderName(id string) string {
	if name, packaged := strings.CutPrefix(id, packagePrefix); packaged && plainName.MatchString(name) {
		return "@" + name
	}
	if plainName.MatchString(id) {
		return id
	}
	sum := sha256.Sum256([]byte(id))
	return fmt.Sprintf("_%x", sum[:12])
}

// RecordingExt ends the name of each recording.
const RecordingExt = ".cast"

// Recordings has a folder for each door's recordings.
func (h Home) Recordings() string { return filepath.Join(h.Data(), "recordings") }

// Recording is the recording of one run.
func (h Home) Recording(slug, sessionID string) string {
	return filepath.Join(h.Recordings(), slug, sessionID+RecordingExt)
}
