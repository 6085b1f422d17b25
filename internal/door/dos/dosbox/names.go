package dosbox

import (
	"os"
	"regexp"
	"strings"
)

var (
	shortName = regexp.MustCompile(`^[^. ]{1,8}(\.[^. ]{1,3})?$`)
	plainName = regexp.MustCompile("^[A-Za-z0-9_!#$&'(){}@^`~.-]+$")
)

// ShortName gives the 8.3 name under which DOSBox shows a file. Long names that
// start alike are numbered in the host's directory order, so those have none.
func ShortName(hostDir, hostName string) (string, bool) {
	name := strings.ToUpper(hostName)
	if !plainName.MatchString(name) {
		return "", false
	}
	if shortName.MatchString(name) {
		return name, true
	}
	base, ext, dotted := strings.Cut(name, ".")
	entries, err := os.ReadDir(hostDir)
	if err != nil || len(base) < 6 || len(ext) > 3 || strings.Contains(ext, ".") {
		return "", false
	}
	for _, e := range entries {
		other := e.Name()
		squeezed := strings.ToUpper(strings.ReplaceAll(other, " ", ""))
		if other != hostName && strings.HasPrefix(squeezed, base[:6]) && (!shortName.MatchString(other) || strings.Contains(other, "~")) {
			return "", false
		}
	}
	if dotted {
		ext = "." + ext
	}
	return base[:6] + "~1" + ext, true
}
