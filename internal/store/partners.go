package store

import (
	"database/sql"
	"encoding/json"
	"errors"
	"time"

	"lintel/internal/account"
)

const selectPartners = `SELECT id, tag, secret_hash, keys, ranges, doors, max_callers, created_at FROM partners WHERE NOT removed ORDER BY tag`

func scanPartner(r row) (p account.Partner, err error) {
	var keys, ranges, doors []byte
	var created int64
	if err := r.Scan(&p.ID, &p.Tag, &p.SecretHash, &keys, &ranges, &doors, &p.MaxCallers, &created); err != nil {
		return p, err
	}
	p.Created = fromMillis(created)
	return p, errors.Join(json.Unmarshal(keys, &p.Keys), json.Unmarshal(ranges, &p.From), json.Unmarshal(doors, &p.Doors))
}

// Partners lists the partners, by tag.
func (s *Store) Partners() ([]account.Partner, error) { return list(s, scanPartner, selectPartners) }

func listJSON[T any](items []T) string {
	text, _ := json.Marshal(append([]T{}, items...)) // these lists hold only text and numbers
	return string(text)
}

// SavePartner stores the partner that decide makes of the current ones: a new
// one if its ID is 0, and otherwise a change, which holds at once for its callers.
func (s *Store) SavePartner(decide func([]account.Partner) (account.Partner, error)) (p account.Partner, err error) {
	err = s.transact(func(tx *sql.Tx) error {
		rows, err := tx.Query(selectPartners)
		if err != nil {
			return err
		}
		defer rows.Close()
		var all []account.Partner
		for rows.Next() {
			if p, err = scanPartner(rows); err != nil {
				return err
			}
			all = append(all, p)
		}
		if err := rows.Err(); err != nil {
			return err
		}
		if p, err = decide(all); err != nil {
			return err
		}
		err = tx.QueryRow(`INSERT INTO partners (id, tag, secret_hash, keys, ranges, doors, max_callers, created_at)
			VALUES (nullif(?1, 0), ?2, ?3, ?4, ?5, ?6, ?7, ?8)
			ON CONFLICT (id) DO UPDATE SET secret_hash = ?3, keys = ?4, ranges = ?5, doors = ?6, max_callers = ?7 RETURNING id`,
			p.ID, p.Tag, p.SecretHash, listJSON(p.Keys), listJSON(p.From), listJSON(p.Doors), p.MaxCallers, toMillis(time.Now())).Scan(&p.ID)
		if err == nil { // this raises their revisions
			_, err = tx.Exec(`UPDATE accounts SET boards = boards WHERE partner_id = ? AND partner_id != 0 AND NOT removed`, p.ID)
		}
		return err
	})
	return p, err
}

// RemovePartner removes a partner and its callers' accounts, and says how many those were.
func (s *Store) RemovePartner(id int64) (accounts int64, err error) {
	err = s.transact(func(tx *sql.Tx) error {
		result, err := tx.Exec(`UPDATE accounts SET removed = 1 WHERE partner_id = ? AND partner_id != 0 AND NOT removed`, id)
		if err != nil {
			return err
		}
		accounts, _ = result.RowsAffected() // SQLite always knows
		_, err = tx.Exec(`UPDATE partners SET removed = 1, secret_hash = '', keys = '[]' WHERE id = ?`, id)
		return err
	})
	return accounts, err
}

const partnersCaller = selectAccount + `AND partner_id = ? AND partner_id != 0 AND partner_name = ?`

// PartnersCaller finds the account of the caller whom a partner knows by this name.
func (s *Store) PartnersCaller(p account.Partner, name string) (account.Account, error) {
	return one(s, scanAccount, partnersCaller, p.ID, p.CallerKey(name))
}

// CreatePartnersCaller makes that account, with the first of the partner's handles for the name that is free.
func (s *Store) CreatePartnersCaller(p account.Partner, name string) (a account.Account, err error) {
	err = s.transact(func(tx *sql.Tx) error {
		for n := 1; ; n++ {
			// Another call may have made it meanwhile.
			if a, err = scanAccount(tx.QueryRow(partnersCaller, p.ID, p.CallerKey(name))); !errors.Is(err, account.ErrNotFound) {
				return err
			}
			var present bool
			if err := tx.QueryRow(`SELECT count(*) FROM partners WHERE id = ? AND NOT removed`, p.ID).Scan(&present); err != nil || !present {
				return errors.Join(err, account.ErrNotFound)
			}
			handle := p.Handle(name, n)
			if _, err := tx.Exec(`INSERT INTO accounts (handle, handle_key, role, status, location, created_at, partner_id, partner_name)
				SELECT ?1, ?2, 'user', 'active', ?3, ?4, ?5, ?6 WHERE NOT EXISTS (SELECT 1 FROM accounts WHERE handle_key = ?2)`,
				handle, account.HandleKey(handle), "via "+p.Tag, toMillis(time.Now()), p.ID, p.CallerKey(name)); err != nil {
				return err
			}
		}
	})
	return a, err
}
