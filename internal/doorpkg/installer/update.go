package installer

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/Masterminds/semver/v3"

	"lintel/internal/config/manifest"
	"lintel/internal/doorpkg/spec"
)

// Update replaces a package's release, and keeps the old one for Rollback.
// It has no steps if the source holds what is installed.
func (in *Installer) Update(ctx context.Context, name string, q Request) (steps []Step, err error) {
	err = in.change(ctx, func(c *change) error {
		old, err := c.old.require(name)
		if err != nil {
			return err
		}
		source, namedBy := q.Source, ""
		if source == "" {
			source, namedBy = old.Current.updateSource(), old.Current.Source
		}
		r, err := c.bring(source, namedBy)
		if err != nil {
			return err
		}
		if err := mayReplace(old, r, q); err != nil {
			return err
		}
		if same, err := sameFiles(c.Dir(old.Current), c.Dir(r)); same && err == nil {
			return nil
		}
		q.Visibility = cmp.Or(q.Visibility, old.Visibility)
		step := Step{Installed: Installed{Current: r, Previous: c.withdraw(old), Visibility: q.Visibility, Trusted: r.Signer}, More: more(old.Current, r)}
		if old.Previous != nil {
			c.next.Retired = append(c.next.Retired, *old.Previous)
		}
		c.next.Packages[old.Name()] = step.Installed
		if err := c.admitDependencies(r, q, &steps); err != nil {
			return err
		}
		step.More = append(step.More, c.newLibraries(old.Current, r)...)
		steps = append(steps, step)
		return c.carryOut(steps, q)
	})
	return steps, err
}

func (r Release) updateSource() string {
	p := r.Package
	if strings.Contains(p.Repository, "://") && !strings.HasPrefix(p.Repository, "git+") {
		p.Repository = "git+" + p.Repository
	}
	return cmp.Or(p.Manifest, p.Download, p.Repository, r.Source)
}

func mayReplace(old Installed, r Release, q Request) error {
	was, now := old.Current.Package, r.Package
	if was.FolderName != now.FolderName || !strings.EqualFold(was.ID, now.ID) {
		return fmt.Errorf("%s holds another package, %s, not %s; use `lintel pkg install` for that", r.Origin(), identity(now), identity(was))
	}
	if old.Trusted != "" && r.Signer != old.Trusted && !q.TrustNewSigner {
		return fmt.Errorf("%s was signed by %s, but this release is signed by %s; ask its author for one signed with the old key, or if they confirm the change, give --trust-new-signer",
			was.FolderName, old.Trusted, cmp.Or(r.Signer, "nobody"))
	}
	from, err := semver.NewVersion(was.Version)
	if err != nil {
		return err
	}
	to, err := semver.NewVersion(now.Version)
	if err == nil && to.LessThan(from) && !q.Downgrade {
		return fmt.Errorf("%s %s is older than the installed %s; give --downgrade if you mean it", now.FolderName, now.Version, was.Version)
	}
	return err
}

func identity(p spec.Package) string {
	return fmt.Sprintf("%s (%s)", p.FolderName, cmp.Or(p.ID, "no id"))
}

// more lists what a release asks for beyond the one that it replaces.
func more(old, r Release) (asks []string) {
	for _, p := range r.Package.Permissions {
		if !old.may(p) {
			asks = append(asks, string(p))
		}
	}
	for _, x := range r.Package.Extends {
		if r.may(spec.HostRead) && !slices.ContainsFunc(old.Package.Extends, func(o spec.Extension) bool { return o.App == x.App }) {
			asks = append(asks, "to read the folders of "+x.App)
		}
	}
	return asks
}

// newLibraries lists the installed libraries that only the new release can read.
func (c *change) newLibraries(old, r Release) (asks []string) {
	for _, d := range r.Package.Dependencies {
		lib, ok := c.old.find(d.Name)
		had := slices.ContainsFunc(old.Package.Dependencies, func(o spec.Dependency) bool { return answersTo(lib.Current.Package, o.Name) })
		if ok && lib.Current.Package.Library && !had {
			asks = append(asks, "to read the library "+lib.Name())
		}
	}
	return asks
}

func sameFiles(a, b string) (bool, error) {
	one, err := digests(a)
	if err != nil {
		return false, err
	}
	other, err := digests(b)
	return maps.Equal(one, other), err
}

// withdraw gives a package's current release, with the doors that may be running on it.
func (c *change) withdraw(p Installed) *Release {
	r, dir := p.Current, c.Dir(p.Current)
	for _, d := range c.makeDoors(c.old, c.Own).doors {
		m := d.Manifest
		if m != nil && (d.pkg == p.Name() || slices.Contains(m.Sandbox.OwnRead, dir) ||
			slices.ContainsFunc(m.Origin.Hosts, func(h manifest.Host) bool { return within(h.WorkingDir, dir) })) {
			r.Readers = union(r.Readers, []string{m.ID})
		}
	}
	// Doors of releases that were replaced earlier may have been reading it too.
	for _, earlier := range slices.Concat(c.old.kept(), c.old.Retired) {
		if slices.ContainsFunc(earlier.Package.Dependencies, func(d spec.Dependency) bool { return answersTo(r.Package, d.Name) }) {
			r.Readers = union(r.Readers, earlier.Readers)
		}
	}
	return &r
}

// Rollback swaps a package's current release and the previous one, which has the permissions that were accepted for it.
func (in *Installer) Rollback(ctx context.Context, name string) (now Installed, err error) {
	err = in.change(ctx, func(c *change) error {
		old, err := c.old.require(name)
		if err != nil {
			return err
		} else if old.Previous == nil {
			return fmt.Errorf("%s has no previous release; `lintel pkg update %[1]s SOURCE --downgrade` installs an older one", old.Name())
		}
		now = Installed{Current: *old.Previous, Previous: c.withdraw(old), Visibility: old.Visibility, Trusted: cmp.Or(old.Previous.Signer, old.Trusted)}
		c.next.Packages[now.Name()] = now
		if err := c.check(now.Name()); err != nil {
			return err
		}
		if err := c.furnish(now); err != nil {
			return err
		}
		return c.commit()
	})
	return now, err
}

// SetVisibility says who may open a package's doors.
func (in *Installer) SetVisibility(ctx context.Context, name string, v manifest.Visibility) (p Installed, err error) {
	err = in.change(ctx, func(c *change) error {
		if p, err = c.old.require(name); err != nil {
			return err
		}
		p.Visibility = v
		c.next.Packages[p.Name()] = p
		return c.commit()
	})
	return p, err
}

// Remove uninstalls a package, and gives its folder name. With purge its
// saved games go too, also if it was removed before.
func (in *Installer) Remove(ctx context.Context, name string, purge bool) (string, error) {
	err := in.change(ctx, func(c *change) error {
		p, err := c.old.require(name)
		if _, saved := c.old.Saves[name]; err != nil && (!purge || !saved) {
			return err
		} else if err == nil {
			name = p.Name()
			if others := c.dependents(name); len(others) > 0 {
				return fmt.Errorf("%s is needed by %s; remove that first", name, strings.Join(others, ", "))
			}
			delete(c.next.Packages, name)
			if c.next.Retired = append(c.next.Retired, *c.withdraw(p)); p.Previous != nil {
				c.next.Retired = append(c.next.Retired, *p.Previous)
			}
		}
		if purge {
			if err := c.awaitEmpty(name, c.old.Saves[name].Doors); err != nil {
				return err
			}
			delete(c.next.Saves, name)
			c.next.Doomed = append(c.next.Doomed, name)
		}
		return c.commit()
	})
	return name, err
}
