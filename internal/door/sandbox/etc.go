package sandbox

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// publicSettings are patterns for what runtimes and libraries read in /etc. They
// are listed because many a file there that anyone may read holds a password:
// pip.conf, npmrc, maven and PHP's web server pools are left out for that.
var publicSettings = []string{
	"/etc/java", "/etc/java-*", "/etc/crypto-policies", "/etc/mono", "/etc/dotnet",
	"/etc/python[23]*", "/etc/pypy*", "/etc/perl", "/etc/php/*/cli", "/etc/php/*/mods-available",
	"/etc/tcltk", "/etc/racket", "/etc/R", "/etc/sbclrc", "/etc/emacs",
	"/etc/timezone", "/etc/locale.alias", "/etc/inputrc", "/etc/mime.types", "/etc/os-release",
	"/etc/services", "/etc/protocols",
}

// settingsOf gives the paths in /etc that a run of these programs may need. A
// game of the system's gets those named after it, and no other game's: a game
// server's may hold its password.
func settingsOf(programs []string) (paths []string) {
	for _, pattern := range publicSettings {
		found, _ := filepath.Glob(pattern) // the patterns are well formed
		paths = append(paths, found...)
	}
	for _, program := range programs {
		if dir, name := filepath.Split(program); dir == "/usr/games/" {
			paths = append(paths, "/etc/"+name, "/etc/"+name+".conf", "/etc/"+name+"rc")
		}
	}
	return paths
}

// addSettings shows what the manifest's grants have not. It covers whatever is
// closed to other users, which a door that runs as root could read.
func (v *view) addSettings(paths []string) {
	for _, path := range paths {
		r := resolve(path)
		if r.err != nil {
			continue
		}
		if v.at(r.real).showsHost() {
			v.addLinks(r)
			continue
		}
		if private := privateIn(r.real); !slices.Contains(private, r.real) {
			v.add(r, system)
			for _, path := range private {
				v.mounts[path] = hidden
			}
		}
	}
}

// privateIn lists the topmost paths, at or under top, that not every user may read.
func privateIn(top string) (private []string) {
	info, err := os.Lstat(top)
	switch {
	case err != nil, info.Mode()&fs.ModeSymlink != 0:
	case info.Mode()&0o004 == 0, info.IsDir() && info.Mode()&0o001 == 0:
		return []string{top}
	case info.IsDir():
		entries, _ := os.ReadDir(top) // anyone may list it
		for _, e := range entries {
			private = append(private, privateIn(filepath.Join(top, e.Name()))...)
		}
	}
	return private
}

// ownHosts is an /etc/hosts for a door that is not shown the machine's. Java,
// for one, looks up the machine's name as well as localhost.
func ownHosts() string {
	name, _ := os.Hostname() // without it there is localhost alone
	return "127.0.0.1 localhost " + name + "\n::1 localhost\n"
}
