package jsonfile

import "strings"

var separators = strings.NewReplacer("_", "", "-", "", ".", "", " ", "")

// fold makes "Mods-Only" equal to "mods_only", and "DOOR.SYS" to "door_sys".
func fold(s string) string { return separators.Replace(strings.ToLower(strings.TrimSpace(s))) }

// Match returns the choice that s names, ignoring case and separators.
func Match[T ~string](s string, choices ...T) (T, bool) {
	s = fold(s)
	for _, c := range choices {
		if fold(string(c)) == s {
			return c, true
		}
	}
	return "", false
}

// Nearest returns the known word that word was probably meant to be, or "":
// one a few slips away, or failing that one of which it is the start or end.
func Nearest(word string, known []string) string {
	const longest, shortestPart = 64, 3
	if word = fold(word); len(word) > longest {
		return ""
	}
	best, least := "", max(1, len(word)/3)+1
	for _, k := range known {
		if d := distance(word, fold(k)); d < least {
			best, least = k, d
		}
	}
	if best != "" || len(word) < shortestPart {
		return best
	}
	for _, k := range known {
		if strings.HasPrefix(fold(k), word) || strings.HasSuffix(fold(k), word) {
			return k
		}
	}
	return ""
}

// distance counts the insertions, deletions, changes and swaps from a to b.
func distance(a, b string) int {
	older, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range last {
		last[j] = j
	}
	for i := range len(a) {
		row[0] = i + 1
		for j := range len(b) {
			change := last[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, last[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
		older, last, row = last, row, older
	}
	return last[len(b)]
}
