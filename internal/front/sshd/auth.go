package sshd

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"charm.land/ssh"
	gossh "golang.org/x/crypto/ssh"

	"lintel/internal/account"
)

// identity is what a credential proves. It travels in the Permissions that the
// library keeps only for the credential that completed authentication: the
// public-key callback also runs for keys that a client merely asks about.
type identity struct {
	accountID int64        // 0 for a guest
	key       *account.Key // proven by a new caller, and nobody's yet
	partner   *proof
}

type identityKey struct{}

func (id identity) grant() (*gossh.Permissions, error) {
	return &gossh.Permissions{ExtraData: map[any]any{identityKey{}: id}}, nil
}

func identityOf(conn *gossh.ServerConn) identity {
	id, _ := conn.Permissions.ExtraData[identityKey{}].(identity)
	return id
}

// maxAuthTries leaves room for an agent full of keys before the welcome screen.
const maxAuthTries = 50

// maxPasswords is far lower, since each costs a hash, and dbclient repeats a
// wrong saved password for as long as it is allowed to.
const maxPasswords = 6

func isNew(conn gossh.ConnMetadata) bool { return strings.EqualFold(conn.User(), "new") }

// isStranger reports whether any credential leads to the welcome screen. A
// BBS terminal asks for a password again and again before it tries the way
// that needs none, and it has one key at most, so nothing is lost by taking its first offer.
func (s *Server) isStranger(conn gossh.ConnMetadata) bool {
	return isNew(conn) || clientIs(conn, bbsTerminals...) && s.board.Members().IsNoHandle(conn.User())
}

// config makes the settings and callbacks of one connection.
func (s *Server) config(ctx ssh.Context) *gossh.ServerConfig {
	l, passwords := linkOf(ctx), 0
	// partner is the one whose tag is the user name, or else the zero value, which nothing proves.
	partner := func(conn gossh.ConnMetadata) account.Partner {
		p, _ := s.board.Members().Partner(conn.User(), l.From())
		return p
	}
	config := &gossh.ServerConfig{
		MaxAuthTries: maxAuthTries,
		PublicKeyCallback: func(conn gossh.ConnMetadata, pub gossh.PublicKey) (*gossh.Permissions, error) {
			p := partner(conn)
			if byKey := (&proof{id: p.ID, fingerprint: gossh.FingerprintSHA256(pub)}); byKey.holdsFor(p) {
				return identity{partner: byKey}.grant()
			}
			return s.byKey(conn, pub, p)
		},
		PreAuthConnCallback: func(gossh.ServerPreAuthConn) { l.HandshakeDone() },
		PasswordCallback: func(conn gossh.ConnMetadata, password []byte) (*gossh.Permissions, error) {
			p := partner(conn)
			if p.SecretHash == "" && s.isStranger(conn) {
				return identity{}.grant()
			}
			passwords++
			id, err := s.byPassword(l, conn.User(), string(password), p)
			if err != nil {
				if passwords >= maxPasswords {
					l.Close()
				}
				return nil, err
			}
			return id.grant()
		},
		KeyboardInteractiveCallback: func(conn gossh.ConnMetadata, ask gossh.KeyboardInteractiveChallenge) (*gossh.Permissions, error) {
			if passwords == 0 && (holdsPasswordBack(conn) && s.board.Members().HasPassword(conn.User()) || partner(conn).SecretHash != "") {
				return nil, errors.New("try the password first")
			}
			// Some clients take success without any round of questions for a protocol error.
			if _, err := ask("", "", nil, nil); err != nil {
				return nil, err
			}
			return identity{}.grant()
		},
	}
	if s.board.Settings().LegacyCiphers {
		config.Ciphers = append(gossh.SupportedAlgorithms().Ciphers, gossh.InsecureCipherAES128CBC, gossh.InsecureCipherTripleDESCBC)
	}
	return config
}

// byPassword tries the partner that the user name is the tag of, and then the account that it is the handle of.
func (s *Server) byPassword(l *link, user, password string, named account.Partner) (identity, error) {
	members := s.board.Members()
	if named.SecretHash != "" {
		err := members.CheckSecret(l.Context(), l.From(), named, password)
		if err == nil || !members.HasPassword(user) {
			return identity{partner: &proof{id: named.ID, secretHash: named.SecretHash}}, err
		}
	}
	a, err := members.CheckPassword(l.Context(), l.From(), user, password)
	return identity{accountID: a.ID}, err
}

func (s *Server) byKey(conn gossh.ConnMetadata, pub gossh.PublicKey, named account.Partner) (*gossh.Permissions, error) {
	owner, err := s.board.Members().KeyOwner(gossh.FingerprintSHA256(pub))
	_, certificate := pub.(*gossh.Certificate)
	switch {
	case errors.Is(err, account.ErrNotFound) && !certificate && named.ID == 0 && s.isStranger(conn):
		key := account.NewKey(pub, "")
		return identity{key: &key}.grant()
	case isNew(conn):
		return identity{}.grant()
	case err != nil:
		return nil, err
	}
	return identity{accountID: owner}.grant()
}

// holdsPasswordBack knows the clients that can be given a password beforehand
// but try keyboard-interactive first, which would let them in as guests.
func holdsPasswordBack(conn gossh.ConnMetadata) bool {
	return clientIs(conn, "putty", "dropbear", "libssh") || clientIs(conn, bbsTerminals...)
}

// bbsTerminals are as they name themselves. Older ones go by their SSH library's name.
var bbsTerminals = []string{"syncterm", "netrunner", "cryptlib"}

func clientIs(conn gossh.ConnMetadata, names ...string) bool {
	version := bytes.ToLower(conn.ClientVersion())
	return slices.ContainsFunc(names, func(name string) bool { return bytes.Contains(version, []byte(name)) })
}
