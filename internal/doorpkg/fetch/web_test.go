package fetch

import (
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// serve answers each path with its page, or with a redirect if that starts with "->".
func serve(t *testing.T, pages map[string]string) string {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		page, ok := pages[r.URL.Path]
		if strings.HasSuffix(r.URL.Path, ".json") {
			page = strings.Replace(page, "//server/", "//"+r.Host+"/", 1)
		}
		if to, moved := strings.CutPrefix(page, "->"); moved {
			http.Redirect(w, r, to, http.StatusFound)
		} else if ok {
			_, _ = io.WriteString(w, page)
		} else {
			http.NotFound(w, r)
		}
	}))
	t.Cleanup(server.Close)
	return server.URL
}

func TestWeb(t *testing.T) {
	with := strings.NewReplacer
	base := serve(t, map[string]string{
		"/v1/dice.zip":      zipOf(t, sample("")),
		"/v1/manifest.json": "\ufeff// a comment\n" + sampleManifest,
		"/latest":           "->/v1/manifest.json",
		"/v1/newer.json":    with("1.0.0", "1.1.0").Replace(sampleManifest),
		"/v1/other.json":    with(`"dice"`, `"cards"`).Replace(sampleManifest),
		"/v1/none.json":     with(`, "download": "http://server/v1/dice.zip"`, "").Replace(sampleManifest),
		"/v1/file.json":     with("http://server/v1/dice.zip", "git+file://"+t.TempDir()).Replace(sampleManifest),
		"/page":             "<html>",
		"/circle":           "->/circle",
		"/big":              noise(2 << 20),
	})
	for _, path := range []string{"/v1/dice.zip", "/v1/manifest.json", "/latest"} {
		fetches(t, base+path)
	}
	for path, want := range map[string]string{
		"/v1/newer.json": "offers dice 1.1.0, but its download holds dice 1.0.0",
		"/v1/other.json": "offers cards 1.0.0, but its download holds dice 1.0.0",
		"/v1/none.json":  `no "download"`,
		"/v1/file.json":  "may not point to a file",
		"/page":          "neither a zip nor",
		"/circle":        "more than 10 times",
		"/big":           "over the limit",
		"/absent":        "404 Not Found",
	} {
		refuses(t, base+path, Options{MaxBytes: 5000}, want)
	}
}

// mock answers in place of the network.
type mock func(*http.Request) *http.Response

func (m mock) RoundTrip(r *http.Request) (*http.Response, error) {
	resp := m(r)
	resp.Request = r
	return resp, nil
}

func (m mock) get(t *testing.T, source string) error {
	u, err := parse(source)
	must(t, err)
	_, err = get(t.Context(), m, io.Discard, u, Options{MaxBytes: 5000, Progress: io.Discard})
	return err
}

func TestWhereARemoteServerMayRedirect(t *testing.T) {
	for to, allowed := range map[string]bool{
		"https://192.0.2.1/b": true, "https://192.0.2.2/b": true,
		"http://192.0.2.1/b": false, "http://127.0.0.1/b": false, "https://127.0.0.2/b": false, "https://[::1]/b": false,
		"https://[::ffff:127.0.0.1]/b": false, "https://0.0.0.0/b": false, "https://localhost/b": false, "file:///b": false,
	} {
		reached := false
		err := mock(func(r *http.Request) *http.Response {
			if reached = r.URL.Path == "/b"; reached {
				return &http.Response{StatusCode: http.StatusOK, Body: http.NoBody}
			}
			return &http.Response{StatusCode: http.StatusFound, Body: http.NoBody, Header: http.Header{"Location": {to}}}
		}).get(t, "https://192.0.2.1/a")
		if reached != allowed || (err == nil) != allowed {
			t.Errorf("%s: reached %t, %v", to, reached, err)
		}
	}
}

func TestSlowIsNotStalled(t *testing.T) {
	for pause, want := range map[time.Duration]error{stallLimit - time.Second: nil, stallLimit + time.Second: errStalled} {
		synctest.Test(t, func(t *testing.T) {
			err := mock(func(r *http.Request) *http.Response {
				body, w := io.Pipe()
				go func() {
					for range 3 {
						select {
						case <-time.After(pause):
							_, _ = w.Write([]byte("x"))
						case <-r.Context().Done():
						}
					}
					w.CloseWithError(r.Context().Err())
				}()
				return &http.Response{StatusCode: http.StatusOK, Body: body}
			}).get(t, "http://127.0.0.1/p.zip")
			if !errors.Is(err, want) {
				t.Errorf("pauses of %s: %v", pause, err)
			}
		})
	}
}
