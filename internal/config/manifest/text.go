package manifest

import "lintel/internal/config/jsonfile"

// Text reads one line for people as a manifest's are read: trimmed, and with no
// control character. It reports whether there is such text.
func Text(v jsonfile.Value) (string, bool) { return text(v) }

// Label is Text that must say something.
func Label(v jsonfile.Value) string { return label(v) }
