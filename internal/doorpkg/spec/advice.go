package spec

import (
	"path"
	"regexp"
	"strings"

	"lintel/internal/config/jsonfile"
)

// licenseFile tells a file's path from the name of a licence, such as MIT, GPL-2.0 or MIT/X11.
var licenseFile = regexp.MustCompile(`(?i)^\./|^(\S*/)?(licen[cs]e|copying)\S*$|\.(txt|md|rst|html?|pdf|doc)$`)

// advise warns an author of what a package works without, but should have.
func (r *reader) advise(o *jsonfile.Object) {
	if r.p.Description == "" {
		o.Get("description").Warnf("is missing; write a sentence that tells sysops what the package is")
	}
	if r.p.Repository == "" {
		o.Get("repository").Warnf("is missing; write the address of the package's source")
	}
	if v := o.Get("platforms"); !v.Present() {
		v.Warnf(`is missing, so every machine takes the package; write ["any"] if that is right, or else those that it runs on`)
	}
	if name := r.p.License; licenseFile.MatchString(name) && !scheme.MatchString(name) {
		if info, _ := r.stat(name); info == nil || info.IsDir() {
			o.Get("license").Warnf("%s is no file of the package; put it there, or write the licence's name, such as MIT", jsonfile.Quote(name))
		}
	}
}

// adviseOnIcon warns of an icon that the detail screen cannot draw. name is a file of the package.
func (r *reader) adviseOnIcon(v jsonfile.Value, name string) {
	if r.ForAuthor && !isPNG(name) && !strings.EqualFold(path.Ext(name), ".ans") {
		v.Warnf("%s is neither a .png nor an .ans, so it is not drawn; save it as PNG", jsonfile.Quote(name))
	}
}
