package bench

import (
	"crypto/ed25519"
	"crypto/sha256"
	"database/sql"
	"encoding/pem"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"

	"golang.org/x/crypto/ssh"

	"lintel/internal/account"
	"lintel/internal/files/home"
	"lintel/internal/store"
)

// keys has one Ed25519 key for each caller. OpenSSH knows only the first.
type keys []ssh.Signer

func (b *bench) makeKeys() error {
	var key ed25519.PrivateKey
	for range b.Crowd + b.Floods + 1 {
		_, key, _ = ed25519.GenerateKey(nil) // never fails
		signer, err := ssh.NewSignerFromKey(key)
		if err != nil {
			return err
		}
		b.keys = append(b.keys, signer)
	}
	_, key, _ = ed25519.GenerateKey(nil)
	block, err := ssh.MarshalPrivateKey(key, "")
	if err != nil {
		return err
	}
	return errors.Join(
		os.WriteFile(b.path("host_key"), pem.EncodeToMemory(block), 0o600),
		os.WriteFile(b.path("authorized_keys"), ssh.MarshalAuthorizedKey(b.keys[0].PublicKey()), 0o644),
	)
}

// makeArt draws rows as ANSI artists do: runs of blocks, shades, lines and
// spaces, with a change of colour every 12 cells on average.
func makeArt(size int) []byte {
	const cells = "\xdb\xdb\xdb\xdc\xdf\xb0\xb1\xb2\xc4\xcd  "
	random := rand.New(rand.NewPCG(4, 37))
	var art []byte
	for len(art) < size {
		for col := 0; col < 79; {
			art = fmt.Appendf(art, "\x1b[%d;%dm", random.IntN(2), 30+random.IntN(8))
			for end := min(79, col+1+random.IntN(23)); col < end; col++ {
				art = append(art, cells[random.IntN(len(cells))])
			}
		}
		art = append(art, "\r\n"...)
	}
	return append(art, artEnd...)
}

const artEnd = "The end."

// The limits stay on, so that they are checked, but above all that is asked here of one address.
const benchSettings = `{"limits": {"callers": 9000, "callers_per_address": 9000, "callers_per_user": 9000,
	"connects_per_minute_per_address": 900000, "waiting_connections_per_address": 2048}}`

const doorManifest = `{"id": %[1]q, "slug": %[1]q, "display_name": "Door %[1]s", "description": "One of many.", "category": "Shelf %[2]d",
	"runtime": "external_pty", "command": "/bin/sh", "args": [%[3]q, %[1]q], "working_dir": %[4]q, "timeout_ms": 3600000,
	"idle_timeout_ms": 600000, "visibility": "members", "auth_scope": "site", "output_encoding": "cp437", "screen": %[5]q, "resume_seconds": %[6]d}`

// home makes a board that has stored this much, once for each run of the benchmark.
func (b *bench) home(load Load) (string, error) {
	h := home.Home{Dir: b.path(fmt.Sprint("home-", load.Accounts))}
	h.Doors = filepath.Join(h.Dir, "doors")
	if _, err := os.Stat(h.Dir); err == nil {
		return h.Dir, nil
	}
	errs := []error{h.Create(), os.Mkdir(h.Doors, 0o755), os.WriteFile(h.Settings(), []byte(benchSettings), 0o644)}
	slugs := []string{"hello", "echo", "art", "art-bbs", "flood", "resume"}
	for len(slugs) < load.Manifests {
		slugs = append(slugs, fmt.Sprint("filler-", len(slugs)))
	}
	for i, slug := range slugs {
		screen, resume := "passthrough", 0
		if slug == "resume" {
			screen, resume = "bbs", 1
		}
		if slug == "art-bbs" {
			screen = "bbs"
		}
		text := fmt.Appendf(nil, doorManifest, slug, i%10, b.path("door.sh"), b.dir, screen, resume)
		errs = append(errs, os.WriteFile(filepath.Join(h.Doors, slug+".json"), text, 0o644))
	}
	return h.Dir, errors.Join(append(errs, b.fill(h.Database(), load))...)
}

// fill writes the rows in bulk, since a commit for each would take minutes.
func (b *bench) fill(path string, load Load) error {
	created, err := store.Open(path)
	if err != nil {
		return err
	}
	if err := created.Close(); err != nil {
		return err
	}
	db, err := sql.Open("sqlite", path+"?_pragma=cache_size(-200000)")
	if err != nil {
		return err
	}
	defer db.Close()
	tx, err := db.Begin()
	if err != nil {
		return err
	}
	var errs []error
	exec := func(query string, args ...any) {
		_, err := tx.Exec(query, args...)
		errs = append(errs, err)
	}
	const series = `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ?1) `
	accounts, monthAgo := max(load.Accounts, len(b.keys)), time.Now().AddDate(0, -1, 0).UnixMilli()
	exec(series+`INSERT INTO accounts (handle, handle_key, role, status, created_at, last_call_at)
		SELECT 'caller' || i, 'caller' || i, iif(i = ?1, 'sysop', 'user'), 'active', ?2, ?2 + i FROM n`, accounts, monthAgo)
	exec(`INSERT INTO keys SELECT 'SHA256:' || hex(randomblob(21)), id, '', '' FROM accounts`)
	exec(`UPDATE accounts SET password_hash = ? WHERE id <= ?`, cheapHash(), len(b.keys))
	for i, signer := range b.keys {
		key := account.NewKey(signer.PublicKey(), "")
		exec(`INSERT INTO keys VALUES (?, ?, ?, '')`, key.Fingerprint, i+1, key.Public)
		token := sha256.Sum256([]byte(browserToken(i)))
		exec(`INSERT INTO browsers VALUES (?, ?, 0)`, token[:], i+1)
	}
	exec(`INSERT INTO partners VALUES (1, 'BENCH', '', '[]', '["127.0.0.1/32"]', '[]', 0, 0, 0)`)
	exec(series+`INSERT INTO runs (session_id, door_id, slug, user_id, handle, runtime, node, started_at, ended_at, width, height, env, exit_status, outcome, detail, warning)
		SELECT hex(randomblob(13)), 'hello', 'hello', 1 + i % ?2, 'caller' || (1 + i % ?2), 'external_pty', 1, ?3 + i, ?3 + i + 60000, 80, 24, '{}', 0, 'exited', '', '' FROM n`,
		load.Records, accounts, monthAgo)
	return errors.Join(append(errs, tx.Commit())...)
}
