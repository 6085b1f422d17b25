// Package prune keeps a folder of files within an age and a total size.
package prune

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path"
	"slices"
	"time"
)

// block is the least that a file takes of a disk, so that a flood of tiny files counts too.
const block = 4096

// Folder says what may stay in a folder and those below it. A zero bound is none.
type Folder struct {
	Dir      string
	Ext      string    // files with another extension are neither counted nor removed
	Before   time.Time // files last written before this go
	MaxBytes int64     // the oldest files go until the rest fit
	// InUse gives the absolute paths that must stay. It is asked after the
	// folder is listed, so it cannot miss a file that was begun meanwhile.
	InUse func() (map[string]bool, error)
}

type file struct {
	name    string
	size    int64
	written time.Time
}

// Prune removes what is beyond the bounds. It follows no link below Dir, and
// goes on past a file that it cannot remove, giving the first such error.
func (f Folder) Prune(ctx context.Context) (removed int, err error) {
	if f.Before.IsZero() && f.MaxBytes == 0 {
		return 0, nil
	}
	root, err := os.OpenRoot(f.Dir)
	if errors.Is(err, fs.ErrNotExist) {
		return 0, nil
	} else if err != nil {
		return 0, err
	}
	defer root.Close()
	files, total, first := f.list(ctx, root)
	inUse, err := f.InUse()
	if err != nil {
		return 0, err
	}
	slices.SortFunc(files, func(a, b file) int { return a.written.Compare(b.written) })
	for _, old := range files {
		over := f.MaxBytes > 0 && total > f.MaxBytes
		if ctx.Err() != nil || !over && !old.written.Before(f.Before) {
			break
		}
		if inUse[path.Join(f.Dir, old.name)] {
			continue
		}
		if err := root.Remove(old.name); err == nil || errors.Is(err, fs.ErrNotExist) {
			total -= old.size
			removed++
		} else if first == nil {
			first = err
		}
	}
	return removed, first
}

func (f Folder) list(ctx context.Context, root *os.Root) (files []file, total int64, first error) {
	_ = fs.WalkDir(root.FS(), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Type().IsRegular() && path.Ext(name) == f.Ext {
			var info fs.FileInfo
			if info, err = entry.Info(); err == nil {
				size := max(1, (info.Size()+block-1)/block) * block
				files, total = append(files, file{name, size, info.ModTime()}), total+size
			}
		}
		if first == nil && !errors.Is(err, fs.ErrNotExist) {
			first = err
		}
		return ctx.Err()
	})
	return files, total, first
}
