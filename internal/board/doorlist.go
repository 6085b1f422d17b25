package board

import (
	"strings"
	"time"

	"lintel/internal/account"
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
	language string
}

// doorLists keeps each clearance's list, since every key in the lobby needs
// one. It is dropped whenever someone enters or leaves a door.
type doorLists struct {
	of    []*manifest.Manifest // the catalog that they were made from
	made  time.Time
	lists map[clearance][]Listing
}

// listLife bounds what a list cannot see changing: whether DOSBox is installed.
const listLife = time.Second

func (d doorLists) holdFor(doors []*manifest.Manifest) bool {
	return d.lists != nil && len(doors) == len(d.of) && (len(doors) == 0 || &doors[0] == &d.of[0]) && time.Since(d.made) < listLife
}

// Doors lists the doors that the caller may open, by category and name. The list is shared, and must not be changed.
func (c *Call) Doors() []Listing {
	a, b := c.Account(), c.board
	doors, key := b.catalog.Doors(), clearance{a.Role, a.Status, strings.Join(a.Boards, "\n"), a.Language}
	b.mu.Lock()
	defer b.mu.Unlock()
	if !b.listed.holdFor(doors) {
		b.listed = doorLists{doors, time.Now(), map[clearance][]Listing{}}
	}
	if _, kept := b.listed.lists[key]; !kept {
		b.listed.lists[key] = b.list(a, doors)
	}
	return b.listed.lists[key]
}

func (b *Board) list(a account.Account, doors []*manifest.Manifest) []Listing {
	listed := make([]Listing, 0, len(doors))
	for _, m := range doors {
		if !offered(a, m) {
			continue
		}
		l := Listing{Door: localized(m, a.Language), Number: len(listed) + 1}
		if len(listed) > 0 {
			last := listed[len(listed)-1]
			if l.Group = last.Group; !strings.EqualFold(last.Door.Category, m.Category) {
				l.Group++
			}
		}
		for _, r := range b.runs[m.ID] {
			l.Playing = append(l.Playing, r.account.Handle)
		}
		listed = append(listed, l)
	}
	return listed
}
