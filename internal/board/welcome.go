package board

import (
	"errors"
	"io/fs"
	"path/filepath"

	"lintel/internal/files/home"
)

const maxArt = 256 << 10

// WelcomeArt is the sysop's own welcome screen as it is now, or nil if there is none.
func (b *Board) WelcomeArt() []byte {
	for _, name := range []string{"welcome.ans", "WELCOME.ANS", "welcome.ANS"} {
		art, err := home.ReadStart(filepath.Join(b.base.Home.Dir, name), maxArt)
		if err == nil {
			return art
		}
		if !errors.Is(err, fs.ErrNotExist) {
			b.base.Log.Warn("cannot read the welcome screen", "error", err)
		}
	}
	return nil
}
