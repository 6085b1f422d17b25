package unpack

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"lintel/internal/files/home"
)

// format is a kind of archive, with the mark that it has near its start.
type format struct {
	at         int
	mark, kind string
	tool       string // a command that unpacks it
	unpack     func(dir, path string, f format, limits Limits) error
}

const zipMark = "PK\x03\x04"

var (
	zipFormat = format{0, zipMark, "a zip", "unzip", oldOrNewZip}
	// formats are those that games come in, but for zip.
	formats = []format{
		{0, "\x1f\x8b\x08", "a gzip", "tar -xf", tarFile},
		{0, "BZh", "a bzip2", "tar -xf", tarFile},
		{0, "\xfd7zXZ\x00", "an xz", "tar -xf", tarFile},
		{0, "\x28\xb5\x2f\xfd", "a Zstandard", "tar -xf", nil},
		{257, "ustar", "a tar", "tar -xf", tarFile},
		{0, "7z\xbc\xaf\x27\x1c", "a 7-Zip", "7z x", bySevenZip},
		{0, "Rar!\x1a\x07", "a RAR", "unar", bySevenZip},
		{0, "\x60\xea", "an ARJ", "unar", bySevenZip},
		{2, "-lh", "an LHA", "unar", bySevenZip},
		{20, "\xdc\xa7\xc4\xfd", "a Zoo", "unar", nil},
	}
)

func formatOf(head []byte) (format, bool) {
	i := slices.IndexFunc(formats, func(f format) bool { return len(head) > f.at && bytes.HasPrefix(head[f.at:], []byte(f.mark)) })
	if i < 0 {
		return format{}, false
	}
	return formats[i], true
}

// RefuseOtherArchive says how to unpack the file at path if it is an archive
// but no zip. For any other file it returns nil.
func RefuseOtherArchive(path string) error {
	head, _ := home.ReadStart(path, 512) // what cannot be read has no mark
	if f, is := formatOf(head); is {
		return fmt.Errorf("it is %s archive, and a package must be a zip; unpack it with %s, and name the folder instead", f.kind, f.tool)
	}
	return nil
}

// largestStub is how much program comes before a self-extractor's archive, at most.
const largestStub = 512 << 10

var (
	lhaHeader = regexp.MustCompile(`-lh[0-7d]-`)
	zipStub   = regexp.MustCompile(`PKSFX|UnZipSFX|WinZip Self|Self.?Extract`)
)

// identify goes by the file's bytes, and not by its name.
func identify(file string) (format, bool) {
	head, _ := home.ReadStart(file, largestStub) // what cannot be read has no mark
	ext := strings.ToLower(path.Ext(file))
	if bytes.HasPrefix(head, []byte(zipMark)) || bytes.HasPrefix(head, []byte("PK00"+zipMark)) || ext == ".zip" && len(head) < len(zipMark) {
		return zipFormat, true
	}
	if isProgram := bytes.HasPrefix(head, []byte("MZ")) || ext == ".com"; !isProgram {
		if f, is := formatOf(head); is || ext != ".zip" {
			return f, is
		}
		return zipFormat, true
	}
	const stubName = 256 // a self-extractor says what it is this early
	start := head[:min(len(head), stubName)]
	switch has := func(text string) bool { return bytes.Contains(start, []byte(text)) }; {
	case has("RJSX") || has("aRJsfX"):
		return formatOf([]byte("\x60\xea"))
	case has("SFX") && lhaHeader.Match(head):
		return formatOf([]byte("..-lh"))
	case has("RSFX") || bytes.Contains(head, []byte("Rar!\x1a\x07\x00\xcf\x90\x73")):
		return formatOf([]byte("Rar!\x1a\x07"))
	case bytes.Contains(head, []byte("7z\xbc\xaf\x27\x1c\x00\x04")):
		return formatOf([]byte("7z\xbc\xaf\x27\x1c"))
	}
	return zipFormat, zipExtractsItself(file, head)
}

// zipExtractsItself tells a self-extractor from a game that has a zip of its data at its end.
func zipExtractsItself(file string, head []byte) bool {
	r, err := zip.OpenReader(file)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return false
	}
	defer r.Close()
	return zipStub.Match(head) || slices.ContainsFunc(r.File, func(f *zip.File) bool {
		return slices.Contains([]string{".exe", ".com"}, strings.ToLower(path.Ext(f.Name)))
	})
}

// IsArchive reports whether a file is an archive, or a program that only unpacks one.
func IsArchive(path string) bool {
	_, is := identify(path)
	return is
}

// Archive unpacks the file at path into dir, which must not exist. It runs no self-extractor.
func Archive(dir, path string, limits Limits) error {
	switch f, is := identify(path); {
	case !is:
		return errors.New("it is no archive that Lintel knows")
	case f.unpack == nil:
		return f.refusal("Lintel does not unpack that")
	default:
		return f.unpack(dir, path, f, limits)
	}
}

func (f format) refusal(why string) error {
	return fmt.Errorf("it is %s archive, and %s; unpack it with %s, and name the folder instead", f.kind, why, f.tool)
}
