package server

import (
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
	"unicode"
)

func TestLogStyles(t *testing.T) {
	r := slog.NewRecord(time.Date(2026, 3, 4, 5, 6, 7, 0, time.UTC), slog.LevelWarn, `no "x" here`, 0)
	r.Add("handle", "Ada L")
	for style, lead := range map[logStyle]string{
		forFile: "2026-03-04T05:06:07Z WARN  ", forJournal: "<4>", forTerminal: "\x1b[2m05:06:07\x1b[m \x1b[33mWARN \x1b[m ",
	} {
		var out strings.Builder
		err := newTextLog(&out, style, slog.LevelInfo).WithAttrs([]slog.Attr{slog.Int("line", 2)}).Handle(t.Context(), r)
		if want := lead + `no "x" here  line=2 handle="Ada L"` + "\n"; err != nil || out.String() != want {
			t.Errorf("got %q, %v; want %q", out.String(), err, want)
		}
	}
}

func TestOnlyTheJournalsOwnStreamGetsItsStyle(t *testing.T) {
	f, err := os.Create(filepath.Join(t.TempDir(), "log"))
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	var st syscall.Stat_t
	if err := syscall.Fstat(int(f.Fd()), &st); err != nil {
		t.Fatal(err)
	}
	for inode, want := range map[uint64]logStyle{st.Ino: forJournal, st.Ino + 1: forFile} {
		t.Setenv("JOURNAL_STREAM", fmt.Sprintf("%d:%d", st.Dev, inode))
		if got := styleOf(f); got != want {
			t.Errorf("inode %d: style %d, want %d", inode, got, want)
		}
	}
}

func FuzzARecordIsOneLine(f *testing.F) {
	for _, seed := range []string{"a\n<3>forged", "\x1b[2J", "\r", "\u009b2J", "\u2028", "\x9b", "\x7f", `\"`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var out strings.Builder
		slog.New(newTextLog(&out, forJournal, slog.LevelInfo)).Info(text, "said", text, "error", fmt.Errorf("%s", text))
		line, ended := strings.CutSuffix(out.String(), "\n")
		if !ended || strings.ContainsFunc(line, unicode.IsControl) || strings.ContainsRune(line, '\u2028') || strings.ToValidUTF8(line, "") != line {
			t.Errorf("%q was logged as %q", text, out.String())
		}
	})
}
