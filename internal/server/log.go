package server

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"log/slog"
	"os"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"time"

	"golang.org/x/term"

	"lintel/internal/config/settings"
)

// logStyle is how a text log's lines begin.
type logStyle int

const (
	forFile     logStyle = iota
	forTerminal          // in colour
	forJournal           // which keeps the time itself, and reads the level from a prefix
)

func newLog(w io.Writer, format settings.LogFormat, level slog.Leveler) *slog.Logger {
	if format == settings.LogJSON {
		return slog.New(slog.NewJSONHandler(w, &slog.HandlerOptions{Level: level}))
	}
	return slog.New(newTextLog(w, styleOf(w), level))
}

func styleOf(w io.Writer) logStyle {
	f, ok := w.(*os.File)
	if !ok {
		return forFile
	}
	if term.IsTerminal(int(f.Fd())) && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb" {
		return forTerminal
	}
	// The variable is inherited, so it counts only if it names this very stream.
	var st syscall.Stat_t
	if syscall.Fstat(int(f.Fd()), &st) == nil && os.Getenv("JOURNAL_STREAM") == fmt.Sprintf("%d:%d", st.Dev, st.Ino) {
		return forJournal
	}
	return forFile
}

// textLog writes a record as one line: time, level, message, and then its
// fields as slog's text handler quotes them.
type textLog struct {
	fields slog.Handler // writes to out.fields
	out    *logOutput
}

type logOutput struct {
	sync.Mutex
	w      io.Writer
	style  logStyle
	fields bytes.Buffer
}

func newTextLog(w io.Writer, style logStyle, level slog.Leveler) textLog {
	out := &logOutput{w: w, style: style}
	return textLog{out: out, fields: slog.NewTextHandler(&out.fields, &slog.HandlerOptions{
		Level: level,
		ReplaceAttr: func(groups []string, a slog.Attr) slog.Attr {
			if len(groups) == 0 && (a.Key == slog.TimeKey || a.Key == slog.LevelKey || a.Key == slog.MessageKey) {
				return slog.Attr{}
			}
			return a
		},
	})}
}

func (t textLog) Enabled(ctx context.Context, level slog.Level) bool {
	return t.fields.Enabled(ctx, level)
}
func (t textLog) WithAttrs(a []slog.Attr) slog.Handler { return textLog{t.fields.WithAttrs(a), t.out} }
func (t textLog) WithGroup(name string) slog.Handler   { return textLog{t.fields.WithGroup(name), t.out} }

func (t textLog) Handle(ctx context.Context, r slog.Record) error {
	t.out.Lock()
	defer t.out.Unlock()
	t.out.fields.Reset()
	if err := t.fields.Handle(ctx, r); err != nil {
		return err
	}
	text := r.Message
	if quoted := strconv.Quote(text); strings.ReplaceAll(quoted[1:len(quoted)-1], `\"`, `"`) != text {
		text = quoted
	}
	if fields := strings.TrimSuffix(t.out.fields.String(), "\n"); fields != "" {
		text += "  " + strings.ReplaceAll(fields, "\x7f", `\x7f`) // the one control that slog leaves bare
	}
	_, err := io.WriteString(t.out.w, t.out.style.lead(r)+text+"\n")
	return err
}

func (s logStyle) lead(r slog.Record) string {
	priority, colour := 7, 35
	switch {
	case r.Level >= slog.LevelError:
		priority, colour = 3, 31
	case r.Level >= slog.LevelWarn:
		priority, colour = 4, 33
	case r.Level >= slog.LevelInfo:
		priority, colour = 6, 36
	}
	switch s {
	case forJournal:
		return fmt.Sprintf("<%d>", priority)
	case forTerminal:
		return fmt.Sprintf("\x1b[2m%s\x1b[m \x1b[%dm%-5s\x1b[m ", r.Time.Format(time.TimeOnly), colour, r.Level)
	}
	return fmt.Sprintf("%s %-5s ", r.Time.Format(time.RFC3339), r.Level)
}
