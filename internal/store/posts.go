package store

import (
	"database/sql"
	"errors"
	"time"
)

// Kind is a kind of post.
type Kind string

// The kinds.
const (
	Wall    Kind = "wall"
	Message Kind = "message" // to one account
	News    Kind = "news"
	Note    Kind = "note"    // to the staff
	Request Kind = "request" // for a new password, left by whoever says that they are its writer
)

// Post is something that a person has written.
type Post struct {
	ID     int64     `json:"id"`
	Kind   Kind      `json:"kind"`
	From   string    `json:"from"` // empty for the shell
	Text   string    `json:"text"`
	At     time.Time `json:"at"`
	Unread bool      `json:"unread,omitempty"`

	FromID, ToID int64 `json:"-"`
}

// Quota bounds a kind of post.
type Quota struct {
	Posts int // that one account may write within Per; 0 for any number
	Per   time.Duration
	Kept  int // the newest, for each reader
}

// The refusals of AddPost.
var (
	ErrTooOften = errors.New("too many posts")
	ErrUnread   = errors.New("too many unread messages")
)

// maxUnread keeps one writer from pushing others' messages out of a reader's box.
const maxUnread = 10

// AddPost stores a post, and drops those that it leaves beyond the quota.
func (s *Store) AddPost(p Post, q Quota) error {
	return s.transact(func(tx *sql.Tx) error {
		var lately, unread int
		err := tx.QueryRow(`SELECT count(*) FILTER (WHERE at > ?3), count(*) FILTER (WHERE to_id = ?4 AND to_id != 0 AND NOT seen)
			FROM posts WHERE from_id = ?1 AND kind = ?2`, p.FromID, p.Kind, toMillis(time.Now().Add(-q.Per)), p.ToID).Scan(&lately, &unread)
		switch {
		case err != nil:
			return err
		case q.Posts > 0 && lately >= q.Posts:
			return ErrTooOften
		case unread >= maxUnread:
			return ErrUnread
		}
		if _, err = tx.Exec(`INSERT INTO posts (kind, from_id, to_id, text, at) VALUES (?, ?, ?, ?, ?)`,
			p.Kind, p.FromID, p.ToID, p.Text, toMillis(time.Now())); err == nil {
			_, err = tx.Exec(`DELETE FROM posts WHERE id IN (SELECT id FROM posts WHERE kind = ? AND to_id = ? ORDER BY id DESC LIMIT -1 OFFSET ?)`,
				p.Kind, p.ToID, q.Kept)
		}
		return err
	})
}

// Posts lists the newest n of a kind, newest first. readerID is 0 for all but messages.
func (s *Store) Posts(kind Kind, readerID int64, n int) ([]Post, error) {
	return list(s, func(r row) (p Post, err error) {
		var at int64
		err = r.Scan(&p.ID, &p.FromID, &p.From, &p.Text, &at, &p.Unread)
		p.Kind, p.ToID, p.At = kind, readerID, fromMillis(at)
		return p, err
	}, `SELECT posts.id, from_id, coalesce(handle, ''), text, at, to_id != 0 AND NOT seen FROM posts
		LEFT JOIN accounts ON accounts.id = from_id WHERE kind = ? AND to_id = ? ORDER BY posts.id DESC LIMIT ?`, kind, readerID, n)
}

// DeletePost reports whether there was such a post.
func (s *Store) DeletePost(kind Kind, readerID, id int64) (bool, error) {
	result, err := s.exec(s.safe, `DELETE FROM posts WHERE kind = ? AND to_id = ? AND id = ?`, kind, readerID, id)
	if err != nil {
		return false, err
	}
	n, err := result.RowsAffected()
	return n > 0, err
}

// MarkSeen notes that an account has been shown its messages, or the news, up to a post.
func (s *Store) MarkSeen(kind Kind, readerID, upTo int64) error {
	query := `UPDATE posts SET seen = 1 WHERE kind = 'message' AND to_id = ?1 AND id <= ?2 AND NOT seen`
	if kind == News {
		query = `UPDATE accounts SET news_seen = max(news_seen, ?2) WHERE id = ?1`
	}
	_, err := s.exec(s.quick, query, readerID, upTo)
	return err
}

// PrunePosts removes the posts and results from before a time. News stays until the sysop removes it.
func (s *Store) PrunePosts(before time.Time) error {
	// A write that changes nothing would still wait its turn, and this runs often.
	const old = `FROM posts WHERE id IN (SELECT id FROM posts WHERE kind != 'news' ORDER BY id LIMIT 1000) AND at < ?1`
	n, err := one(s, scanInt, `SELECT (SELECT count(*) `+old+`) + (SELECT count(*) FROM results WHERE at < ?1)`, toMillis(before))
	if n > 0 {
		_, postsErr := s.exec(s.quick, `DELETE `+old, toMillis(before))
		_, err = s.exec(s.quick, `DELETE FROM results WHERE at < ?`, toMillis(before))
		err = errors.Join(postsErr, err)
	}
	return err
}

// Ignored is an account that another ignores.
type Ignored struct {
	ID     int64
	Handle string
}

// Ignores lists those whom an account ignores.
func (s *Store) Ignores(accountID int64) ([]Ignored, error) {
	return list(s, func(r row) (i Ignored, err error) {
		err = r.Scan(&i.ID, &i.Handle)
		return i, err
	}, `SELECT id, handle FROM ignores JOIN accounts ON id = ignored_id WHERE account_id = ? ORDER BY handle_key`, accountID)
}

// SetIgnored starts or stops one account's ignoring of another.
func (s *Store) SetIgnored(accountID, ignoredID int64, ignored bool) error {
	query := `DELETE FROM ignores WHERE account_id = ? AND ignored_id = ?`
	if ignored {
		query = `INSERT OR IGNORE INTO ignores VALUES (?, ?)`
	}
	_, err := s.exec(s.safe, query, accountID, ignoredID)
	return err
}

// Inbox counts what waits for the staff.
type Inbox struct{ Registrations, Requests, Notes int }

// Inbox counts what waits for the staff.
func (s *Store) Inbox() (Inbox, error) {
	return one(s, func(r row) (i Inbox, err error) {
		err = r.Scan(&i.Registrations, &i.Requests, &i.Notes)
		return i, err
	}, `SELECT (SELECT count(*) FROM accounts WHERE status = 'pending' AND NOT removed),
		(SELECT count(*) FROM posts WHERE kind = 'request'), (SELECT count(*) FROM posts WHERE kind = 'note')`)
}

// LobbyRevision changes whenever any process changes the wall, the news, the results or the inbox.
func (s *Store) LobbyRevision() (int64, error) {
	return one(s, scanInt, `SELECT n FROM lobby_revision`)
}
