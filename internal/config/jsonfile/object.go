package jsonfile

import (
	"fmt"
	"slices"

	"github.com/tailscale/hujson"
)

// Object is a JSON object. It remembers which keys were asked for: those are
// the known ones.
type Object struct {
	self    Value
	members []Member
	known   []string
}

// Member is one key of an object, with its value.
type Member struct {
	Name  string
	Key   Value // for problems with the name itself
	Value Value
}

// Get returns a key's value, which is not Present if it is missing or null.
func (o *Object) Get(key string) Value {
	if !slices.Contains(o.known, key) {
		o.known = append(o.known, key)
	}
	for _, m := range o.members {
		if m.Name == key {
			if m.Value.Kind() == KindNull {
				m.Value.node = nil
			}
			return m.Value
		}
	}
	return Value{doc: o.self.doc, field: o.self.child(key), offset: o.self.offset}
}

// Require is Get for a key that must be there; want says what to write.
func (o *Object) Require(key, want string) Value { return o.Get(key).Require(want) }

// Members returns every member, in file order, for an object whose keys are data.
func (o *Object) Members() []Member { return o.members }

// Known returns the keys that have been asked for.
func (o *Object) Known() []string { return slices.Clone(o.known) }

// UnknownKey begins the message of each problem that WarnUnknown and RefuseUnknown record.
const UnknownKey = "is not a known key"

// WarnUnknown records a warning for each key that has not been asked for.
func (o *Object) WarnUnknown() {
	o.eachUnknown(func(key Value, cure string) { key.Warnf(UnknownKey+" and is ignored; %s", cure) })
}

// RefuseUnknown records an error for each key that has not been asked for.
func (o *Object) RefuseUnknown() {
	o.eachUnknown(func(key Value, cure string) { key.Errorf(UnknownKey+"; %s", cure) })
}

func (o *Object) eachUnknown(report func(key Value, cure string)) {
	const fewKeys = 12
	for _, m := range o.members {
		if slices.Contains(o.known, m.Name) {
			continue
		}
		cure := "remove it"
		if near := Nearest(m.Name, o.known); near != "" {
			cure = fmt.Sprintf("did you mean %q?", near)
		} else if len(o.known) > 0 && len(o.known) <= fewKeys {
			cure = "remove it, or write " + Or(o.known)
		}
		report(m.Key, cure)
	}
}

// Problems returns all that has been recorded for the whole file, in file order.
func (o *Object) Problems() Problems { return o.self.doc.sorted() }

func (v Value) child(key string) string {
	if v.field == "" {
		return shorten(key)
	}
	return v.field + "." + shorten(key)
}

func (v Value) members() []Member {
	object, ok := v.node.(*hujson.Object)
	if !ok {
		return nil
	}
	members := make([]Member, len(object.Members))
	for i, m := range object.Members {
		name := m.Name.Value.(hujson.Literal).String()
		field := v.child(name)
		members[i] = Member{
			Name:  name,
			Key:   Value{doc: v.doc, node: m.Name.Value, field: field, offset: m.Name.StartOffset},
			Value: Value{doc: v.doc, node: m.Value.Value, field: field, offset: m.Value.StartOffset},
		}
	}
	return members
}

func (v Value) findRepeatedKeys() {
	switch v.Kind() {
	case KindList:
		for _, item := range v.List() {
			item.findRepeatedKeys()
		}
	case KindObject:
		first := map[string]Value{}
		for _, m := range v.members() {
			if earlier, ok := first[m.Name]; !ok {
				first[m.Name] = m.Key
			} else if v.doc.errors <= maxProblems {
				m.Key.Errorf("is given twice, first on line %d; keep one", earlier.Place().Line)
			}
			m.Value.findRepeatedKeys()
		}
	}
}
