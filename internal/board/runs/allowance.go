package runs

import (
	"time"

	"lintel/internal/board/base"
	"lintel/internal/config/manifest"
)

// limitFor gives how long an account may play a door now, or says why not at all.
func (t *Table) limitFor(accountID int64, m *manifest.Manifest) (time.Duration, error) {
	playing, _ := t.inProgress(accountID, m.ID)
	if m.MaxPerUser > 0 && playing >= m.MaxPerUser {
		return 0, ErrPerUser
	}
	if m.DailyMinutes == 0 {
		return m.Timeout.Duration(), nil
	}
	switch left, err := t.LeftToday(accountID, m); {
	case err != nil:
		return 0, err
	case left == 0 && playing > 0:
		return 0, ErrPerUser
	case left == 0:
		return 0, ErrSpent
	default:
		return min(left, m.Timeout.Duration()), nil
	}
}

// LeftToday is what remains of an account's daily_minutes in a door. The day
// turns at the server's midnight. A run in progress counts in full, so that
// two at once cannot spend the same minutes.
func (t *Table) LeftToday(accountID int64, m *manifest.Manifest) (time.Duration, error) {
	// A run is stored before it leaves, so in this order one that ends meanwhile is never missed.
	_, granted := t.inProgress(accountID, m.ID)
	used, err := t.base.Store.TimeUsed(accountID, m.ID, base.Midnight())
	if left := time.Duration(m.DailyMinutes)*time.Minute - used - granted; left >= time.Second && err == nil {
		return left, nil
	}
	return 0, err
}

func (t *Table) inProgress(accountID int64, doorID string) (n int, granted time.Duration) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, r := range t.byDoor[doorID] {
		if r.Account.ID == accountID {
			n, granted = n+1, granted+r.Limit
		}
	}
	return n, granted
}

// Minutes rounds up, as dropfiles do.
func Minutes(d time.Duration) int { return int((d + time.Minute - 1) / time.Minute) }
