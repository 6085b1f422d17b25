package bell

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// publish writes the bulletins that the manifest lists.
func (w *world) publish(dir string) error {
	const shown = 50
	ranks := fmt.Sprintf("\x1b[1;35mRank  %-20s %5s %10s %9s\n\x1b[34m%s\n", "Diver", "Bells", "Salvaged", "Fathoms", strings.Repeat("─", 53))
	for i, d := range w.ranked()[:min(len(w.Divers), shown)] {
		ranks += fmt.Sprintf("\x1b[36m%4d  \x1b[37m%-20s \x1b[33m%5d \x1b[32m%10d \x1b[36m%9d\n", i+1, d.Handle, d.Bells, d.Salvaged, d.Deepest*fathoms)
	}
	news := ""
	for _, item := range w.News {
		news += "\x1b[36m■ \x1b[37m" + item + "\n"
	}
	return errors.Join(replace(filepath.Join(dir, "ranks.ans"), ranks), replace(filepath.Join(dir, "news.ans"), news))
}

// replace never leaves half a file for the board to show. The world's lock keeps other nodes out.
func replace(path, text string) error {
	if old, _ := os.ReadFile(path); string(old) == text {
		return nil
	}
	if err := os.WriteFile(path+".new", []byte(text), 0o644); err != nil {
		return err
	}
	return os.Rename(path+".new", path)
}

// report leaves events for the board's lobby, if the door was given a file for them.
func report(path string, events []string) error {
	if path == "" || len(events) == 0 {
		return nil
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(f, "event %s\n", strings.Join(events, "\nevent "))
	return errors.Join(err, f.Close())
}
