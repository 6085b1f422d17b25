package web

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"embed"
	"fmt"
	"html/template"
	"io/fs"
	"net/http"
	"path"
	"strings"
	"sync"
	"time"
)

//go:embed page
var embedded embed.FS

var index = sync.OnceValue(func() *template.Template { return template.Must(template.ParseFS(embedded, "page/index.html")) })

// page is the same for every door, so it tells a stranger of none.
func (s *Server) page(w http.ResponseWriter, r *http.Request) {
	if token := tokenOf(r); token != "" {
		setToken(w, r, token) // a browser keeps a cookie for little over a year
	}
	w.Header().Set("Cache-Control", "no-store")
	_ = index().Execute(w, s.front.Board.Settings().Name) // it fails only if the browser has gone
}

// file is one of the page's, ready to send.
type file struct {
	plain, packed []byte
	tag           string
}

var types = map[string]string{
	".js": "text/javascript; charset=utf-8", ".css": "text/css; charset=utf-8", ".txt": "text/plain; charset=utf-8",
	".svg": "image/svg+xml", ".woff2": "font/woff2",
}

var files = sync.OnceValue(func() map[string]file {
	all := map[string]file{}
	// Nothing can fail in reading the binary's own files, or in packing them in memory.
	_ = fs.WalkDir(embedded, "page", func(name string, _ fs.DirEntry, _ error) error {
		if types[path.Ext(name)] != "" {
			data, _ := embedded.ReadFile(name)
			var packed bytes.Buffer
			w := gzip.NewWriter(&packed)
			_, _ = w.Write(data)
			w.Close()
			all[strings.TrimPrefix(name, "page/")] = file{data, packed.Bytes(), fmt.Sprintf(`W/"%.8x"`, sha256.Sum256(data))}
		}
		return nil
	})
	return all
})

func serveFile(w http.ResponseWriter, r *http.Request) {
	name := r.PathValue("file")
	f, found := files()[name]
	if !found {
		http.NotFound(w, r)
		return
	}
	h, data := w.Header(), f.plain
	h.Set("Content-Type", types[path.Ext(name)])
	h.Set("Cache-Control", "no-cache")
	h.Set("ETag", f.tag)
	if h.Set("Vary", "Accept-Encoding"); strings.Contains(r.Header.Get("Accept-Encoding"), "gzip") {
		h.Set("Content-Encoding", "gzip")
		data = f.packed
	}
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(data))
}
