package manifest

import (
	"encoding/json"

	"lintel/internal/config/jsonfile"
)

const scopeForms = `"site" or {"board": "ID"}`

func scope(v jsonfile.Value) Scope {
	switch {
	case !v.Present() || v.Names("site"):
	case v.Kind() == jsonfile.KindObject:
		o := v.Object()
		board := label(o.Require("board", "the ID of a group"))
		o.WarnUnknown()
		return Scope{Board: board}
	case v.Kind() == jsonfile.KindString:
		s, _ := v.String()
		v.Errorf("%s is not known; write %s", jsonfile.Quote(s), scopeForms)
	default:
		v.Errorf("is %s; write %s", v.Kind(), scopeForms)
	}
	return Scope{}
}

// MarshalJSON writes the scope as a manifest does.
func (s Scope) MarshalJSON() ([]byte, error) {
	if s.Board == "" {
		return json.Marshal("site")
	}
	return json.Marshal(struct {
		Board string `json:"board"`
	}{s.Board})
}
