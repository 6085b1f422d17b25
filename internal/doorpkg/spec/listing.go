package spec

import (
	"io"
	"path"
	"slices"
	"strings"

	"lintel/internal/config/jsonfile"
)

const pngMagic = "\x89PNG\r\n\x1a\n"

var mediaTypes = []string{"icon", "cover", "screenshot", "video"}

// authors reads both fields, since Manifest+ files often have both.
func (r *reader) authors(top *jsonfile.Object) {
	for _, item := range slices.Concat(items(top.Get("authors")), items(top.Get("author"))) {
		var a Author
		if item.Kind() == jsonfile.KindString {
			a.Name = text(item)
		} else if o := item.Object(); o != nil {
			a = Author{
				Name: text(o.Get("name")),
				URL:  text(o.Get("url")), Email: text(o.Get("email")), Discord: text(o.Get("discord")),
				Twitter: text(o.Get("twitter")), Reddit: text(o.Get("reddit")), Npub: text(o.Get("npub")),
			}
			o.WarnUnknown()
		}
		if a.Label() != "" && !slices.ContainsFunc(r.p.Authors, func(b Author) bool { return b.Label() == a.Label() }) {
			r.p.Authors = append(r.p.Authors, a)
		}
	}
}

func (r *reader) media(top *jsonfile.Object) {
	add := func(kind string, v jsonfile.Value, s string) {
		if url, local := r.picture(v, s); url != "" {
			r.p.Media = append(r.p.Media, Medium{Type: kind, URL: url, Local: local})
			if local && kind == "icon" {
				r.adviseOnIcon(v, url)
			}
		}
	}
	objects(top.Get("media"), func(o *jsonfile.Object) {
		url := o.Require("url", "a path in the package, or a URL")
		add(jsonfile.Enum(o.Require("type", jsonfile.Or(mediaTypes)), "", mediaTypes...), url, label(url))
		for _, key := range []string{"caption", "loop", "thumbnail"} {
			o.Get(key) // Manifest+ has these for web pages
		}
	})
	icon := top.Get("icon")
	add("icon", icon, text(icon))
}

// picture checks s, which was read from v, as a URL or a file of the package.
func (r *reader) picture(v jsonfile.Value, s string) (url string, local bool) {
	if scheme.MatchString(s) {
		return address(v), false
	}
	name := r.file(v, r.path(v, s))
	if isPNG(name) && !r.startsWith(name, pngMagic) {
		v.Errorf("%s is not a PNG image, whatever its name says; save it as PNG", jsonfile.Quote(name))
	}
	return name, true
}

func isPNG(name string) bool { return strings.EqualFold(path.Ext(name), ".png") }

func (r *reader) startsWith(name, magic string) bool {
	f, err := r.root.Open(name)
	if err != nil {
		return false
	}
	defer f.Close()
	start := make([]byte, len(magic))
	_, err = io.ReadFull(f, start)
	return err == nil && string(start) == magic
}

func (r *reader) packs(list jsonfile.Value) {
	objects(list, func(o *jsonfile.Object) {
		name, at := o.Require("name", `a short name, such as "world"`), o.Require("path", "a file or folder of starting data")
		pack := Pack{Name: label(name), Label: text(o.Get("label")), Path: r.tree(at, r.path(at, label(at)))}
		switch {
		case pack.Name == "":
		case !hookID.MatchString(pack.Name):
			name.Errorf("%s is not a pack's name; write ASCII letters, digits and - _ . only, starting with a letter or digit", jsonfile.Quote(pack.Name))
		case slices.ContainsFunc(r.p.Packs, func(p Pack) bool { return p.Name == pack.Name }):
			name.Errorf("%s is the name of another pack; give each its own", jsonfile.Quote(pack.Name))
		}
		r.p.Packs = append(r.p.Packs, pack)
	})
}

func (r *reader) links(o *jsonfile.Object) {
	p := r.p
	p.Manifest, p.Download = address(o.Get("manifest")), address(o.Get("download"))
	p.Repository, p.URL, p.Bugs = text(o.Get("repository")), text(o.Get("url")), text(o.Get("bugs"))
	p.Readme, p.Changelog = r.document(o.Get("readme")), r.document(o.Get("changelog"))
	// A licence is a name such as MIT, a URL or a file.
	license := o.Get("license")
	p.License = text(license)
	if info, _ := r.stat(p.License); info != nil && !info.IsDir() {
		r.file(license, r.path(license, p.License))
	}
}

// document reads a URL or the path of a file.
func (r *reader) document(v jsonfile.Value) string {
	if s := text(v); !scheme.MatchString(s) {
		return r.file(v, r.path(v, s))
	}
	return address(v)
}
