// Package porter is Night Porter, a turn-based tactics game and a native door.
// The player has no weapon: guests show where they will strike, and are
// shoved into walls, lift shafts and each other's blows.
package porter

import (
	"context"
	"fmt"
	"math/rand/v2"
	"path/filepath"

	"lintel/internal/door/native"
	"lintel/internal/starter/savefile"
	"lintel/internal/terminal/tui"
)

const scoresShown = 15

type door struct {
	native.Session
	screen *tui.Screen
	path   string
	game   *game // the unfinished night, if any
	notice string
	gone   bool
}

// Run is the native module.
func Run(ctx context.Context, s native.Session) error {
	d := &door{Session: s, screen: tui.New(s.Terminal), path: filepath.Join(s.UserDir, "night.json")}
	saved, damaged, err := load(d.path)
	if err != nil {
		return fmt.Errorf("load the saved game: %w", err)
	}
	d.game = saved
	if damaged {
		d.notice = "Your saved night was damaged, and has been set aside."
	}
	for !d.gone && err == nil {
		var top []native.Score
		if top, err = s.Scores.Top(scoresShown); err != nil {
			return fmt.Errorf("read the scores: %w", err)
		}
		switch d.ask(ctx, func(v view) { v.title(d.game, top, d.notice) }) {
		case tui.Enter, ' ':
			err = d.play(ctx)
		case 'n':
			err = d.restart(ctx)
		case '?', 'h':
			d.ask(ctx, view.help)
		case 's':
			d.ask(ctx, func(v view) { v.scores(top, s.Handle) })
		case 'q', tui.Ctrl('c'):
			d.screen.Clear()
			return nil
		}
	}
	return err
}

// ask shows a screen until a key comes, and gives NoKey once the caller has gone.
func (d *door) ask(ctx context.Context, draw func(view)) tui.Key {
	for !d.gone {
		d.screen.Draw(framed(draw))
		event := d.screen.Next(ctx, nil)
		if event.Kind == tui.Pressed {
			return event.Key.Lower()
		}
		d.gone = event.Kind == tui.Gone
	}
	return tui.NoKey
}

func (d *door) restart(ctx context.Context) error {
	if d.game != nil {
		question := tui.Question{Title: "New night", Text: "Give up the saved night? Its score so far goes in the book."}
		if !d.screen.Confirm(ctx, framed(func(v view) { v.night(d.game, step) }), question) {
			return nil
		}
		if err := d.record(); err != nil {
			return err
		}
	}
	return d.play(ctx)
}

var headings = map[tui.Key]point{
	tui.Up: up, 'k': up, 'w': up, tui.Down: down, 'j': down, 's': down,
	tui.Left: left, 'h': left, 'a': left, tui.Right: right, 'l': right, 'd': right,
}

// play runs the night until it ends, when it is scored, or the caller leaves, when it is saved.
func (d *door) play(ctx context.Context) error {
	if d.game == nil {
		d.game = newGame(rand.Uint64())
	}
	d.notice = ""
	g, trick := d.game, step
	for g.Phase == playing || g.Phase == choosing {
		key := d.ask(ctx, func(v view) { v.night(g, trick) })
		dir, moves := headings[key]
		readied := step
		switch {
		case d.gone || key == 'q' || key == tui.Ctrl('c'):
			return d.save()
		case key == '?':
			d.ask(ctx, view.help)
		case g.Phase == choosing:
			if choice := int(key - '1'); choice >= 0 && choice < len(g.Offer) {
				g.accept(choice)
				if err := d.save(); err != nil {
					return err
				}
			}
		case moves:
			g.play(action{trick, dir})
		case key == ' ' || key == '.':
			g.play(action{verb: wait})
		case key == 'z' && trick != swap:
			readied = swap
		case key == 'x' && trick != vault:
			readied = vault
		}
		trick = readied
	}
	if err := d.record(); err != nil {
		return err
	}
	// A move typed just too late must not dismiss the last screen.
	for key := tui.NoKey; !d.gone && key != tui.Enter && key != 'q'; {
		key = d.ask(ctx, func(v view) { v.night(g, step) })
	}
	return nil
}

func (d *door) save() error {
	if err := savefile.Store(d.path, d.game); err != nil {
		return fmt.Errorf("save the game: %w", err)
	}
	return nil
}

func (d *door) record() error {
	g := d.game
	detail := fmt.Sprintf("floor %d, %d evicted", g.Floor, g.Evicted)
	if g.Phase == won {
		detail = fmt.Sprintf("saw the dawn, %d evicted", g.Evicted)
	}
	if err := d.Scores.Add(int64(g.Score), detail); err != nil {
		return fmt.Errorf("record the score: %w", err)
	}
	d.game = nil
	return discard(d.path)
}
