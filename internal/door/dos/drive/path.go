package drive

import "strings"

const (
	rootLength = len(`C:\`)
	maxPath    = 79
	maxDir     = 66 // what DOS keeps of a current directory, with its drive
)

// Path is a whole DOS path in upper case, with each part cut to 8.3: `C:\DIR\NAME.EXT`. A root is `C:\`.
type Path string

func rootOf(letter byte) Path { return Path([]byte{letter, ':', '\\'}) }

// Drive is the drive's letter.
func (p Path) Drive() byte {
	if p == "" {
		return 0
	}
	return p[0]
}

// IsRoot reports whether p is the root of its drive.
func (p Path) IsRoot() bool { return len(p) <= rootLength }

// Dir is the folder that holds p. That of a root is the root.
func (p Path) Dir() Path {
	if p.IsRoot() {
		return p
	}
	return p[:max(rootLength, strings.LastIndexByte(string(p), '\\'))]
}

// Base is the last part of p, and empty for a root.
func (p Path) Base() string { return string(p[strings.LastIndexByte(string(p), '\\')+1:]) }

// Join is the path of name, an 8.3 name in upper case, within p.
func (p Path) Join(name string) Path {
	if p.IsRoot() {
		return p + Path(name)
	}
	return p + `\` + Path(name)
}

// HasWildcard reports whether p is a pattern.
func (p Path) HasWildcard() bool { return strings.ContainsAny(string(p), "?*") }

func (p Path) within(dir Path) bool {
	return p == dir || strings.HasPrefix(string(p), string(dir.Join("")))
}

// Resolve makes a Path of a name as a program gives it, without touching the disk.
// The last part may have wildcards, and a * there becomes a run of ?.
func (s *Set) Resolve(name string) (Path, error) {
	// Programs pad names with spaces, and DOSBox has always dropped them all.
	name = strings.ReplaceAll(strings.ReplaceAll(Upper(name), " ", ""), "/", `\`)
	if name == "" {
		return "", FileNotFound
	}
	letter := s.current
	if len(name) >= 2 && name[1] == ':' {
		letter, name = name[0], name[2:]
	}
	if !s.Has(letter) {
		return "", PathNotFound
	}
	p := s.CurrentDir(letter)
	if strings.HasPrefix(name, `\`) {
		p = rootOf(letter)
	}
	for more := true; more; {
		var part string
		part, name, more = strings.Cut(name, `\`)
		switch part {
		case "", ".":
		case "..":
			if p.IsRoot() {
				return "", PathNotFound
			}
			p = p.Dir()
		default:
			short, ok := cutName(part)
			if more && (!ok || strings.Contains(short, "?")) {
				return "", PathNotFound
			}
			if !ok {
				return "", FileNotFound
			}
			if p = p.Join(short); len(p) > maxPath {
				return "", PathNotFound
			}
		}
	}
	return p, nil
}
