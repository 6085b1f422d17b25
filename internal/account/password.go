package account

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/crypto/argon2"
)

// cost holds Argon2id's parameters.
type cost struct {
	memoryKiB, passes uint32
	lanes             uint8
}

// currentCost is OWASP's recommendation. Each hash records its own cost, so this may rise.
var currentCost = cost{memoryKiB: 19 << 10, passes: 2, lanes: 1}

const (
	costFormat = "m=%d,t=%d,p=%d"
	saltLen    = 16
	sumLen     = 32
)

// Hasher makes and checks password hashes, a bounded number at a time, since
// each takes 19 MiB.
type Hasher struct{ slots chan struct{} }

// NewHasher allows atOnce hashes to run together.
func NewHasher(atOnce int) *Hasher { return &Hasher{make(chan struct{}, atOnce)} }

// CheckPassword says what keeps p from being a new password.
func CheckPassword(p string) error {
	if utf8.RuneCountInString(p) < MinPassword {
		return fmt.Errorf("a password has at least %d characters", MinPassword)
	}
	return CheckText("password", p, MaxPassword)
}

// Hash checks a new password and returns it in the PHC string format.
func (h *Hasher) Hash(ctx context.Context, password string) (string, error) {
	if err := CheckPassword(password); err != nil {
		return "", err
	}
	return h.HashLike(ctx, "", password)
}

// HashLike hashes any text with the salt and cost of model, or with new ones if that is empty.
// Secrets that are hashed alike can be searched at the cost of one hash.
func (h *Hasher) HashLike(ctx context.Context, model, password string) (string, error) {
	c, salt, _, ok := parseHash(model)
	if !ok {
		c, salt = currentCost, make([]byte, saltLen)
		_, _ = rand.Read(salt) // never fails
	}
	sum, err := h.derive(ctx, password, salt, c)
	if err != nil {
		return "", err
	}
	b64 := base64.RawStdEncoding.EncodeToString
	return fmt.Sprintf("$argon2id$v=19$"+costFormat+"$%s$%s", c.memoryKiB, c.passes, c.lanes, b64(salt), b64(sum)), nil
}

// Verify reports whether password is the one behind hash. An empty hash
// matches nothing and takes as long, so timing tells nobody which handles exist.
func (h *Hasher) Verify(ctx context.Context, hash, password string) (bool, error) {
	c, salt, want, ok := parseHash(hash)
	if !ok {
		c, salt = currentCost, make([]byte, saltLen)
	}
	got, err := h.derive(ctx, password, salt, c)
	return err == nil && ok && subtle.ConstantTimeCompare(got, want) == 1, err
}

func (h *Hasher) derive(ctx context.Context, password string, salt []byte, c cost) ([]byte, error) {
	select {
	case h.slots <- struct{}{}:
		defer func() { <-h.slots }()
		return argon2.IDKey([]byte(password), salt, c.passes, c.memoryKiB, c.lanes, sumLen), nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func parseHash(hash string) (c cost, salt, sum []byte, ok bool) {
	parts := strings.Split(hash, "$")
	if len(parts) != 6 || parts[1] != "argon2id" {
		return c, nil, nil, false
	}
	_, costErr := fmt.Sscanf(parts[3], costFormat, &c.memoryKiB, &c.passes, &c.lanes)
	salt, saltErr := base64.RawStdEncoding.DecodeString(parts[4])
	sum, sumErr := base64.RawStdEncoding.DecodeString(parts[5])
	return c, salt, sum, costErr == nil && saltErr == nil && sumErr == nil && c.passes > 0 && c.lanes > 0
}
