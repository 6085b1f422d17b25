package fetch

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path"
	"time"

	"lintel/internal/config/version"
	"lintel/internal/files/unpack"
	"lintel/internal/terminal/progress"
)

// web fetches a zip, or a manifest and then its download. The content says
// which it is, since a URL need not.
func web(ctx context.Context, dir string, u *url.URL, o Options) error {
	file, from, err := download(ctx, u, o)
	if err != nil {
		return err
	}
	defer discard(file)
	magic := make([]byte, 2)
	if _, err := file.ReadAt(magic, 0); err == nil && bytes.Equal(magic, []byte("PK")) {
		return unzip(dir, file.Name(), o)
	}
	if err := unpack.RefuseOtherArchive(file.Name()); err != nil {
		return err
	}
	return release(ctx, dir, file, from, o)
}

func webZip(ctx context.Context, dir string, u *url.URL, o Options) error {
	file, _, err := download(ctx, u, o)
	if err != nil {
		return err
	}
	defer discard(file)
	return unzip(dir, file.Name(), o)
}

func discard(file *os.File) {
	_ = file.Close()
	_ = os.Remove(file.Name())
}

// download saves u in a temporary file. from is where redirects ended.
func download(ctx context.Context, u *url.URL, o Options) (file *os.File, from *url.URL, err error) {
	if file, err = os.CreateTemp("", "lintel-download-"); err != nil {
		return nil, nil, err
	}
	transport := &http.Transport{Proxy: http.ProxyFromEnvironment, ForceAttemptHTTP2: true}
	defer transport.CloseIdleConnections()
	if from, err = get(ctx, transport, file, u, o); err != nil {
		discard(file)
		return nil, nil, err
	}
	return file, from, nil
}

func get(ctx context.Context, transport http.RoundTripper, w io.Writer, u *url.URL, o Options) (from *url.URL, err error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	stall := time.AfterFunc(stallLimit, func() { cancel(errStalled) })
	defer stall.Stop()
	defer func() {
		var wrapped *url.Error // repeats the URL
		if err != nil && ctx.Err() != nil {
			err = context.Cause(ctx)
		} else if errors.As(err, &wrapped) {
			err = wrapped.Err
		}
	}()
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, u.String(), nil)
	if err != nil {
		return nil, err
	}
	req.Header.Set("User-Agent", "lintel/"+version.Number)
	resp, err := (&http.Client{Transport: transport, CheckRedirect: checkRedirect}).Do(req)
	if err != nil {
		return nil, err
	}
	defer resp.Body.Close()
	switch {
	case resp.StatusCode != http.StatusOK:
		return nil, fmt.Errorf("the server answered %d %s; check the URL", resp.StatusCode, http.StatusText(resp.StatusCode))
	case resp.ContentLength > o.maxTransfer():
		return nil, tooBig(o)
	}
	meter := progress.Start(o.Progress, "downloading "+path.Base("/"+u.EscapedPath()), resp.ContentLength)
	defer meter.Stop()
	n, err := io.Copy(io.MultiWriter(w, meter, watchdog{stall}), io.LimitReader(resp.Body, o.maxTransfer()+1))
	switch {
	case err != nil:
		return nil, fmt.Errorf("the download broke off (%w); try again", err)
	case n > o.maxTransfer():
		return nil, tooBig(o)
	}
	return resp.Request.URL, nil
}

func tooBig(o Options) error {
	return fmt.Errorf("the download is %w of %s", unpack.ErrLimit, progress.Size(o.MaxBytes))
}

// watchdog puts off its timer whenever bytes come.
type watchdog struct{ timer *time.Timer }

func (w watchdog) Write(p []byte) (int, error) {
	w.timer.Reset(stallLimit)
	return len(p), nil
}

func checkRedirect(req *http.Request, via []*http.Request) error {
	const maxRedirects = 10
	if len(via) > maxRedirects {
		return fmt.Errorf("it redirects more than %d times", maxRedirects)
	}
	err := checkURL(req.URL)
	if err == nil {
		err = mayPoint(req.Context(), via[len(via)-1].URL, req.URL)
	}
	if err != nil {
		return fmt.Errorf("it redirects to %s: %w", req.URL.Redacted(), err)
	}
	return nil
}
