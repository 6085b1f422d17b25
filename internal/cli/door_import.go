package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"lintel/internal/config/manifest"
	"lintel/internal/door/sandbox"
	"lintel/internal/files/unpack"
	"lintel/internal/server"
	"lintel/internal/sysop/importer"
)

// importReport is what door import says.
type importReport struct {
	Host   importer.Host     `json:"host"`
	List   string            `json:"list"`
	DryRun bool              `json:"dry_run"`
	Doors  []importer.Result `json:"doors"`
	Notes  []string          `json:"notes"`
}

func (r importReport) count(status importer.Status) (n int) {
	for _, d := range r.Doors {
		if d.Status == status {
			n++
		}
	}
	return n
}

func (a *app) doorImport() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "import PATH",
		Short: "Bring in the doors of a Synchronet, GameSrv or ENiGMA½ board",
		Long: "Bring in the doors of a Synchronet, GameSrv or ENiGMA½ board. PATH is the board's\n" +
			"folder or its door list. Lintel copies each game, runs nothing, changes nothing\n" +
			"there, and lists what it could not carry over. Members see no door until\n`lintel door publish`. Exits 1 if every door was skipped.",
		Example: "  lintel door import /sbbs --dry-run\n  lintel door import gamesrv/doors/lord.ini",
		Args:    cobra.ExactArgs(1),
	}
	o := importer.Options{Progress: a.err}
	cmd.Flags().BoolVar(&o.DryRun, "dry-run", false, "print the manifests, and write nothing")
	cmd.Flags().BoolVar(&o.InPlace, "in-place", false, "copy nothing: the doors run in the other board's folders")
	maxMB := cmd.Flags().Uint32("max-mb", 1024, "the most `megabytes` to copy for one game")
	asJSON := jsonFlag(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		const filesPerMB = 100
		o.Limits = unpack.Limits{Bytes: int64(*maxMB) << 20, Entries: int(*maxMB) * filesPerMB}
		r, err := a.importDoors(args[0], o)
		if len(r.Doors) == 0 {
			return err
		}
		if *asJSON {
			err = errors.Join(err, printJSON(a.out, r))
		} else {
			err = errors.Join(err, a.printImport(r))
		}
		if err == nil && r.count(importer.Skipped) == len(r.Doors) {
			return exitStatus(1)
		}
		return err
	}
	return shellOnly.command(cmd)
}

func (a *app) importDoors(path string, o importer.Options) (r importReport, err error) {
	list, err := importer.Read(path)
	if err != nil {
		return r, err
	}
	if o.Home, err = a.home(); err != nil {
		return r, err
	}
	if o.Manifest, err = server.ManifestOptions(); err != nil {
		return r, err
	}
	if sandbox.Works() == nil {
		o.Sandbox = manifest.SandboxIsolated
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	r = importReport{Host: list.Host, List: list.Path, DryRun: o.DryRun, Notes: append([]string{}, list.Notes...)}
	if o.DryRun {
		r.Doors, err = list.Import(ctx, o)
		return r, err
	}
	if _, err := a.catalog(); err != nil { // a new home gets its starter doors first
		return r, err
	}
	b, err := a.open(nil)
	if err != nil {
		return r, err
	}
	if r.Doors, err = list.Import(ctx, o); ctx.Err() != nil {
		err = errors.New("interrupted; run it again to import the rest")
	}
	for i, d := range r.Doors {
		if d.Status != importer.Imported {
			continue
		}
		b.Shell().Note("import door", d.Slug, string(list.Host)+" "+d.Source)
		m, problems := manifest.Check(d.File, o.Manifest)
		for _, p := range problems {
			r.Doors[i].Notes = append(r.Doors[i].Notes, p.Summary())
		}
		if m == nil {
			continue
		}
		if u := sandbox.FindUnwritable(o.Home, m, b.SandboxOf(m)); u != nil {
			r.Doors[i].Notes = append(r.Doors[i].Notes, u.Problem+"; "+u.Cure)
		}
	}
	return r, err
}

func (a *app) printImport(r importReport) error {
	fmt.Fprintf(a.out, "%s lists %s of %s.\n\n", r.List, plural(len(r.Doors), "door"), r.Host)
	did, example := "Imported", ""
	if r.DryRun {
		did = "Would import"
	}
	for _, d := range r.Doors {
		switch d.Status {
		case importer.Skipped:
		case importer.Present:
			fmt.Fprintf(a.out, "%s is here already, as %s.\n", d.Name, d.Slug)
		case importer.Imported:
			from := ""
			if d.Copied != "" {
				from = ", with a copy of " + d.Copied
			}
			fmt.Fprintf(a.out, "%s %s as %s%s.\n", did, d.Name, d.Slug, from)
			if r.DryRun {
				fmt.Fprintf(a.out, "%s:\n%s\n", d.File, d.Manifest)
			} else if example == "" && !d.Disabled {
				example = d.Slug
			}
		}
	}
	a.printNotCarried(r)
	fmt.Fprintf(a.out, "\n%s %s; %d here already, %d skipped.\n", did, plural(r.count(importer.Imported), "door"), r.count(importer.Present), r.count(importer.Skipped))
	if r.DryRun {
		fmt.Fprintln(a.out, "Nothing was written.")
	}
	if example == "" {
		return nil
	}
	fmt.Fprintln(a.out, "None has been run, and members see none yet. Next, for each door:")
	return printFields(a.out, [][2]string{
		{a.again("door test " + example + " --smoke"), "see whether it works"}, {a.again("door publish " + example), "open it to members"},
	})
}

func (a *app) printNotCarried(r importReport) {
	heading := "\nNot carried over:\n"
	list := func(title string, notes []string) {
		if len(notes) == 0 {
			return
		}
		fmt.Fprintf(a.out, "%s  %s\n", heading, title)
		heading = ""
		for _, note := range notes {
			fmt.Fprintf(a.out, "    - %s\n", note)
		}
	}
	for _, d := range r.Doors {
		if d.Status == importer.Skipped {
			list(fmt.Sprintf("%s (%s), skipped", d.Name, d.Source), d.Notes)
		} else {
			list(d.Slug, d.Notes)
		}
	}
	list("The board", r.Notes)
}
