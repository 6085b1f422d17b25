//go:build !linux

package smoke

// descendants gives nil: only Linux hands a door's orphans to Lintel.
func descendants() []string { return nil }
