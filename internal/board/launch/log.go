package launch

import (
	"io"
	"os"
	"strings"
	"unicode"

	"github.com/charmbracelet/x/ansi"

	"lintel/internal/audit"
	"lintel/internal/door"
)

// OpenLog opens one of a door's logs, which must be closed.
func (l *Launcher) OpenLog(slug, name string) *door.Log {
	return door.NewLog(l.base.Home.RunLog(slug, name), int64(l.base.Settings().Retention.LogRunKB)<<10)
}

// LogTail gives the last lines of a run's log as plain text.
func (l *Launcher) LogTail(r audit.Record, n int) ([]string, error) {
	f, err := os.Open(l.base.Home.RunLog(r.Slug, r.SessionID))
	if err != nil {
		return nil, nil // the run logged nothing, or its log has been pruned
	}
	defer f.Close()
	const window = 16 << 10
	_, _ = f.Seek(-window, io.SeekEnd) // a shorter file is read from its start
	text, err := io.ReadAll(io.LimitReader(f, window))
	plain := strings.Map(func(c rune) rune {
		switch {
		case c == '\t':
			return ' '
		case c == '\n' || unicode.IsGraphic(c):
			return c
		}
		return -1
	}, ansi.Strip(strings.ToValidUTF8(string(text), "?")))
	all := strings.FieldsFunc(plain, func(c rune) bool { return c == '\n' })
	return all[max(0, len(all)-n):], err
}
