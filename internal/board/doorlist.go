package board

import (
	"strings"
	"sync"
	"time"

	"lintel/internal/account"
	"lintel/internal/board/gate"
	"lintel/internal/config/manifest"
)

// Listing is a door as one caller sees it.
type Listing struct {
	Door    *manifest.Manifest
	Playing []string // handles
	Number  int      // its place in the list, from 1
	Group   int      // the same for the doors of one category
}

// clearance is all of an account that decides which doors it sees, and by what names.
type clearance struct {
	role     account.Role
	status   account.Status
	boards   string
	doors    string // that a partner's caller is limited to
	language string
}

// doorLists keeps each clearance's list, since every key in the lobby needs
// one. It is dropped whenever someone enters or leaves a door.
type doorLists struct {
	mu      sync.Mutex
	of      []*manifest.Manifest // the catalog that they were made from
	changes uint64               // of the runs, by then
	made    time.Time
	lists   map[clearance][]Listing
}

// listLife bounds what a list cannot see changing: whether DOSBox is installed.
const listLife = time.Second

// get gives a clearance's list, which build makes if none is kept. build runs outside the lock.
func (d *doorLists) get(doors []*manifest.Manifest, changes uint64, key clearance, build func() []Listing) []Listing {
	d.mu.Lock()
	if d.changes != changes || len(doors) != len(d.of) || len(doors) > 0 && &doors[0] != &d.of[0] || time.Since(d.made) >= listLife {
		d.of, d.changes, d.made, d.lists = doors, changes, time.Now(), map[clearance][]Listing{}
	}
	lists := d.lists
	list, kept := lists[key]
	d.mu.Unlock()
	if !kept {
		list = build()
		d.mu.Lock()
		lists[key] = list // nobody reads these again if they were dropped meanwhile
		d.mu.Unlock()
	}
	return list
}

// Doors lists the doors that the caller may open, by category and name. The list is shared, and must not be changed.
func (c *Call) Doors() []Listing {
	a, b := c.Account(), c.board
	doors, key := b.base.Catalog.Doors(), clearance{a.Role, a.Status, strings.Join(a.Boards, "\n"), strings.Join(a.Terms.Doors, "\n"), a.Language}
	return b.doorLists.get(doors, b.runs.Changes(), key, func() []Listing { return b.list(a, doors) })
}

// Door gives the door that the caller may open under this slug, or nil.
func (c *Call) Door(slug string) *manifest.Manifest {
	a := c.Account()
	if m := c.board.gate.Door(a, slug); m != nil {
		return m.In(a.Language)
	}
	return nil
}

func (b *Board) list(a account.Account, doors []*manifest.Manifest) []Listing {
	listed := make([]Listing, 0, len(doors))
	for _, m := range doors {
		if !gate.Offered(a, m) {
			continue
		}
		l := Listing{Door: m.In(a.Language), Number: len(listed) + 1}
		if len(listed) > 0 {
			last := listed[len(listed)-1]
			if l.Group = last.Group; !strings.EqualFold(last.Door.Category, m.Category) {
				l.Group++
			}
		}
		for _, r := range b.runs.In(m.ID) {
			l.Playing = append(l.Playing, r.Account.Handle)
		}
		listed = append(listed, l)
	}
	return listed
}
