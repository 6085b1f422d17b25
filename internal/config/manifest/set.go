package manifest

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"lintel/internal/config/jsonfile"
)

// Change gives a field a new value, as a sysop types them. An empty Value removes the field.
type Change struct {
	Field string // with dots, such as "dos.engine"
	Value string
}

// Set makes all the changes to the manifest at path, or none: the result must
// be valid, though the file need not be so now. others are the board's other doors.
func Set(path string, changes []Change, others []*Manifest, o Options) (changed bool, err error) {
	return rewrite(path, func(d *jsonfile.Draft) error {
		before := Partial(path, o)
		for _, c := range changes {
			if err := c.apply(d); err != nil {
				return err
			}
		}
		data, err := d.Bytes()
		if err != nil {
			return err
		}
		after, problems := Parse(path, data, o)
		if err := refuse(problems, changes); err != nil {
			return err
		}
		return checkNames(before, after, others)
	})
}

// Partial gives as much as can be read of a manifest that may be invalid. It is never nil, and must not be run.
func Partial(path string, o Options) *Manifest {
	r := reader{Options: o, m: &Manifest{File: path}}
	if top, _ := jsonfile.Read(path); top != nil {
		r.door(top)
	}
	return r.m
}

func (c Change) apply(d *jsonfile.Draft) error {
	path := strings.Split(c.Field, ".")
	// Foglet ends the names of some booleans with a question mark.
	if asked := strings.Split(c.Field+"?", "."); !d.Has(path) && d.Has(asked) {
		path = asked
	}
	if c.Value == "" && d.Has(path) { // an unknown key can be removed too
		return d.Remove(path)
	}
	kind, err := kindOf(c.Field)
	if err != nil || c.Value == "" {
		return err
	}
	if c.Field == "auth_scope" && !strings.Contains(c.Value, "{") {
		kind = jsonfile.KindString
	}
	value, err := spellValue(kind, c.Value)
	if err != nil {
		return fmt.Errorf("%s: %w", c.Field, err)
	}
	return d.Set(path, value)
}

// refuse lists the errors, and the unknown keys within what was set. It gives no positions, since no file has them.
func refuse(problems jsonfile.Problems, changes []Change) error {
	var lines []string
	for _, p := range problems {
		typed := slices.ContainsFunc(changes, func(c Change) bool {
			return strings.HasPrefix(p.Field, c.Field+".") || strings.HasPrefix(p.Field, c.Field+"[")
		})
		if !p.Warning || typed && strings.HasPrefix(p.Message, jsonfile.UnknownKey) {
			lines = append(lines, "\n  "+strings.Replace(p.Summary(), " and is ignored", "", 1))
		}
	}
	if lines == nil {
		return nil
	}
	return errors.New("the manifest would have these problems:" + strings.Join(lines, ""))
}

// checkNames keeps a door's id, and keeps it from another door's id or slug.
func checkNames(before, after *Manifest, others []*Manifest) error {
	// A copy of another door's file has no saved games of its own yet.
	isCopy := slices.ContainsFunc(others, func(m *Manifest) bool { return m.ID == before.ID })
	if after.ID != before.ID && before.ID != "" && !isCopy {
		return fmt.Errorf("id: saved games and scores are filed under %s, so it never changes; to rename the door, set slug or display_name", jsonfile.Quote(before.ID))
	}
	for _, other := range others {
		if after.ID != before.ID && after.ID == other.ID {
			return fmt.Errorf("id: %s is the id of %s, and two doors cannot share one; choose another", jsonfile.Quote(after.ID), other.File)
		}
		if !strings.EqualFold(after.Slug, before.Slug) && strings.EqualFold(after.Slug, other.Slug) {
			return fmt.Errorf("slug: %s is the slug of %s, and two doors cannot share one; choose another", jsonfile.Quote(after.Slug), other.File)
		}
	}
	return nil
}
