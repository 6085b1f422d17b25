package spec

import (
	"regexp"

	"lintel/internal/config/jsonfile"
	"lintel/internal/config/manifest"
)

var languageCode = regexp.MustCompile(`^[a-z]{2,3}(-[a-z0-9]{2,8})*$`)

// translations reads texts by language code, or a list of files that hold them.
func (r *reader) translations(v jsonfile.Value) {
	if v.Kind() == jsonfile.KindList {
		objects(v, r.languageFile)
		return
	}
	if languages := v.Object(); languages != nil {
		for _, m := range languages.Members() {
			code := language(m.Key)
			if o := m.Value.Object(); o != nil {
				r.translate(code, o)
				o.WarnUnknown()
			}
		}
	}
}

func (r *reader) languageFile(o *jsonfile.Object) {
	code := language(o.Require("lang", `a language code, such as "pt" or "pt-BR"`))
	text(o.Get("name")) // the language's own, for menus that Lintel does not have
	at := o.Require("path", "the path of a JSON file")
	if name := r.file(at, r.path(at, label(at))); name != "" {
		// Its other keys may be the door's own texts.
		if texts := r.open(name); texts != nil {
			r.translate(code, texts)
		}
	}
}

func language(v jsonfile.Value) string {
	s := label(v)
	code := manifest.LanguageKey(s)
	if s != "" && !languageCode.MatchString(code) {
		v.Errorf(`%s is not a language code; write one such as "pt" or "pt-BR"`, jsonfile.Quote(s))
	}
	return code
}

func (r *reader) translate(code string, o *jsonfile.Object) {
	put(&r.p.Names, code, either(o, "name", "title"), maxName)
	put(&r.p.Descriptions, code, o.Get("description"), maxDescription)
	labels := o.Get("hooks").Object()
	if labels == nil {
		return
	}
	for _, e := range r.p.Extends {
		for i := range e.Hooks {
			v := labels.Get(e.Hooks[i].ID)
			if v.Kind() == jsonfile.KindObject {
				v = v.Object().Require("label", "the hook's label in this language")
			}
			put(&e.Hooks[i].Labels, code, v, maxName)
		}
	}
	labels.WarnUnknown()
}

func put(t *manifest.Translations, code string, v jsonfile.Value, most int) {
	s := atMost(most, v, text(v))
	if s == "" {
		return
	}
	if *t == nil {
		*t = manifest.Translations{}
	}
	(*t)[code] = s
}
