package staff

import (
	"context"
	"fmt"
	"io"

	"lintel/internal/account"
	"lintel/internal/board/launch"
)

// Maintain runs a door's maintenance as soon as nobody is in it. What the
// command prints goes to out, after a line on the wait if there is one.
func (s Actor) Maintain(ctx context.Context, slug string, out io.Writer) (launch.Result, error) {
	if _, err := s.require(account.Sysop); err != nil {
		return launch.Result{}, err
	}
	m := s.parts.Base.Catalog.Find(slug)
	switch {
	case m == nil:
		return launch.Result{}, fmt.Errorf("no valid door has the slug %q; `lintel door check` lists the invalid ones", slug)
	case m.Maintenance == nil:
		return launch.Result{}, fmt.Errorf(`%s has no "maintenance"; add one to %s`, m.Slug, m.File)
	}
	open, err := s.parts.Upkeep.Shut(ctx, m, func() { fmt.Fprintf(out, "Waiting until nobody is in %s.\n", m.DisplayName) })
	if err != nil {
		return launch.Result{}, err
	}
	defer open()
	s.Note("maintain", m.Slug, "")
	return s.parts.Upkeep.Maintain(ctx, m, out)
}
