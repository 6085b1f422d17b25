package adopt

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"lintel/internal/door"
	"lintel/internal/files/unpack"
)

// deepestArchive is how many archives may lie within one another.
const deepestArchive = 3

// openArchive unpacks an archive, and makes the folder that has the game the door's own.
func (g *Game) openArchive(path string) error {
	if err := g.stage(func(own string) error { return unpack.Archive(own, path, g.Limits) }); err != nil {
		return err
	}
	g.dir = g.own
	for depth := 1; ; depth++ {
		if err := g.descend(); err != nil {
			return fmt.Errorf("%s: %w", g.source, err)
		}
		inner := slices.DeleteFunc(slices.Clone(g.files), func(name string) bool { return !unpack.IsArchive(filepath.Join(g.dir, name)) })
		if len(g.games()) > 0 || len(inner) == 0 || depth == deepestArchive {
			return nil
		}
		for _, name := range inner {
			if err := g.unpackInner(name); err != nil {
				return fmt.Errorf("%s: %s: %w", g.source, name, err)
			}
		}
	}
}

// games lists the programs that are no tool and no installer.
func (g *Game) games() []Program {
	found, _, _ := g.Programs() // with an error there are none
	return slices.DeleteFunc(found, Program.isTool)
}

// descend leaves out the folders that only wrap the game. Files that lay beside one go into it.
func (g *Game) descend() error {
	for {
		entries, err := os.ReadDir(g.dir)
		if err != nil {
			return err
		}
		if g.files, err = listFiles(g.dir); err != nil {
			return err
		}
		folders := slices.DeleteFunc(slices.Clone(entries), func(e fs.DirEntry) bool { return !e.IsDir() || isClutter(e.Name()) })
		atTop := func(p Program) bool { return !strings.Contains(p.Name, "/") }
		alone := !slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return !e.IsDir() && !isClutter(e.Name()) })
		if games := g.games(); len(folders) != 1 || slices.ContainsFunc(games, atTop) || len(games) == 0 && !alone {
			return nil
		}
		next, err := g.newFolderName()
		if err != nil {
			return err
		}
		// Copied and not moved: a link that stayed within the archive may leave this folder.
		top := filepath.Join(g.dir, folders[0].Name())
		if err := unpack.Copy(next, top, g.Limits); err != nil {
			return err
		}
		if err := errors.Join(door.RemoveTree(top), merge(next, g.dir), door.RemoveTree(g.dir)); err != nil {
			return err
		}
		g.dir, g.own, g.within = next, next, g.within+folders[0].Name()+"/"
	}
}

// newFolderName gives a path in staging at which there is nothing.
func (g *Game) newFolderName() (string, error) {
	above, err := os.MkdirTemp(g.staging, "")
	return filepath.Join(above, "game"), err
}

// unpackInner replaces an archive among the game's files with what it holds.
func (g *Game) unpackInner(name string) error {
	path := filepath.Join(g.dir, name)
	room := g.Limits
	err := filepath.Walk(g.dir, func(file string, info fs.FileInfo, err error) error {
		if err == nil && file != path && file != g.dir {
			if room.Entries--; !info.IsDir() {
				room.Bytes -= info.Size()
			}
		}
		return err
	})
	if err != nil {
		return err
	}
	unpacked, err := g.newFolderName()
	if err != nil {
		return err
	}
	if err := unpack.Archive(unpacked, path, room); err != nil {
		return err
	}
	return errors.Join(os.Remove(path), merge(filepath.Dir(path), unpacked))
}

// merge moves what is in from to dir. What has a name that is taken gets a number after it.
func merge(dir, from string) error {
	entries, err := os.ReadDir(from)
	if err != nil {
		return err
	}
	for _, e := range entries {
		source, name := filepath.Join(from, e.Name()), e.Name()
		switch there, err := os.Lstat(filepath.Join(dir, name)); {
		case name == "__MACOSX" || name == ".DS_Store":
			continue
		case e.Type()&fs.ModeSymlink != 0:
			if target, _ := os.Readlink(source); !filepath.IsLocal(target) { // from its new place it could lead anywhere
				continue
			}
		case e.IsDir() && err == nil && there.IsDir():
			if err := merge(filepath.Join(dir, name), source); err != nil {
				return err
			}
			continue
		}
		for n := 2; hasPath(dir, name); n++ {
			name = fmt.Sprintf("%s.%d", e.Name(), n)
		}
		if err := os.Rename(source, filepath.Join(dir, name)); err != nil {
			return err
		}
	}
	return nil
}
