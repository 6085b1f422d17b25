package fetch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"net/url"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

var (
	hasScheme = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9+.-]*://`)
	// A ref that git cannot take for an option or a refspec.
	plainRef = regexp.MustCompile(`^\w[\w./+@-]*$`)
	// git's short form for SSH, [USER@]HOST:PATH. One letter before the colon is a drive.
	scpLike = regexp.MustCompile(`^(?:([\w.+-]+)@)?([\w.-]{2,}|\[[0-9A-Fa-f:]+\]):([^:#][^#]*)(?:#(.*))?$`)
)

// parse reads a source. A local path becomes a URL with only an absolute Path.
func parse(source string) (*url.URL, error) {
	switch {
	case source == "":
		return nil, errors.New("the source is empty; name a folder, a zip or a URL")
	case strings.ContainsFunc(source, unicode.IsControl):
		return nil, fmt.Errorf("the source %q holds a control character", source)
	case !hasScheme.MatchString(source) && !scpLike.MatchString(source):
		path, err := filepath.Abs(source)
		return &url.URL{Path: path}, err
	}
	u, err := parseURL(source)
	if err != nil {
		return nil, err
	}
	if err := checkURL(u); err != nil {
		return nil, fmt.Errorf("%s: %w", redacted(u), err)
	}
	return u, nil
}

// parseURL gives the scheme git+ to what only git could mean.
func parseURL(source string) (*url.URL, error) {
	if m := scpLike.FindStringSubmatch(source); m != nil && !hasScheme.MatchString(source) {
		u := &url.URL{Scheme: "git+ssh", Host: m[2], Path: m[3], Fragment: m[4]}
		if m[1] != "" {
			u.User = url.User(m[1])
		}
		return u, nil
	}
	u, err := url.Parse(source)
	if err != nil {
		return nil, err
	}
	switch u.Scheme {
	case "ssh", "file", "git":
		return asGit(u), nil
	case "http", "https":
		if strings.HasSuffix(strings.TrimSuffix(u.Path, "/"), ".git") {
			return asGit(u), nil
		}
	}
	return u, nil
}

func asGit(u *url.URL) *url.URL {
	git := *u
	git.Scheme = "git+" + cmp.Or(u.Scheme, "file")
	return &git
}

// spell writes u so that parse reads it back. No URL can hold the relative path of HOST:PATH.
func spell(u *url.URL) string {
	switch {
	case u.Scheme == "":
		return u.Path
	case u.Path == "" || u.Path[0] == '/':
		return u.String()
	}
	s := u.Host + ":" + u.Path
	if u.User != nil {
		s = u.User.Username() + "@" + s
	}
	if u.Fragment != "" {
		s += "#" + u.Fragment
	}
	return s
}

func redacted(u *url.URL) string {
	if _, has := u.User.Password(); has {
		return u.Redacted()
	}
	return spell(u)
}

func checkURL(u *url.URL) error {
	switch u.Scheme {
	case "https", "git+https", "git+ssh":
	case "http", "git+http":
		if !isLoopback(u.Hostname()) {
			return fmt.Errorf("plain HTTP is for loopback only; use %ss://", u.Scheme)
		}
	case "git+git":
		if !isLoopback(u.Hostname()) {
			return errors.New("git:// is not encrypted, so it is for loopback only; use the repository's https:// or SSH address")
		}
	case "git+file":
		if (u.Host != "" && u.Host != "localhost") || u.Path == "" {
			return errors.New("the path must be absolute, as in git+file:///srv/door")
		}
	default:
		return fmt.Errorf("%s:// is not known; write a path, https://, git+https://, ssh://, file:// or USER@HOST:PATH", u.Scheme)
	}
	switch {
	case !isFile(u) && u.Hostname() == "":
		return errors.New("it names no host")
	case strings.HasPrefix(u.Hostname(), "-") || strings.HasPrefix(u.User.Username(), "-"):
		return errors.New("a host or user name cannot start with -")
	case strings.HasPrefix(u.Path, "-"):
		return errors.New("a path cannot start with -")
	case isGit(u) && u.Fragment != "" && !plainRef.MatchString(u.Fragment):
		return fmt.Errorf("%q is no branch, tag or commit", u.Fragment)
	}
	return nil
}

func isGit(u *url.URL) bool  { return strings.HasPrefix(u.Scheme, "git+") }
func isFile(u *url.URL) bool { return u.Scheme == "" || u.Scheme == "git+file" }

func isLoopback(host string) bool {
	addr, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && addr.IsLoopback()
}

// mayPoint says whether what came from one place may send Lintel to another,
// by a redirect, a download or a dependency.
func mayPoint(ctx context.Context, from, to *url.URL) error {
	switch {
	case isFile(from):
		return nil
	case isFile(to):
		return fmt.Errorf("%s may not point to a file on this machine", from.Host)
	case isLoopback(from.Hostname()) || from.Hostname() == to.Hostname():
		return nil
	case leadsHere(ctx, to.Hostname()):
		return fmt.Errorf("%s may not point to %s, which is this machine", from.Host, to.Host)
	}
	return nil
}

func leadsHere(ctx context.Context, host string) bool {
	// A name that does not resolve fails when it is dialled, or is a proxy's to resolve.
	addrs, _ := net.DefaultResolver.LookupNetIP(ctx, "ip", host)
	return isLoopback(host) || slices.ContainsFunc(addrs, func(a netip.Addr) bool {
		return a.IsLoopback() || a.Unmap().IsUnspecified()
	})
}
