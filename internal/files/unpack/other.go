package unpack

import (
	"bytes"
	"fmt"

	"lintel/internal/files/home"
)

// otherArchives are those that games come in, by the mark that each has near its start.
var otherArchives = []struct {
	at               int
	mark, kind, tool string
}{
	{0, "\x1f\x8b\x08", "a gzip", "tar -xf"},
	{0, "BZh", "a bzip2", "tar -xf"},
	{0, "\xfd7zXZ\x00", "an xz", "tar -xf"},
	{0, "\x28\xb5\x2f\xfd", "a Zstandard", "tar -xf"},
	{257, "ustar", "a tar", "tar -xf"},
	{0, "7z\xbc\xaf\x27\x1c", "a 7-Zip", "7z x"},
	{0, "Rar!\x1a\x07", "a RAR", "unar"},
	{0, "\x60\xea", "an ARJ", "unar"},
	{2, "-lh", "an LHA", "unar"},
	{20, "\xdc\xa7\xc4\xfd", "a Zoo", "unar"},
}

// RefuseOtherArchive says how to unpack the file at path if it is an archive
// but no zip. For any other file it returns nil.
func RefuseOtherArchive(path string) error {
	head, _ := home.ReadStart(path, 512) // what cannot be read has no mark
	for _, a := range otherArchives {
		if len(head) > a.at && bytes.HasPrefix(head[a.at:], []byte(a.mark)) {
			return fmt.Errorf("it is %s archive, and Lintel unpacks only zips; unpack it with %s, and name the folder instead", a.kind, a.tool)
		}
	}
	return nil
}
