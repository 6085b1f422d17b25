package dos

import (
	"os"
	"path/filepath"
	"regexp"

	"lintel/internal/files/unpack"
)

var (
	setupName     = regexp.MustCompile(`(?i)^[^. ]*(setup|conf|cfg|edit)[^. ]*\.(exe|com|bat)$`)
	installerName = regexp.MustCompile(`(?i)instal|^inst\d*\.`)
	programName   = regexp.MustCompile(`(?i)\.(exe|com|bat)$`)
)

// IsInstaller reports whether a program puts a game in place, and so may overwrite one in progress.
func IsInstaller(path string) bool {
	return installerName.MatchString(filepath.Base(path)) || unpack.IsArchive(path)
}

// FindSetup lists the set-up programs and editors in a game's folder, and apart from them its installers.
func FindSetup(dir string) (tools, installers []string) {
	entries, _ := os.ReadDir(dir) // the launch reports a folder that cannot be read
	for _, e := range entries {
		switch name := e.Name(); {
		case e.IsDir() || !programName.MatchString(name):
		case IsInstaller(filepath.Join(dir, name)):
			installers = append(installers, name)
		case setupName.MatchString(name):
			tools = append(tools, name)
		}
	}
	return tools, installers
}
