package store

import (
	"encoding/json"
	"time"

	"lintel/internal/audit"
)

const runColumns = `session_id, door_id, slug, user_id, handle, runtime, node, started_at, ended_at,
	width, height, env, exit_status, outcome, detail, warning`

func scanRun(r row) (a audit.Record, err error) {
	var started, ended int64
	var env []byte
	err = r.Scan(&a.ID, &a.SessionID, &a.DoorID, &a.Slug, &a.UserID, &a.Handle, &a.Runtime, &a.Node, &started, &ended,
		&a.Width, &a.Height, &env, &a.ExitStatus, &a.Outcome, &a.Detail, &a.Warning)
	if err != nil {
		return a, err
	}
	a.StartedAt, a.EndedAt = fromMillis(started), fromMillis(ended)
	err = json.Unmarshal(env, &a.Env)
	return a, err
}

// AddRun stores a record and gives it its number.
func (s *Store) AddRun(r *audit.Record) error {
	env := []byte("{}")
	if len(r.Env) > 0 {
		env, _ = json.Marshal(r.Env) // strings always encode
	}
	result, err := s.exec(s.quick, `INSERT INTO runs (`+runColumns+`) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
		r.SessionID, r.DoorID, r.Slug, r.UserID, r.Handle, r.Runtime, r.Node, toMillis(r.StartedAt), toMillis(r.EndedAt),
		r.Width, r.Height, string(env), r.ExitStatus, r.Outcome, r.Detail, r.Warning)
	if err != nil {
		return err
	}
	s.runWrites.Add(1)
	r.ID, err = result.LastInsertId()
	return err
}

// EndRun stores how a run ended.
func (s *Store) EndRun(r audit.Record) error {
	_, err := s.exec(s.quick, `UPDATE runs SET ended_at = ?, exit_status = ?, outcome = ?, detail = ?, warning = ? WHERE id = ?`,
		toMillis(r.EndedAt), r.ExitStatus, r.Outcome, r.Detail, r.Warning, r.ID)
	s.runWrites.Add(1)
	return err
}

// runsPage is how many records Runs reads at once. No read stays open while
// visit waits, as on a pager, since the journal could only grow meanwhile.
const runsPage = 1000

// Runs hands the records that f picks to visit, oldest first.
func (s *Store) Runs(f audit.Filter, visit func(audit.Record) error) error {
	const picked = ` FROM runs WHERE (?1 = '' OR slug = ?1 COLLATE NOCASE) AND (?2 = '' OR handle = ?2 COLLATE NOCASE)
		AND (outcome = ?3 OR ?3 = '' AND outcome != 'running') AND started_at >= ?4 AND id <= ?5
		AND (?6 = '' OR instr(lower(concat_ws(' ', slug, handle, outcome, detail, warning)), lower(?6)) > 0) `
	newest, err := one(s, scanInt, `SELECT coalesce(max(id), 0) FROM runs`)
	args := []any{f.Slug, f.Handle, f.Outcome, toMillis(f.Since), newest, f.Text}
	var from int64
	if f.Last > 0 && err == nil {
		from, err = one(s, scanInt, `SELECT coalesce(min(id), ?5 + 1) FROM (SELECT id`+picked+`ORDER BY id DESC LIMIT ?7)`, append(args, f.Last)...)
	}
	if err != nil {
		return err
	}
	for {
		page, err := list(s, scanRun, `SELECT id, `+runColumns+picked+`AND id >= ?7 ORDER BY id LIMIT ?8`, append(args, from, runsPage)...)
		for _, r := range page {
			if err := visit(r); err != nil {
				return err
			}
			from = r.ID + 1
		}
		if err != nil || len(page) < runsPage {
			return err
		}
	}
}

// TimeUsed adds up how much of an account's ended runs in a door lay after since.
func (s *Store) TimeUsed(accountID int64, doorID string, since time.Time) (time.Duration, error) {
	late, ids := s.waiting.timeUsed(accountID, doorID, since)
	// No run that counts against a daily allowance need have begun over a day before.
	ms, err := one(s, scanInt, `SELECT coalesce(sum(ended_at - max(started_at, ?3)), 0) FROM runs
		WHERE user_id = ?1 AND door_id = ?2 AND started_at > ?3 - 86400000 AND ended_at > ?3
		AND id NOT IN (SELECT value FROM json_each(?4))`, accountID, doorID, toMillis(since), listJSON(ids))
	return late + time.Duration(ms)*time.Millisecond, err
}

// DoorsPlayed lists the ids of the doors that an account has been to, the latest first.
func (s *Store) DoorsPlayed(accountID int64) ([]string, error) {
	return list(s, func(r row) (id string, err error) {
		err = r.Scan(&id)
		return id, err
	}, `SELECT door_id FROM runs WHERE user_id = ? AND outcome NOT IN ('denied', 'failed_to_start') GROUP BY door_id ORDER BY max(started_at) DESC`, accountID)
}
