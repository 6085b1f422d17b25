package manifest

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"lintel/internal/config/jsonfile"
)

// fieldKinds gives the kind of value that each field takes, by its name with dots, such as "dos.engine".
func fieldKinds() map[string]jsonfile.Kind {
	kinds := map[string]jsonfile.Kind{}
	addFields(kinds, "", reflect.TypeFor[Manifest]())
	// Here the file differs from the struct.
	kinds["$schema"], kinds["auth_scope.board"] = jsonfile.KindString, jsonfile.KindString
	kinds["dropfile_formats"], kinds["dos.cycles"] = jsonfile.KindList, jsonfile.KindNumber
	return kinds
}

func addFields(kinds map[string]jsonfile.Kind, prefix string, of reflect.Type) {
	for _, f := range reflect.VisibleFields(of) {
		name, _, _ := strings.Cut(f.Tag.Get("json"), ",")
		if name == "" || name == "-" {
			continue
		}
		t := f.Type
		if t.Kind() == reflect.Pointer {
			t = t.Elem()
		}
		switch name = prefix + name; t.Kind() {
		case reflect.String:
			kinds[name] = jsonfile.KindString
		case reflect.Bool:
			kinds[name] = jsonfile.KindBool
		case reflect.Slice:
			kinds[name] = jsonfile.KindList
		case reflect.Map:
			kinds[name] = jsonfile.KindObject
		case reflect.Struct:
			kinds[name] = jsonfile.KindObject
			addFields(kinds, name+".", t)
		default:
			kinds[name] = jsonfile.KindNumber
		}
	}
}

// kindOf gives the kind of value that a field takes, or says which field was probably meant.
func kindOf(field string) (jsonfile.Kind, error) {
	kinds := fieldKinds()
	if kind, ok := kinds[field]; ok {
		return kind, nil
	}
	if name, ok := strings.CutPrefix(field, "env."); ok && !strings.Contains(name, ".") {
		return jsonfile.KindString, nil
	}
	for name, kind := range kinds {
		if kind == jsonfile.KindList && (strings.HasPrefix(field, name+".") || strings.HasPrefix(field, name+"[")) {
			return "", fmt.Errorf("%s is a list, which is set whole; write %[1]s='[...]'", name)
		}
	}
	if near := jsonfile.Nearest(field, slices.Sorted(maps.Keys(kinds))); near != "" {
		return "", fmt.Errorf("%s is not a field; did you mean %s?", jsonfile.Quote(field), near)
	}
	return "", fmt.Errorf("%s is not a field; docs/sysops/manifests.md lists them", jsonfile.Quote(field))
}

// spellValue turns what a sysop typed into JSON of a field's kind. What is no
// number or boolean stays text, for the reader to accept or to explain.
func spellValue(kind jsonfile.Kind, typed string) (jsonfile.Literal, error) {
	if !utf8.ValidString(typed) {
		return "", errors.New("the value is not UTF-8; set your terminal to UTF-8 and type it again")
	}
	word := strings.TrimSpace(typed)
	switch kind {
	case jsonfile.KindNumber:
		if n, err := strconv.ParseInt(word, 10, 64); err == nil {
			return jsonfile.Literal(strconv.FormatInt(n, 10)), nil
		}
	case jsonfile.KindBool:
		if b, ok := jsonfile.ParseBool(word); ok {
			return jsonfile.Literal(strconv.FormatBool(b)), nil
		}
	case jsonfile.KindList:
		if !strings.HasPrefix(word, "[") {
			return "", errors.New(`takes a list; write JSON within single quotes, such as '["one", "two"]'`)
		}
		return jsonfile.ParseLiteral(word)
	case jsonfile.KindObject:
		if !strings.HasPrefix(word, "{") {
			return "", errors.New(`takes an object; set one of its fields after a dot, or write JSON within single quotes, such as '{"key": "value"}'`)
		}
		return jsonfile.ParseLiteral(word)
	}
	return jsonfile.Text(typed), nil
}
