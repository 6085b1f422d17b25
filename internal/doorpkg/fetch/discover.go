package fetch

import (
	"context"
	"net/http"
	"net/url"
	"strings"
)

// discover asks git's first question of an HTTP address. It gives the address at
// which redirects ended, and whether a repository answered there. Without a
// redirect, the address is u itself. Its only error is a redirect that is refused.
func discover(ctx context.Context, u *url.URL) (at *url.URL, isRepository bool, err error) {
	const refs = "/info/refs"
	ctx, cancel := context.WithTimeout(ctx, stallLimit)
	defer cancel()
	ask := u.JoinPath(refs)
	ask.Scheme, ask.RawQuery = strings.TrimPrefix(u.Scheme, "git+"), "service=git-upload-pack"
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, ask.String(), nil)
	if err != nil {
		return u, false, nil
	}
	req.Header.Set("User-Agent", "git/lintel") // some servers know git only by this
	var refusal error
	client := http.Client{
		Transport: &http.Transport{Proxy: http.ProxyFromEnvironment, DisableKeepAlives: true},
		CheckRedirect: func(req *http.Request, via []*http.Request) error {
			refusal = checkRedirect(req, via)
			return refusal
		},
	}
	resp, err := client.Do(req)
	if err != nil {
		return u, false, refusal
	}
	defer resp.Body.Close()
	end := resp.Request.URL
	path, found := strings.CutSuffix(end.Path, refs)
	if !found {
		return u, false, nil // such as a page for logging in
	}
	isRepository = resp.Header.Get("Content-Type") == "application/x-git-upload-pack-advertisement"
	if resp.Request.Response == nil {
		return u, isRepository, nil
	}
	at = asGit(&url.URL{Scheme: end.Scheme, Host: end.Host, Path: path, Fragment: u.Fragment})
	if end.Scheme == ask.Scheme && end.Host == ask.Host { // a password goes to no other server
		at.User = u.User
	}
	return at, isRepository, nil
}
