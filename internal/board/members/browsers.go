package members

import (
	"crypto/rand"
	"crypto/sha256"

	"lintel/internal/account"
)

// Only a token's hash is stored, so a copy of the database logs nobody in.
func tokenHash(token string) []byte {
	sum := sha256.Sum256([]byte(token))
	return sum[:]
}

// Remember gives the token by which a browser stays logged in to an account that it has just proven.
func (r *Registry) Remember(a account.Account) (string, error) {
	token := rand.Text()
	return token, r.base.ForCaller(r.base.Store.AddBrowser(tokenHash(token), a))
}

// Recall gives the number of the account that a token is logged in to, or 0.
func (r *Registry) Recall(token string) (int64, error) {
	id, err := r.base.Store.BrowserAccount(tokenHash(token))
	return id, r.base.ForCaller(err)
}

// Forget logs a token out.
func (r *Registry) Forget(token string) error {
	if id, err := r.Recall(token); id == 0 { // a stranger's request writes nothing
		return err
	}
	return r.base.ForCaller(r.base.Store.RemoveBrowser(tokenHash(token)))
}
