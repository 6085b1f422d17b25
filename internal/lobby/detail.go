package lobby

import (
	"context"
	"slices"

	"lintel/internal/board"
	"lintel/internal/board/hooks"
	"lintel/internal/board/lines"
	"lintel/internal/config/manifest"
	"lintel/internal/terminal/art"
	"lintel/internal/terminal/tui"
)

// detail is the caller's place on a door's detail screen.
type detail struct {
	entry
	tabs, widgets, actions, exports []hooks.Hook

	pages []board.Page // their tabs come before those of the hooks

	cover    art.Picture
	coverErr error
	tab      int // 0 is the About page
	menu     tui.List
	pager    tui.Pager
}

// load reads the door and its hooks afresh, and reports whether it is still open to the caller.
func (d *detail) load(call *board.Call, slug string) bool {
	doors := call.Doors()
	i := slices.IndexFunc(doors, func(e entry) bool { return e.Door.Slug == slug })
	if i < 0 {
		return false
	}
	d.entry = doors[i]
	d.pages, _ = call.Pages(slug) // a door that has just closed has none
	d.tabs, d.widgets = call.Extras().Hooks(slug, manifest.HookTab), call.Extras().Hooks(slug, manifest.HookWidget)
	d.actions, d.exports = call.Extras().Hooks(slug, manifest.HookAction, manifest.HookSettings), call.Extras().Hooks(slug, manifest.HookData)
	d.tab, d.menu.Selected = min(d.tab, len(d.pages)+len(d.tabs)), min(d.menu.Selected, len(d.actions))
	return true
}

// onScreen lists the hooks whose output the page shows.
func (d *detail) onScreen() []hooks.Hook {
	switch i := d.tab - len(d.pages); {
	case i > 0:
		return d.tabs[i-1 : i]
	case d.tab > 0:
		return nil
	}
	return d.widgets
}

func (d *detail) turn(by int) {
	n := len(d.pages) + len(d.tabs) + 1
	d.tab, d.pager = (d.tab+by+n)%n, tui.Pager{}
}

func (s *session) details(ctx context.Context) { s.doorPage(ctx, 0) }

func (s *session) bulletins(ctx context.Context) {
	if pages, err := s.call.Pages(s.doors.slug); err == nil && len(pages) == 0 {
		s.status = notice{"This door has no bulletins or scores.", styleAccent}
	} else {
		s.doorPage(ctx, 1)
	}
}

func (s *session) doorPage(ctx context.Context, tab int) {
	if len(s.doors.entries(s.call.Doors())) == 0 {
		return
	}
	slug, d, size := s.doors.slug, &detail{tab: tab}, s.call.Terminal().Size()
	d.cover, d.coverErr = art.Cover(s.call.Extras().Cover(slug), min(coverCols, size.Cols-4), min(coverRows, max(size.Rows-8, 4)))
	if door := s.call.Door(slug); door != nil && door.Art != "" {
		d.cover = s.call.Art(door, min(art.Columns, size.Cols-2), max(size.Rows-16, 4))
	}
	for pressed := true; ; {
		if !d.load(s.call, slug) {
			s.status = notice{doorClosed, styleBad}
			return
		}
		if pressed {
			s.call.Extras().Refresh(d.onScreen())
		}
		s.call.Follow(lines.FollowDoors)
		key, ok := s.step(ctx, func(c *tui.Canvas) { s.drawDetails(c, d) })
		if !ok || leaves(key) {
			return
		}
		pressed = key != tui.NoKey
		s.detailKey(ctx, d, key)
	}
}

func (s *session) detailKey(ctx context.Context, d *detail, key tui.Key) {
	choosing := d.tab == 0 && len(d.actions) > 0
	switch {
	case key == tui.Right, key == tui.Tab, key.Lower() == 'b':
		d.turn(1)
	case key == tui.Left, key == tui.BackTab:
		d.turn(-1)
	case key == tui.Enter && choosing && d.menu.Selected > 0:
		s.act(ctx, d.actions[d.menu.Selected-1])
	case key == tui.Enter:
		s.open(ctx, d.Door, func(c *tui.Canvas) { s.drawDetails(c, d) })
	case choosing && key >= '1' && key <= '9':
		d.menu.Selected = min(int(key-'1'), len(d.actions))
	case choosing && key != tui.PageUp && key != tui.PageDown && d.menu.Handle(key, len(d.actions)+1):
	default:
		d.pager.Handle(key)
	}
}

func (s *session) act(ctx context.Context, action hooks.Hook) {
	s.call.Follow(lines.FollowNothing)
	s.screen.Clear()
	if result, err := s.call.Act(ctx, action); err != nil {
		s.complain(err)
	} else {
		s.linger(ctx, result)
	}
}
