package caller

import "lintel/internal/terminal/term"

// Charset is the encoding that Write takes and that input comes in, which is UTF8 or CP437.
func (c *Caller) Charset() term.Charset { return min(c.OwnCharset(), term.CP437) }

// OwnCharset is the encoding that the terminal itself speaks, which may be ASCII too.
func (c *Caller) OwnCharset() term.Charset { return term.Charset(c.charset.Load()) }

// SetCharset overrides the guess. A browser's charset is certain, and stays.
func (c *Caller) SetCharset(cs term.Charset) {
	if c.way != Web {
		c.charset.Store(uint32(cs))
	}
}

// GuessedCharset is the terminal's charset by its answer or, if it gave none, by its name.
func (c *Caller) GuessedCharset() term.Charset { return term.Charset(c.guess.Load()) }

func (c *Caller) assume(cs term.Charset) {
	c.guess.Store(uint32(cs))
	c.SetCharset(cs)
}

// UseSavedCharset applies an account's choice, if it has one, unless this
// terminal's answer rules that out: the choice may have been made on another.
func (c *Caller) UseSavedCharset(name string) {
	saved, ok := term.ParseCharset(name)
	if found := c.found.Load(); ok && (found == nil || (*found == term.UTF8) == (saved == term.UTF8)) {
		c.SetCharset(saved)
	}
}
