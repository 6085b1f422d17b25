package shell

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"lintel/internal/door/dos/drive"
)

const wideColumns = 5

// dir lists by name. It heeds /B, /W, /AD and /A-D.
func (s *shell) dir(tail string) error {
	names, given := arguments(strings.ReplaceAll(drive.Upper(tail), "/A:", "/A"))
	if len(names) > 1 {
		return errTooMany
	}
	pattern, err := s.drives.Resolve(s.dirPattern(strings.Join(names, "")))
	if err != nil {
		return err
	}
	entries, err := s.drives.Find(pattern, drive.Directory)
	if err != nil {
		return err
	}
	entries = slices.DeleteFunc(entries, func(e drive.Entry) bool {
		folder := e.Attributes&drive.Directory != 0
		return given.has("AD") && !folder || given.has("A-D") && folder || given.has("B") && e.Name[0] == '.'
	})
	if len(entries) == 0 {
		return drive.FileNotFound
	}
	if given.has("B") {
		for _, e := range entries {
			s.say(e.Name)
		}
		return nil
	}
	s.say(fmt.Sprintf("\r\n Volume in drive %c has no label\r\n Directory of %s\r\n", pattern.Drive(), pattern.Dir()))
	var size int64
	for i, e := range entries {
		size += int64(e.Size)
		switch {
		case !given.has("W"):
			s.say(longEntry(e))
		case i%wideColumns == wideColumns-1 || i == len(entries)-1:
			s.say(wideEntry(e))
		default:
			s.print(pad(wideEntry(e), 16))
		}
	}
	free, _ := s.drives.Space(pattern.Drive())
	s.say(fmt.Sprintf("%9d file(s) %14s bytes", len(entries), humanize.Comma(size)))
	s.say(fmt.Sprintf("%32s bytes free", humanize.Comma(int64(min(free, math.MaxInt32)))))
	return nil
}

// dirPattern takes a missing name or extension for a *, as only DIR does.
func (s *shell) dirPattern(name string) string {
	name = s.contents(cmp.Or(name, "."))
	switch folder, base := splitName(name); {
	case strings.HasPrefix(base, "."):
		return folder + "*" + base
	case !strings.Contains(base, "."):
		return name + ".*"
	}
	return name
}

func longEntry(e drive.Entry) string {
	base, extension, _ := strings.Cut(e.Name, ".")
	if base == "" {
		base, extension = e.Name, ""
	}
	size := humanize.Comma(int64(e.Size))
	if e.Attributes&drive.Directory != 0 {
		size = "<DIR>        "
	}
	clock := strings.TrimSuffix(e.Modified.Format("3:04pm"), "m")
	return fmt.Sprintf("%s %s %13s %s %7s", pad(base, 8), pad(extension, 3), size, e.Modified.Format("01-02-06"), clock)
}

func wideEntry(e drive.Entry) string {
	if e.Attributes&drive.Directory != 0 {
		return "[" + e.Name + "]"
	}
	return e.Name
}

// pad counts bytes, where fmt would count UTF-8 characters.
func pad(text string, width int) string { return text + strings.Repeat(" ", max(0, width-len(text))) }
