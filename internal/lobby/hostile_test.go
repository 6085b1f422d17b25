package lobby

import (
	"bytes"
	"context"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"testing/synctest"
	"time"
	"unicode"
	"unicode/utf8"

	"lintel/internal/account"
	"lintel/internal/board"
	"lintel/internal/config/manifest"
	"lintel/internal/config/settings"
	"lintel/internal/store"
)

// hostileText mixes words with what could act on a terminal, and with characters whose CP437 codes are controls.
func hostileText(r *rand.Rand, pieces int) string {
	parts := []string{
		"word ", "word ", "word ", "\x1b", "\x1b[", "\x1b]52;c;aGk=\a", "\x1b]0;title\x1b\\", "\x1b[6n", "\x1b[c", "\x1b[?1049h", "\x1bP+q\x1b\\", "\x1bc", "\x1b(0",
		"\x1b[M", "\x1b[5i", "\x1b[31m", "\x1b[99;99H", "\x9b", "\u009b6n", "\u009d", "\u0090", "\a", "\b", "\r", "\n", "\t", "\x05", "\x0e", "\x18", "\x7f", "\x00", "\xff",
		"←[6n", "•", "◘", "♪", "♫", "♣", "↑", "⌂", "\u202e", "\u2028", "界", "e\u0301", "`4", "`c", "`r1", "**\x18B00",
	}
	var text strings.Builder
	for range pieces {
		if text.WriteString(parts[r.IntN(len(parts))]); r.IntN(6) == 0 {
			text.WriteByte(byte(r.IntN(256)))
		}
	}
	return strings.ReplaceAll(text.String(), "\x1a", "") // which would end a file early
}

// ownSequences are all that a screen is drawn with: colours, moves, erasing, and the cursor's showing.
var ownSequences = regexp.MustCompile(`\x1b\[[0-9;]*[mHCKJ]|\x1b\[\?25[hl]|\r\n`)

func TestNoTextOrGameFileCanActOnATerminal(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, r := newSite(t, settings.Open, 1), rand.New(rand.NewPCG(15, 1))
		game, dir := *s.catalog.Find("game1"), t.TempDir()
		game.ID, game.Slug, game.DisplayName, game.WorkingDir = "a", "a", "A game", dir
		game.Art, game.Bulletins = "art", []manifest.Bulletin{{Title: "News", Path: "news"}}
		s.install(&game)
		s.serve(t)
		// Eve's call has no lobby, since a call belongs to one goroutine and the test speaks for her.
		eve := s.add("eve", account.User, account.Active)
		writer := s.visit(t, "xterm", eve, func(context.Context, *board.Call) { <-t.Context().Done() })
		readers, ids := map[string]*visitor{}, map[string]int64{}
		for _, name := range []string{"xterm-256color", "syncterm"} {
			ids[name] = s.add(name, account.Sysop, account.Active)
			readers[name] = s.visit(t, name, ids[name], plain).types("\r")
			readers[name].resize(132, 50)
		}
		for range 12 {
			for _, name := range []string{"art", "news"} {
				if err := os.WriteFile(filepath.Join(dir, name), []byte(hostileText(r, 200)), 0o600); err != nil {
					t.Fatal(err)
				}
			}
			for name, id := range ids {
				// Once as a caller would, which may be refused, and once past every check.
				_, _ = writer.call.Voice().Tell(name, hostileText(r, 2))
				for kind, to := range map[store.Kind]int64{store.Wall: 0, store.News: 0, store.Note: 0, store.Request: 0, store.Message: id} {
					if err := s.store.AddPost(store.Post{Kind: kind, FromID: eve, ToID: to, Text: hostileText(r, 12)}, store.Quota{Kept: 9}); err != nil {
						t.Fatal(err)
					}
				}
			}
			if err := s.store.Scores("a", eve).Record([]store.Result{{Points: new(r.Int64()), Text: hostileText(r, 8), At: time.Now()}}, time.Time{}); err != nil {
				t.Fatal(err)
			}
			time.Sleep(time.Minute)
			for _, v := range readers {
				for _, keys := range []string{"b", "\t", "\t", "q", "o", "q", "m", "q", "n", "\r", "si", "qq"} {
					v.types(keys)
				}
			}
		}
		for name, v := range readers {
			v.sees("Latest results", "eve scored", "word")
			sent := bytes.Clone(v.raw.Bytes())
			for i, b := range sent {
				if v.cp437 && b >= utf8.RuneSelf { // each of those is a picture there
					sent[i] = '#'
				}
			}
			text := ownSequences.ReplaceAllString(string(sent), "")
			if i := strings.IndexFunc(text, func(r rune) bool { return !unicode.IsGraphic(r) }); i >= 0 || !utf8.ValidString(text) {
				t.Errorf("%s was sent %q", name, text[max(i-20, 0):min(i+20, len(text))])
			}
		}
	})
}
