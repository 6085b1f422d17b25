package web

import (
	"crypto/rand"
	"io"
	"net/http"
	"sync"
	"time"
)

const (
	cookieName = "lintel"
	cookieLife = 400 * 24 * time.Hour // the longest that browsers allow
	ticketLife = time.Minute
)

func tokenOf(r *http.Request) string {
	if cookie, err := r.Cookie(cookieName); err == nil {
		return cookie.Value
	}
	return ""
}

// setToken removes the cookie if token is empty.
func setToken(w http.ResponseWriter, r *http.Request, token string) {
	cookie := &http.Cookie{Name: cookieName, Value: token, Path: "/", MaxAge: -1, HttpOnly: true, Secure: secure(r), SameSite: http.SameSiteLaxMode}
	if token != "" {
		cookie.MaxAge = int(cookieLife.Seconds())
	}
	http.SetCookie(w, cookie)
}

// tickets carry a log-in from the terminal to a cookie, which a WebSocket cannot
// set. The page trades one for the cookie at once, and so never sees the token.
type tickets struct {
	mu     sync.Mutex
	tokens map[string]string
}

func (t *tickets) issue(token string) string {
	ticket := rand.Text()
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.tokens == nil {
		t.tokens = map[string]string{}
	}
	t.tokens[ticket] = token
	time.AfterFunc(ticketLife, func() { t.redeem(ticket) })
	return ticket
}

func (t *tickets) redeem(ticket string) (token string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	token = t.tokens[ticket]
	delete(t.tokens, ticket)
	return token
}

func (s *Server) logIn(w http.ResponseWriter, r *http.Request) {
	const longest = 64
	ticket, _ := io.ReadAll(io.LimitReader(r.Body, longest)) // part of one is no ticket
	token := s.tickets.redeem(string(ticket))
	if token == "" {
		http.Error(w, "that ticket is used or too old", http.StatusForbidden)
		return
	}
	setToken(w, r, token)
	w.WriteHeader(http.StatusNoContent)
}

func (s *Server) logOut(w http.ResponseWriter, r *http.Request) {
	if err := s.front.Board.Members().Forget(tokenOf(r)); err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	setToken(w, r, "")
	w.WriteHeader(http.StatusNoContent)
}
