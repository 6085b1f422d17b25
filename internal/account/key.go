package account

import (
	"bytes"
	"strings"

	"golang.org/x/crypto/ssh"

	"lintel/internal/config/plaintext"
)

// Key is an SSH public key.
type Key struct {
	Fingerprint string `json:"fingerprint"` // SHA256:…, as ssh-keygen -l prints it
	Public      string `json:"public_key"`  // the type and base64 of an authorized_keys line
	Comment     string `json:"comment"`
}

// NewKey describes pub.
func NewKey(pub ssh.PublicKey, comment string) Key {
	text := []rune(strings.Map(func(r rune) rune {
		if plaintext.IsText(r) {
			return r
		}
		return -1
	}, comment))
	return Key{
		Fingerprint: ssh.FingerprintSHA256(pub),
		Public:      string(bytes.TrimSpace(ssh.MarshalAuthorizedKey(pub))),
		Comment:     string(text[:min(len(text), 60)]),
	}
}
