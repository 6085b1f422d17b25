package installer

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"lintel/internal/config/manifest"
	"lintel/internal/doorpkg/fetch"
	"lintel/internal/doorpkg/signing"
	"lintel/internal/doorpkg/spec"
)

// maxSteps ends a chain of dependencies that a server makes up as it goes.
const maxSteps = 32

// Request is what the sysop asked of an install or update.
type Request struct {
	Source         string
	Visibility     manifest.Visibility // an update keeps the package's if it is empty
	AdoptSaves     bool                // take the saved games of another package of the same name
	Downgrade      bool
	TrustNewSigner bool
	// Consent is shown what is about to happen, and stops it with an error.
	Consent func([]Step) error
}

// Step is one package that is about to be installed or updated.
type Step struct {
	Installed
	// More is what an update asks for that was not accepted before.
	More []string
	// FindsSaves is set where a newcomer gets saved games that are there already.
	FindsSaves bool
}

// Install adds a package and the dependencies that are missing, all or none. They come first in the result.
func (in *Installer) Install(ctx context.Context, q Request) (steps []Step, err error) {
	err = in.change(ctx, func(c *change) error {
		r, err := c.bring(q.Source, "")
		if err != nil {
			return err
		}
		if err := c.admit(r, q, &steps); err != nil {
			return err
		}
		return c.carryOut(steps, q)
	})
	return steps, err
}

// bring fetches and checks a release, and gives it a folder that no state names yet.
// namedBy is the source of the package that gave the address, unless the sysop did.
func (c *change) bring(source, namedBy string) (r Release, err error) {
	if err := os.MkdirAll(c.staging(), 0o700); err != nil {
		return r, err
	}
	dir := filepath.Join(c.staging(), unique())
	if r.Source, err = fetch.Into(c.ctx, dir, source, fetch.Options{MaxBytes: c.MaxBytes, Progress: c.Progress, NamedBy: namedBy}); err != nil {
		return r, err
	}
	signer, err := signing.Verify(dir)
	if err != nil {
		return r, fmt.Errorf("%s: %w", source, err)
	} else if signer != nil {
		r.Signer = signer.Fingerprint
	}
	// A package keeps its name when a later Lintel reserves it.
	o := c.Spec
	o.Reserved = slices.DeleteFunc(slices.Clone(o.Reserved), func(name string) bool { return slices.Contains(c.old.names(), name) })
	p, problems := spec.Load(dir, o)
	report := strings.ReplaceAll(problems.String(), dir+"/", "")
	if p == nil {
		return r, fmt.Errorf("%s is not a valid package:\n%s", source, strings.ReplaceAll(report, dir, source))
	} else if report != "" {
		fmt.Fprintln(c.Progress, report)
	}
	r.Package, r.Folder, r.Added = *p, p.FolderName+"-"+unique(), time.Now().UTC().Truncate(time.Second)
	r.Package.Dir = ""
	return r, os.Rename(dir, c.Dir(r))
}

func unique() string { return strings.ToLower(rand.Text()[:10]) }

// admit puts a newcomer in the next state, and its step after those of its dependencies.
func (c *change) admit(r Release, q Request, steps *[]Step) error {
	pkg := r.Package
	if other, ok := c.next.Packages[pkg.FolderName]; ok {
		return fmt.Errorf("%s %s is installed already; `lintel pkg update %[1]s SOURCE` replaces it", other.Name(), other.Current.Package.Version)
	}
	if other, ok := c.next.find(pkg.ID); ok {
		return fmt.Errorf("%s has the id %s, which belongs to the installed package %s; remove that one first", pkg.FolderName, pkg.ID, other.Name())
	}
	step := Step{Installed: Installed{Current: r, Visibility: q.Visibility, Trusted: r.Signer}, FindsSaves: exists(c.Storage(pkg.FolderName))}
	if kept, known := c.next.Saves[pkg.FolderName]; !step.FindsSaves {
		delete(c.next.Saves, pkg.FolderName)
	} else if known && !kept.belongTo(r) && !q.AdoptSaves {
		return fmt.Errorf("the saved games under the name %s are those of another package or signer, %q; delete them with `lintel pkg remove %[1]s --purge`, or hand them over with --adopt-saves",
			pkg.FolderName, kept.Title)
	}
	c.next.Packages[pkg.FolderName] = step.Installed
	if err := c.admitDependencies(r, q, steps); err != nil {
		return err
	}
	*steps = append(*steps, step)
	return nil
}

func (kept saves) belongTo(r Release) bool {
	return strings.EqualFold(kept.ID, r.Package.ID) && (kept.ID != "" || kept.Title == r.Package.Name) && (kept.Signer == "" || kept.Signer == r.Signer)
}

func (c *change) admitDependencies(r Release, q Request, steps *[]Step) error {
	for i, d := range r.Package.Dependencies {
		if _, ok := c.next.find(d.Name); ok || d.Manifest == "" {
			continue // check reports one that is missing
		}
		if len(c.next.Packages)-len(c.old.Packages) >= maxSteps {
			return fmt.Errorf("more than %d packages would be installed at once; install %s by itself first", maxSteps, cmp.Or(d.Name, d.Manifest))
		}
		needed, err := c.bring(d.Manifest, r.Source)
		if err != nil {
			return fmt.Errorf("%s needs %s: %w", r.Package.FolderName, cmp.Or(d.Name, "a package"), err)
		}
		if d.Name == "" {
			// The release in the next state shares this list, and so keeps the name.
			d.Name = cmp.Or(needed.Package.ID, needed.Package.FolderName)
			r.Package.Dependencies[i] = d
			if _, ok := c.next.find(d.Name); ok {
				continue
			}
		}
		if !answersTo(needed.Package, d.Name) {
			return fmt.Errorf("%s needs %s, but %s holds %s; install the right one first", r.Package.FolderName, d.Name, d.Manifest, needed.Package.FolderName)
		}
		if err := c.admit(needed, q, steps); err != nil {
			return err
		}
	}
	return nil
}

// carryOut checks the next state, asks, and commits it.
func (c *change) carryOut(steps []Step, q Request) error {
	var names, fresh []string
	for _, step := range steps {
		if names = append(names, step.Name()); !exists(c.Storage(step.Name())) && step.Previous == nil {
			fresh = append(fresh, step.Name())
		}
	}
	if err := c.check(names...); err != nil {
		return err
	}
	if err := q.Consent(steps); err != nil {
		return err
	}
	if fresh != nil {
		// Should the change not get to its end, the starting data goes again.
		doomed := c.old.clone()
		doomed.Doomed = fresh
		if err := c.write(doomed); err != nil {
			return err
		}
	}
	for _, step := range steps {
		if err := errors.Join(syncTree(c.Dir(step.Current)), c.furnish(step.Installed)); err != nil {
			return err
		}
	}
	return c.commit()
}
