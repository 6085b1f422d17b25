package unpack

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// listed is a file as 7-Zip lists it.
type listed struct {
	Entry
	size      int64
	encrypted bool
}

// bySevenZip has 7-Zip send the files down a pipe, one after another. It so
// writes nothing itself, and the rules and limits hold as for any archive.
func bySevenZip(dir, path string, kind format, limits Limits) error {
	tool, err := exec.LookPath("7zz")
	if err != nil {
		if tool, err = exec.LookPath("7z"); err != nil {
			return fmt.Errorf("it is %s archive, which Lintel unpacks with 7-Zip; install that (apt install p7zip-full), or unpack it yourself and name the folder", kind.kind)
		}
	}
	if path, err = filepath.Abs(path); err != nil {
		return err
	}
	// A password is given so that none is asked for, and -spd keeps a * in the path from being a pattern.
	run := func(args ...string) *exec.Cmd {
		return exec.Command(tool, append(args, "-sccUTF-8", "-spd", "-p-", "--", path)...)
	}
	var listing bytes.Buffer
	const bytesPerEntry = 1 << 10
	if err := pipeFrom(run("l", "-slt"), kind, func(out io.Reader) error {
		most := bytesPerEntry * int64(limits.Entries+4)
		if n, err := io.Copy(&listing, io.LimitReader(out, most)); err != nil || n < most {
			return err
		}
		return limits.tooMany()
	}); err != nil {
		return err
	}
	return Into(dir, limits, func(f *Folder) error {
		return pipeFrom(run("x", "-so"), kind, func(out io.Reader) error { return f.addListed(readListing(listing.String()), out, kind) })
	})
}

func pipeFrom(cmd *exec.Cmd, kind format, read func(io.Reader) error) error {
	var complaint bytes.Buffer
	cmd.Stderr = &complaint
	out, err := cmd.StdoutPipe()
	if err != nil {
		return err
	}
	if err := cmd.Start(); err != nil {
		return err
	}
	err = read(out)
	out.Close() // which ends a tool that has more to send
	if failed := cmd.Wait(); failed != nil && (err == nil || errors.Is(err, errDamaged)) {
		const longest = 200
		said := strings.Join(strings.Fields(complaint.String()), " ")
		return kind.refusal(fmt.Sprintf("7-Zip could not read it (%q)", said[:min(len(said), longest)]))
	}
	return err
}

func (f *Folder) addListed(files []listed, contents io.Reader, kind format) error {
	for _, file := range files {
		if file.encrypted {
			return kind.refusal("it needs a password")
		}
		content := &io.LimitedReader{R: contents, N: file.size}
		if file.Mode.Type() == fs.ModeSymlink {
			target, _ := io.ReadAll(io.LimitReader(content, longerThanAnyPath)) // too little is found below
			file.Link = string(target)
		}
		if err := f.Add(file.Entry, content); err != nil {
			return err
		} else if content.N > 0 {
			return &Error{file.Name, errDamaged}
		}
	}
	if n, _ := io.CopyN(io.Discard, contents, 1); n > 0 {
		return errDamaged
	}
	return nil
}

// readListing reads the paragraphs of "Name = value" lines that follow the archive's own.
func readListing(text string) (files []listed) {
	_, text, _ = strings.Cut(text, "\n----------\n")
	for line := range strings.Lines(text) {
		name, value, _ := strings.Cut(strings.TrimSuffix(line, "\n"), " = ")
		if name == "Path" {
			files = append(files, listed{Entry: Entry{Name: zipName(value), Mode: 0o644}})
		}
		if len(files) == 0 {
			continue
		}
		switch file := &files[len(files)-1]; name {
		case "Size":
			file.size, _ = strconv.ParseInt(value, 10, 64) // a wrong size shows as damage
		case "Modified":
			file.Modified, _ = time.ParseInLocation(time.DateTime, value, time.Local) // a file may have no time
		case "Encrypted":
			file.encrypted = value == "+"
		case "Folder", "Attributes":
			dos, unix, _ := strings.Cut(value, " ")
			switch {
			case value == "+" || strings.HasPrefix(dos, "D"):
				file.Mode = fs.ModeDir | 0o755
			case strings.HasPrefix(unix, "l"):
				file.Mode = fs.ModeSymlink
			case strings.Contains(unix, "x"):
				file.Mode = 0o755
			}
		}
	}
	return files
}
