// Package bell is The Drowned Bell, a diving game in the manner of the old
// doors: it knows its caller only from DOOR.SYS, and draws in CP437.
package bell

import (
	"context"
	"math/rand/v2"
	"strings"
	"time"

	"lintel/internal/starter/console"
)

type game struct {
	*console.Console
	visitor  Visitor
	dir      string
	dice     *rand.Rand
	deadline time.Time

	// As of the last move.
	world *world
	me    *diver
	told  []string
}

// Run plays until the caller leaves. The world that all nodes share is in
// dir, and is saved after each move, so a hang-up loses nothing.
func Run(ctx context.Context, con *console.Console, v Visitor, dir string) error {
	g := &game{
		Console: con, visitor: v, dir: dir,
		dice:     rand.New(rand.NewPCG(rand.Uint64(), rand.Uint64())),
		deadline: time.Now().Add(v.Left),
	}
	for {
		if err := g.move(func(*turn) {}); err != nil {
			return err
		}
		g.drawHarbour()
		key, err := g.choose(ctx, "dcrnhq")
		switch key {
		case 'd':
			err = g.dive(ctx)
		case 'c':
			err = g.shop(ctx)
		case 'r':
			err = g.page(ctx, "The Harbourmaster's Ledger", g.drawRankings)
		case 'n':
			err = g.page(ctx, "Talk on the Quay", g.drawNews)
		case 'h':
			err = g.page(ctx, "How to Dive", func() { g.Paint(helpText) })
		case 'q':
			g.Printf("\n|03  Fair winds, |11%s|03. The bell will keep.\x1b[0m\n", v.Handle)
			return nil
		}
		if err != nil {
			return err
		}
	}
}

func (g *game) move(act func(*turn)) (err error) {
	var events []string
	g.world, err = update(g.dir, func(w *world) {
		t := turn{diver: w.diver(g.visitor, time.Now().Format(time.DateOnly)), world: w, dice: g.dice}
		act(&t)
		g.me, g.told, events = t.diver, t.told, t.events
	})
	if err != nil {
		return err
	}
	return report(g.visitor.Report, events)
}

// choose waits for one of keys, in either case.
func (g *game) choose(ctx context.Context, keys string) (byte, error) {
	for {
		key, err := g.Key(ctx)
		if err != nil {
			return 0, err
		}
		if key = strings.ToLower(key); len(key) == 1 && strings.Contains(keys, key) {
			return key[0], nil
		}
	}
}

func (g *game) page(ctx context.Context, title string, draw func()) error {
	if err := g.move(func(*turn) {}); err != nil {
		return err
	}
	g.drawTitle(title)
	draw()
	return g.pause(ctx)
}

func (g *game) pause(ctx context.Context) error {
	g.Paint("\n|03  ─═ |11Press Enter|03 ═─ ")
	_, err := g.choose(ctx, "\r\n q")
	return err
}

func (g *game) dive(ctx context.Context) error {
	if err := g.move((*turn).start); err != nil {
		return err
	}
	for g.me.Dive != nil {
		g.drawDive()
		key, err := g.choose(ctx, g.me.Dive.choices()+"q")
		if err != nil || key == 'q' {
			return err
		}
		if err := g.move(func(t *turn) { t.act(key) }); err != nil {
			return err
		}
	}
	g.drawTitle("On the Quay")
	g.drawSea()
	g.drawTold()
	return g.pause(ctx)
}

func (g *game) shop(ctx context.Context) error {
	for {
		g.drawShop()
		key, err := g.choose(ctx, "bstq\r")
		if err != nil || key == 'q' || key == '\r' {
			return err
		}
		if err := g.move(func(t *turn) { t.buy(key) }); err != nil {
			return err
		}
	}
}
