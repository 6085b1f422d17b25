package bell

import (
	"fmt"
	"math/rand/v2"
	"slices"
)

// dive is one trip under water. Coming up costs one air for each step of depth.
type dive struct {
	Depth, Air, Health, Haul int
	Foe                      int  // the health of the creature in the way, or 0
	Rearing                  bool // its next blow is a heavy one
	Dazed                    bool // it takes double from the next blow
	Chest                    bool
	Bell                     bool
}

// turn applies one key to a diver, and collects the lines that tell of it.
type turn struct {
	*diver
	world  *world
	dice   *rand.Rand
	told   []string
	events []string // for the board
}

func (t *turn) tell(format string, args ...any) {
	t.told = append(t.told, fmt.Sprintf(format, args...))
}

// about is n, give or take a third.
func (t *turn) about(n int) int { return n - n/3 + t.dice.IntN(2*(n/3)+1) }

// choices are the keys that mean something under water just now.
func (d *dive) choices() string {
	switch {
	case d.Foe > 0:
		return "agf"
	case d.Depth == bellDepth:
		return "u"
	case d.Chest:
		return "pdu"
	}
	return "du"
}

func (t *turn) start() {
	if t.Dive != nil {
		return
	}
	if t.DivesLeft == 0 {
		t.tell("|12The tide has turned. Your next dives come tomorrow.")
		return
	}
	t.DivesLeft--
	t.Dive = &dive{Air: tanks[t.Tank].power, Health: suits[t.Suit].power}
	t.descend()
}

func (t *turn) act(key byte) {
	if t.Dive == nil || !slices.Contains([]byte(t.Dive.choices()), key) {
		return
	}
	switch key {
	case 'd':
		t.descend()
	case 'u':
		t.surface()
		return
	case 'p':
		t.pry()
	default:
		t.fight(key)
	}
	if t.Dive.Health <= 0 {
		t.drown("|12The water goes red, then black.")
	} else if t.Dive.Air <= 0 {
		t.drown("|12You pull for a breath, and there is none.")
	}
}

func (t *turn) descend() {
	d := t.Dive
	d.Depth++
	d.Air--
	d.Chest = false
	t.Deepest = max(t.Deepest, d.Depth)
	t.world.Purses = slices.DeleteFunc(t.world.Purses, func(p purse) bool {
		if p.Depth == d.Depth {
			d.Haul += p.Gold
			t.tell("|14A purse stitched \"%s\" lies here: %d gold!", p.Owner, p.Gold)
		}
		return p.Depth == d.Depth
	})
	switch roll := t.dice.IntN(10); {
	case d.Depth == bellDepth:
		d.Foe = foeHealth(d.Depth)
		t.tell("|15The bell! And the Sexton, who has not left his post in 200 years.")
	case roll < 5:
		d.Foe = t.about(foeHealth(d.Depth))
		t.tell("|12The %s bars your way!", creatures[d.Depth-1].name)
	case roll < 8:
		d.Chest = true
		t.tell("|14A strongbox, rusted shut. It would take 2 air to pry.")
	case roll < 9:
		d.Air += 3
		t.tell("|11Old air is trapped under a roof. You gain 3.")
	default:
		t.find("Coins glint in the silt", treasure(d.Depth)/2)
	}
}

func (t *turn) find(how string, worth int) {
	gold := t.about(worth)
	t.Dive.Haul += gold
	t.tell("|10%s: |14%d gold|10.", how, gold)
}

func (t *turn) pry() {
	d := t.Dive
	d.Chest = false
	d.Air -= 2
	if t.dice.IntN(5) == 0 {
		hurt := t.about(foeBite(d.Depth))
		d.Health -= hurt
		t.tell("|12Urchins! The spines cost you %d health.", hurt)
		return
	}
	t.find("The lid gives", treasure(d.Depth)*3/2)
}

