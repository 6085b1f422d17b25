package doctor

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"golang.org/x/crypto/ssh"
	"golang.org/x/sys/unix"
)

// nearest is path, or the closest folder above it that exists.
func nearest(path string) string {
	for {
		if _, err := os.Stat(path); err == nil || path == filepath.Dir(path) {
			return path
		}
		path = filepath.Dir(path)
	}
}

func checkHome(e *facts) []Finding {
	for _, path := range []string{e.Home.Data(), e.Home.Dropfiles()} {
		path = nearest(path)
		if info, err := os.Stat(path); err == nil && !info.IsDir() {
			return found(Error, "move it away, or name another folder with --home", "%s is not a folder", path)
		}
		if err := unix.Access(path, unix.W_OK|unix.X_OK); err != nil {
			return found(Error, "run Lintel as the folder's owner, or chown it", "cannot write in %s: %v", path, err)
		}
	}
	if nearest(e.Home.Dir) != e.Home.Dir {
		return found(Note, "`lintel serve` makes it; if you meant another, give --home", "%s does not exist yet", e.Home.Dir)
	}
	return ok("%s", e.Home.Dir)
}

func checkSettings(e *facts) (findings []Finding) {
	if e.settingsErr != nil {
		for line := range strings.Lines(e.settingsErr.Error()) {
			findings = append(findings, found(Error, "correct the file; the other checks take the defaults meanwhile", "%s", strings.TrimSpace(line))...)
		}
	} else if _, err := os.Stat(e.Home.Settings()); err != nil {
		return ok("no lintel.json, so the defaults hold")
	}
	return orElse(findings, "lintel.json is valid")
}

func checkManifests(e *facts) (findings []Finding) {
	switch {
	case errors.Is(e.doorsErr, fs.ErrNotExist) && e.Home.Doors == filepath.Join(e.Home.Dir, "doors"):
		return found(Note, "`lintel serve` puts the starter doors there", "%s does not exist yet", e.Home.Doors)
	case e.doorsErr != nil:
		return found(Error, "make it a folder that Lintel may read, or correct --doors", "%v", e.doorsErr)
	case len(e.reports) == 0:
		return found(Warning, "add one with `lintel door add PATH`", "there are no doors in %s", e.Home.Doors)
	}
	for _, r := range e.reports {
		for _, p := range r.Problems {
			level, cure := Error, "correct the file; until then the door is not offered"
			if p.Warning {
				level, cure = Warning, "correct the file"
			}
			findings = append(findings, found(level, cure, "%s", p)...)
		}
	}
	return orElse(findings, "%d valid", len(e.reports))
}

func checkHostKeys(e *facts) (findings []Finding) {
	entries, err := os.ReadDir(e.Home.HostKeys())
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return found(Error, "run Lintel as the folder's owner, or chown it", "%v", err)
	}
	keys := 0
	for _, entry := range entries {
		if !strings.HasSuffix(entry.Name(), "_key") {
			continue
		}
		keys++
		path := filepath.Join(e.Home.HostKeys(), entry.Name())
		findings = append(findings, secret(path)...)
		if text, err := readSome(path); err != nil {
			findings = append(findings, found(Error, "make it a file that Lintel's user owns", "%v", err)...)
		} else if _, err := ssh.ParsePrivateKey(text); err != nil {
			findings = append(findings, found(Error, "restore it, or remove it to get a new one, which callers' clients will warn of", "%s: %v", path, err)...)
		}
	}
	if keys == 0 {
		return ok("none yet; the first `lintel serve` makes them")
	}
	return orElse(findings, "%d, private and whole", keys)
}

func secret(path string) []Finding {
	if info, err := os.Stat(path); err == nil && info.Mode()&0o077 != 0 {
		return found(Error, "chmod go= "+path, "%s is open to other users (mode %04o)", path, info.Mode().Perm())
	}
	return nil
}

func checkPermissions(e *facts) (findings []Finding) {
	h := e.Home
	for _, path := range []string{h.Database(), h.Database() + "-wal", h.Database() + "-shm"} {
		findings = append(findings, secret(path)...)
	}
	// Whoever can change one of these can run programs as the board.
	paths := []string{h.Dir, h.Doors, h.Data(), h.HostKeys(), h.Settings()}
	for _, r := range e.reports {
		paths = append(paths, r.File)
	}
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil && info.Mode()&0o002 != 0 {
			findings = append(findings, found(Error, "chmod o-w "+path, "every user of this machine may change %s", path)...)
		}
	}
	if info, err := os.Stat(h.Database()); err == nil {
		if owner := int(info.Sys().(*syscall.Stat_t).Uid); owner != os.Geteuid() {
			findings = append(findings, found(Warning, fmt.Sprintf("run lintel as that user (sudo -u '#%d' lintel ...), so that the server can use the files that it makes", owner),
				"the database belongs to the user %d, and you are %d", owner, os.Geteuid())...)
		}
	}
	return orElse(findings, "the data is private")
}

func checkDatabase(e *facts) []Finding {
	switch {
	case e.databaseErr != nil:
		return found(Error, "if it is lost, `lintel restore FILE` fills an empty home from a backup", "%s: %v", e.Home.Database(), e.databaseErr)
	case !e.database.Exists:
		return ok("none yet; the first `lintel serve` makes it")
	}
	return ok("opens, and passes the integrity check")
}

func checkSysop(e *facts) []Finding {
	switch {
	case e.databaseErr != nil:
		return nil
	case !e.database.HasSysop:
		return found(Warning, "lintel user add HANDLE --role sysop --key-file KEY.pub, or call, press C and give the claim code that `lintel serve` prints", "the board has no sysop")
	}
	return ok("the board has one")
}

func checkDisk(e *facts) []Finding {
	const lowMB = 100
	var disk syscall.Statfs_t
	path := nearest(e.Home.Data())
	if err := syscall.Statfs(path, &disk); err != nil || disk.Blocks == 0 {
		return found(Note, "watch it by other means", "the file system of %s gives no size", path)
	}
	free, least := disk.Bavail*uint64(disk.Bsize)>>20, uint64(e.settings.Limits.MinFreeMB)
	switch {
	case free < max(least, 1):
		return found(Error, "free some space, or lower limits.min_free_disk_mb", "%d MB free at %s, so no door starts", free, path)
	case free < least+lowMB:
		return found(Warning, `free some space, or keep less under "retention"`, "only %d MB free at %s", free, path)
	}
	return ok("%d MB free", free)
}

// maxRead is as much as the board reads of the welcome art.
const maxRead = 256 << 10

// readSome reads up to a byte more than maxRead of a regular file.
func readSome(path string) ([]byte, error) {
	f, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	if info, err := f.Stat(); err != nil || !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a file", path)
	}
	return io.ReadAll(io.LimitReader(f, maxRead+1))
}
