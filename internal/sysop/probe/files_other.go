//go:build !linux

package probe

// start does nothing: only Linux says which files a program reads.
func (w *fileWatch) start([]string) {}
