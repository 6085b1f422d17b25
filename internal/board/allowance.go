package board

import (
	"time"

	"lintel/internal/config/manifest"
)

// leftToday is what remains of an account's daily_minutes in a door. The day
// turns at the server's midnight. The board's lock must be held: a run in
// progress counts in full, so that two at once cannot spend the same minutes.
func (b *Board) leftToday(accountID int64, m *manifest.Manifest) (time.Duration, error) {
	year, month, day := time.Now().Date()
	used, err := b.store.TimeUsed(accountID, m.ID, time.Date(year, month, day, 0, 0, 0, 0, time.Local))
	for _, r := range b.runs[m.ID] {
		if r.account.ID == accountID {
			used += r.limit
		}
	}
	if left := time.Duration(m.DailyMinutes)*time.Minute - used; left >= time.Second && err == nil {
		return left, nil
	}
	return 0, err
}

// LeftToday is what remains of the caller's allowance in a door that has daily_minutes.
func (c *Call) LeftToday(m *manifest.Manifest) time.Duration {
	c.board.mu.Lock()
	defer c.board.mu.Unlock()
	left, err := c.board.leftToday(c.who.ID, m)
	_ = c.board.forCaller(err)
	return left
}

// Minutes rounds up, as dropfiles do.
func Minutes(d time.Duration) int { return int((d + time.Minute - 1) / time.Minute) }
