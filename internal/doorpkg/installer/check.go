package installer

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"lintel/internal/config/manifest"
)

// check refuses a next state in which the named packages have a fault, or any other has a new one.
func (c *change) check(names ...string) error {
	before := c.faults(c.old)
	var errs []error
	for _, f := range c.faults(c.next) {
		if slices.Contains(names, f.pkg) || !slices.Contains(before, f) {
			errs = append(errs, errors.New(f.text))
		}
	}
	return errors.Join(errs...)
}

type fault struct{ pkg, text string }

func (c *change) faults(st state) (faults []fault) {
	for _, name := range st.names() {
		for _, d := range st.Packages[name].Current.Package.Dependencies {
			if _, ok := st.find(d.Name); !ok {
				faults = append(faults, fault{name, fmt.Sprintf("%s needs %q, which is not installed; install that first", name, d.Name)})
			}
		}
		if circle := st.circle([]string{name}, map[string]bool{}); circle != nil {
			faults = append(faults, fault{name, "the dependencies form a cycle: " + strings.Join(circle, " needs ") + "; their authors must break it"})
			break
		}
	}
	holders := map[string]string{}
	keys := func(m *manifest.Manifest) []string {
		return []string{fmt.Sprintf("id %q", m.ID), fmt.Sprintf("slug %q", strings.ToLower(m.Slug))}
	}
	for _, m := range c.Own {
		for _, key := range keys(m) {
			holders[key] = m.File
		}
	}
	for _, d := range c.makeDoors(st, c.Own).doors {
		if d.Manifest == nil {
			dir := c.Dir(st.Packages[d.pkg].Current)
			faults = append(faults, fault{d.pkg, strings.NewReplacer(dir+": ", "", dir, d.pkg).Replace(d.Problems.String())})
			continue
		}
		for _, key := range keys(d.Manifest) {
			if holder, taken := holders[key]; taken {
				faults = append(faults, fault{d.pkg, fmt.Sprintf("the package %s and %s both have a door with the %s; change or remove one", d.pkg, holder, key)})
			}
			holders[key] = "the package " + d.pkg
		}
	}
	return faults
}

// circle gives a chain of dependencies that leads from path back to its start, or nil.
func (st state) circle(path []string, seen map[string]bool) []string {
	for _, d := range st.Packages[path[len(path)-1]].Current.Package.Dependencies {
		p, ok := st.find(d.Name)
		if !ok || seen[p.Name()] {
			continue
		}
		seen[p.Name()] = true
		longer := append(slices.Clip(path), p.Name())
		if p.Name() == path[0] {
			return longer
		}
		if circle := st.circle(longer, seen); circle != nil {
			return circle
		}
	}
	return nil
}

// dependents lists the packages that depend on or extend one.
func (c *change) dependents(name string) (names []string) {
	k := c.makeDoors(c.old, c.Own)
	for other, p := range c.old.Packages {
		for _, d := range p.Current.Package.Dependencies {
			if needed, ok := c.old.find(d.Name); ok && needed.Name() == name {
				names = append(names, other)
			}
		}
		for _, x := range p.Current.Package.Extends {
			if host := k.extended(x.App); host != nil && host.Origin != nil && host.Origin.Package == name && other != name {
				names = append(names, other)
			}
		}
	}
	return union(names)
}
