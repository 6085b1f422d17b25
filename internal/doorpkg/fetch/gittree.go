package fetch

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"

	"lintel/internal/files/unpack"
)

// blob is one line of git ls-tree.
type blob struct {
	unpack.Entry
	id string
}

// export writes a commit's files into dir, byte for byte.
func (r repository) export(ctx context.Context, dir, commit string, o Options) error {
	limits := o.limits()
	var blobs []blob
	var ids strings.Builder
	err := r.read(ctx, nil, []string{"ls-tree", "-r", "-z", commit}, func(out *bufio.Reader) error {
		for n := 0; n <= limits.Entries; n++ {
			line, err := out.ReadSlice(0)
			if errors.Is(err, io.EOF) {
				return nil
			} else if err != nil {
				return fmt.Errorf("a path in the repository cannot be read: %w", err)
			}
			entry := string(line[:len(line)-1])
			if b, ok := parseBlob(entry); ok {
				blobs = append(blobs, b)
				ids.WriteString(b.id + "\n")
			} else if head, name, _ := strings.Cut(entry, "\t"); strings.Contains(head, " commit ") {
				fmt.Fprintf(o.Progress, "warning: the submodule %q is left out; if the package needs it, run git clone --recurse-submodules and install that folder\n", name)
			}
		}
		return fmt.Errorf("it is %w of %d files", unpack.ErrLimit, limits.Entries)
	})
	if err != nil {
		return err
	}
	return unpack.Into(dir, limits, func(f *unpack.Folder) error {
		return r.read(ctx, strings.NewReader(ids.String()), []string{"cat-file", "--batch=%(objectsize)"}, func(out *bufio.Reader) error {
			for _, b := range blobs {
				if err := addBlob(f, b.Entry, out); err != nil {
					return err
				}
			}
			return nil
		})
	})
}

// parseBlob reads "MODE TYPE ID\tPATH". It passes over submodules and anything in a .git.
func parseBlob(line string) (b blob, ok bool) {
	head, name, _ := strings.Cut(line, "\t")
	fields := strings.Fields(head)
	if len(fields) != 3 || fields[1] != "blob" || slices.ContainsFunc(strings.Split(name, "/"), isGitFolder) {
		return b, false
	}
	b = blob{unpack.Entry{Name: name, Mode: 0o644}, fields[2]}
	switch fields[0] {
	case "100755":
		b.Mode = 0o755
	case "120000":
		b.Mode = fs.ModeSymlink
	}
	return b, true
}

func addBlob(f *unpack.Folder, e unpack.Entry, out *bufio.Reader) error {
	var size int64
	if _, err := fmt.Fscanln(out, &size); err != nil {
		return fmt.Errorf("git cannot read %q: %w", e.Name, err)
	}
	content := io.LimitReader(out, size)
	if e.Mode.Type() == fs.ModeSymlink {
		const longestPath = 4096
		if size > longestPath {
			return fmt.Errorf("the link %q is longer than any path", e.Name)
		}
		target, err := io.ReadAll(content)
		if err != nil {
			return err
		}
		e.Link = string(target)
	}
	if err := f.Add(e, content); err != nil {
		return err
	}
	_, err := out.Discard(len("\n"))
	return err
}

// read runs git and hands its output to use.
func (r repository) read(ctx context.Context, in io.Reader, args []string, use func(*bufio.Reader) error) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	cmd := r.command(ctx, args...)
	cmd.Stdin = in
	out, err := cmd.StdoutPipe()
	if err != nil {
		return err
	}
	if err := cmd.Start(); err != nil {
		return err
	}
	if err := use(bufio.NewReader(out)); err != nil {
		cancel()
		_ = cmd.Wait() // it was ended
		return err
	}
	if err := cmd.Wait(); err != nil {
		return fmt.Errorf("git %s: %w", args[0], err)
	}
	return nil
}