func (t *turn) fight(key byte) {
	d := t.Dive
	foe := creatures[d.Depth-1]
	d.Air--
	switch key {
	case 'f':
		dropped := d.Haul / 4
		d.Haul -= dropped
		d.Foe, d.Rearing, d.Dazed = 0, false, false
		t.tell("|11You scatter %d gold and slip away behind the glitter.", dropped)
		return
	case 'g':
		d.Dazed = d.Rearing
		if d.Rearing {
			t.tell("|11You twist aside. The %s is dazed: your next blow counts double.", foe.name)
		} else {
			t.tell("|07You fend off the %s, and gain nothing by it.", foe.name)
		}
		d.Rearing = false
		return
	}
	blow := t.about(blades[t.Blade].power)
	if d.Dazed {
		blow *= 2
	}
	d.Foe, d.Dazed = max(0, d.Foe-blow), false
	t.tell("|07You strike for |15%d|07.", blow)
	if d.Foe == 0 {
		d.Rearing, d.Bell = false, d.Depth == bellDepth
		t.find("The "+foe.name+" sinks away from its hoard", treasure(d.Depth))
		if d.Bell {
			t.tell("|15You make a line fast to the bell. Now get it home.")
		}
		return
	}
	t.answer(foe)
}

func (t *turn) answer(foe creature) {
	d := t.Dive
	if !d.Rearing && t.dice.IntN(3) == 0 {
		d.Rearing = true
		t.tell("|13The %s rears back for a triple blow. Guard, or finish it!", foe.name)
		return
	}
	hurt := t.about(foeBite(d.Depth))
	if d.Rearing {
		hurt *= 3
	}
	d.Rearing = false
	d.Health -= hurt
	t.tell("|12The %s %s you for %d.", foe.name, foe.attack, hurt)
}

// surface risks a blackout of one in four for each air that the diver is short.
func (t *turn) surface() {
	d := t.Dive
	if short := d.Depth - d.Air; t.dice.IntN(4) < short {
		t.drown("|12The daylight is so close when your breath gives out.")
		return
	}
	t.Gold += d.Haul
	t.Salvaged += d.Haul
	t.Dive = nil
	t.events = append(t.events, fmt.Sprintf("came up from %d fathoms with %d gold", d.Depth*fathoms, d.Haul))
	t.tell("|10You break the surface with |14%d gold|10.", d.Haul)
	if d.Bell {
		t.Bells++
		t.Gold, t.Blade, t.Suit, t.Tank = 0, 0, 0, 0
		t.tell("|15THE BELL RINGS OVER SAINT ORRIN! The party costs you all you own,")
		t.tell("|15and by morning some fool has rolled it off the quay again.")
		t.events = append(t.events, "raised the bell!")
		t.world.report("%s RAISED THE BELL!", t.Handle)
	} else if d.Depth == t.Deepest && d.Haul >= treasure(bellDepth/2) {
		t.world.report("%s came up from %d fathoms with %d gold.", t.Handle, d.Depth*fathoms, d.Haul)
	}
}

func (t *turn) drown(how string) {
	const pursesKept = 40
	d := t.Dive
	t.Dive = nil
	t.tell("%s", how)
	t.tell("|07The ferryman hooks you out. Your %d gold stays down there, for anyone.", d.Haul)
	t.events = append(t.events, fmt.Sprintf("was fished out from %d fathoms", d.Depth*fathoms))
	t.world.report("%s was fished out, and left %d gold at %d fathoms.", t.Handle, d.Haul, d.Depth*fathoms)
	if d.Haul > 0 {
		kept := t.world.Purses[max(0, len(t.world.Purses)-pursesKept+1):]
		t.world.Purses = append(kept, purse{t.Handle, d.Depth, d.Haul})
	}
}

// shelf is one kind of gear, and how far along it a diver is.
type shelf struct {
	key   byte
	label string
	unit  string
	stock []gear
	owned *int
}

func (d *diver) shelves() []shelf {
	return []shelf{
		{'b', "lade", "damage", blades, &d.Blade},
		{'s', "uit", "health", suits, &d.Suit},
		{'t', "ank", "air", tanks, &d.Tank},
	}
}

func (t *turn) buy(key byte) {
	for _, s := range t.shelves() {
		switch next := *s.owned + 1; {
		case s.key != key:
		case next == len(s.stock):
			t.tell("|07\"There's none finer than what you have.\"")
		case t.Gold < s.stock[next].price:
			t.tell("|12\"Come back with %d more gold.\"", s.stock[next].price-t.Gold)
		default:
			t.Gold -= s.stock[next].price
			*s.owned = next
			t.tell("|10\"One %s. No refunds to next of kin.\"", s.stock[next].name)
		}
	}
}
