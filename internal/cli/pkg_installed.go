package cli

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"lintel/internal/board/staff"
	"lintel/internal/config/manifest"
	"lintel/internal/doorpkg/installer"
	"lintel/internal/doorpkg/spec"
	"lintel/internal/terminal/tui"
)

// packageView is an installed package as --json gives it.
type packageView struct {
	spec.Package
	Visibility manifest.Visibility `json:"visibility"`
	Signer     string              `json:"signer,omitempty"`
	Source     string              `json:"source"`
	Installed  time.Time           `json:"installed_at"`
	Previous   string              `json:"previous_version,omitempty"`
	Folder     string              `json:"dir"`
	Storage    string              `json:"storage_dir"`
	Doors      []string            `json:"doors"` // their slugs
	Problems   []string            `json:"problems,omitempty"`

	installed installer.Installed
}

func viewPackage(in *installer.Installer, p installer.Installed) (packageView, error) {
	r := p.Current
	v := packageView{
		Package: r.Package, Visibility: p.Visibility, Signer: r.Signer, Source: r.Origin(), Installed: r.Added,
		Folder: in.Dir(r), Storage: in.Storage(p.Name()), Doors: []string{}, installed: p,
	}
	if p.Previous != nil {
		v.Previous = p.Previous.Package.Version
	}
	reports, err := in.Doors(p)
	for _, report := range reports {
		if report.Manifest != nil {
			v.Doors = append(v.Doors, report.Manifest.Slug)
		} else {
			v.Problems = append(v.Problems, report.Problems.String())
		}
	}
	return v, err
}

func (a *app) pkgList() *cobra.Command {
	cmd := &cobra.Command{Use: "list", Short: "List the installed packages", Args: cobra.NoArgs}
	asJSON := jsonFlag(cmd)
	cmd.RunE = a.withInstaller(func(_ context.Context, in *installer.Installer, _ staff.Actor, _ []string) error {
		packages, err := in.List()
		if err != nil {
			return err
		}
		views := make([]packageView, len(packages))
		for i, p := range packages {
			if views[i], err = viewPackage(in, p); err != nil {
				return err
			}
		}
		l := listing[packageView]{
			out: a.out, asJSON: *asJSON, header: "NAME\tVERSION\tKIND\tVISIBILITY\tSIGNED\tPERMISSIONS",
			none: "No packages are installed. `lintel pkg install SOURCE` adds one.",
			row: func(v packageView) []string {
				signed := "no"
				if v.Signer != "" {
					signed = "yes"
				}
				return []string{v.FolderName, v.Version, kindOf(v.Package), string(v.Visibility), signed, permissionNames(v.installed.Current)}
			},
		}
		return l.print(views)
	})
	return shellOnly.command(cmd)
}

func (a *app) pkgShow() *cobra.Command {
	cmd := &cobra.Command{Use: "show NAME", Short: "Show an installed package", Args: cobra.ExactArgs(1)}
	asJSON := jsonFlag(cmd)
	cmd.RunE = a.withInstaller(func(_ context.Context, in *installer.Installer, _ staff.Actor, args []string) error {
		p, err := in.Find(args[0])
		if err != nil {
			return err
		}
		v, err := viewPackage(in, p)
		if err != nil {
			return err
		} else if *asJSON {
			return printJSON(a.out, v)
		}
		fields := append(packageFields(p), [][2]string{
			{"installed", when(v.Installed)}, {"doors", strings.Join(v.Doors, ", ")}, {"files", v.Folder}, {"saved games", v.Storage},
			{"url", v.URL}, {"readme", v.Readme}, {"bugs", v.Bugs}, {"changelog", v.Changelog},
			{"manifest", v.Manifest}, {"download", v.Download}, {"repository", v.Repository},
		}...)
		for _, medium := range v.Media {
			fields = append(fields, [2]string{medium.Type, medium.URL})
		}
		for _, problem := range v.Problems {
			fields = append(fields, [2]string{"problem", problem})
		}
		return a.printPackage(p, fields)
	})
	return shellOnly.command(cmd)
}

// printPackage cleans every value, since a stranger wrote it and the sysop decides by it.
func (a *app) printPackage(p installer.Installed, fields [][2]string) error {
	pkg := p.Current.Package
	fmt.Fprintf(a.out, "%s %s\n", tui.Clean(pkg.Name), pkg.Version)
	for i, f := range fields {
		fields[i] = [2]string{"  " + f[0], tui.Clean(f[1])}
	}
	return printFields(a.out, fields)
}

// packageFields are what a sysop needs to know before saying yes.
func packageFields(p installer.Installed) [][2]string {
	r, pkg := p.Current, p.Current.Package
	var authors, needs []string
	for _, author := range pkg.Authors {
		authors = append(authors, author.Label())
	}
	for _, d := range pkg.Dependencies {
		needs = append(needs, d.Name)
	}
	fields := [][2]string{
		{"about", pkg.Description}, {"package", pkg.FolderName + ", " + kindOf(pkg)}, {"id", pkg.ID}, {"authors", strings.Join(authors, ", ")},
		{"licence", pkg.License}, {"source", r.Origin()}, {"signature", signedBy(r)}, {"needs", strings.Join(needs, ", ")},
	}
	if p.Previous != nil {
		fields = append(fields, [2]string{"previous", p.Previous.Package.Version + ", " + signedBy(*p.Previous)})
	}
	for _, x := range pkg.Extends {
		words := []string{x.App}
		for _, hook := range x.Hooks {
			words = append(words, fmt.Sprintf("%s %q", hook.Type, hook.Label))
		}
		fields = append(fields, [2]string{"extends", strings.Join(words, ", ")})
	}
	if pkg.EntryPoints.API != "" {
		fields = append(fields, [2]string{"background", "it runs on a schedule, with no caller"})
	}
	if !pkg.Library {
		fields = append(fields, [2]string{"open to", openTo(p.Visibility)})
	}
	meanings := map[spec.Permission]string{
		spec.Storage:  "it can save files in its own folders",
		spec.Network:  "it can reach the network, this machine's own services included",
		spec.HostRead: "it can read the folders of the doors that it extends",
	}
	for _, permission := range pkg.Permissions {
		fields = append(fields, [2]string{"permission", string(permission) + ": " + meanings[permission]})
	}
	if len(pkg.Permissions) == 0 {
		fields = append(fields, [2]string{"permissions", "none"})
	}
	return fields
}

func kindOf(p spec.Package) string {
	if p.Library {
		return "library"
	}
	return string(p.Kind)
}

func permissionNames(r installer.Release) string {
	var names []string
	for _, p := range r.Package.Permissions {
		names = append(names, string(p))
	}
	return cmp.Or(strings.Join(names, ", "), "none")
}

func signedBy(r installer.Release) string {
	if r.Signer == "" {
		return "not signed"
	}
	return "signed by " + r.Signer
}

func openTo(v manifest.Visibility) string {
	return cmp.Or(map[manifest.Visibility]string{manifest.ModsOnly: "mods and sysops only", manifest.SysopOnly: "sysops only"}[v], "members")
}
