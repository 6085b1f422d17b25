package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"lintel/internal/board/staff"
	"lintel/internal/config/manifest"
	"lintel/internal/doorpkg/installer"
)

// installFlags are what install and update share.
type installFlags struct {
	installer.Request
	yes        bool
	visibility string
	maxMB      uint32
}

func newInstallFlags(cmd *cobra.Command, visibility manifest.Visibility) *installFlags {
	v, f := &installFlags{}, cmd.Flags()
	f.BoolVarP(&v.yes, "yes", "y", false, "accept what the package asks for, without a question")
	f.StringVar(&v.visibility, "visibility", string(visibility), "`who` may open its doors: members, mods_only or sysop_only")
	f.Uint32Var(&v.maxMB, "max-mb", 0, "the most `megabytes` of one package, unpacked (default: max_package_mb in lintel.json, else 10)")
	f.BoolVar(&v.AdoptSaves, "adopt-saves", false, "hand it the saved games that another package of the same name left")
	return v
}

// request completes the flags' request, and gives the installer their size limit.
func (a *app) request(ctx context.Context, v *installFlags, in *installer.Installer) (q installer.Request, err error) {
	if v.maxMB > 0 {
		in.MaxBytes = int64(v.maxMB) << 20
	}
	q = v.Request
	q.Consent = func(steps []installer.Step) error { return a.consent(ctx, steps, v.yes) }
	if v.visibility != "" {
		q.Visibility, err = manifest.ParseVisibility(v.visibility)
	}
	return q, err
}

// consent shows the steps, and asks unless all they do is update within what was accepted.
func (a *app) consent(ctx context.Context, steps []installer.Step, yes bool) error {
	for _, step := range steps {
		fields := append(packageFields(step.Installed), [2]string{"NEW: asks for", strings.Join(step.More, ", ")})
		if step.FindsSaves {
			fields = append(fields, [2]string{"saved games", "it gets those that are here under its name"})
		}
		if err := a.printPackage(step.Installed, fields); err != nil {
			return err
		}
		fmt.Fprintln(a.out)
	}
	if yes || !slices.ContainsFunc(steps, func(s installer.Step) bool { return s.Previous == nil || s.More != nil }) {
		return nil
	}
	q := a.asker()
	if q == nil {
		return errors.New("there is no terminal to ask at, so nothing was changed; give --yes to accept the permissions above")
	}
	question := "Install it, with these permissions?"
	if len(steps) > 1 {
		question = fmt.Sprintf("Install these %d packages, with these permissions?", len(steps))
	}
	if ok, err := q.confirm(ctx, question, false); ok || err != nil {
		return err
	}
	return errCancelled
}

func (a *app) noteSteps(actor staff.Actor, steps []installer.Step) {
	for _, step := range steps {
		action, r := "install package", step.Current
		if step.Previous == nil {
			fmt.Fprintf(a.out, "Installed %s %s.\n", step.Name(), r.Package.Version)
		} else {
			action = "update package"
			fmt.Fprintf(a.out, "Updated %s from %s to %s.\n", step.Name(), step.Previous.Package.Version, r.Package.Version)
		}
		actor.Note(action, step.Name(), fmt.Sprintf("%s from %s; permissions: %s; %s; %s",
			r.Package.Version, r.Origin(), permissionNames(r), signedBy(r), step.Visibility))
	}
}

func (a *app) pkgInstall() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "install SOURCE",
		Short: "Install a package from a folder, a zip or a URL",
		Long: "Install a package from a folder, a zip, a git URL or the HTTPS URL of a manifest or zip.\n" +
			"Lintel shows what it is, who signed it and what it asks for, and waits for a yes.\nNone of the package's code runs until a caller opens it.",
		Example: "  lintel pkg install quest-1.0.0.zip\n  lintel pkg install https://example.com/quest.git --visibility members --yes",
		Args:    cobra.ExactArgs(1),
	}
	flags := newInstallFlags(cmd, manifest.ModsOnly)
	cmd.RunE = a.withInstaller(func(ctx context.Context, in *installer.Installer, actor staff.Actor, args []string) error {
		q, err := a.request(ctx, flags, in)
		if err != nil {
			return err
		} else if q.Visibility == "" {
			q.Visibility = manifest.ModsOnly
		}
		q.Source = args[0]
		steps, err := in.Install(ctx, q)
		if err != nil {
			return err
		}
		a.noteSteps(actor, steps)
		if p := steps[len(steps)-1]; p.Visibility != manifest.Members && !p.Current.Package.Library {
			fmt.Fprintf(a.out, "To open it to members:\n%s\n", a.again("pkg update "+p.Name()+" --visibility members"))
		}
		return nil
	})
	return shellOnly.command(cmd)
}

func (a *app) pkgUpdate() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "update NAME [SOURCE]",
		Short: "Update a package, or change who sees it",
		Long: "Update a package from SOURCE, else from where its manifest says, else from where it came.\n" +
			"An update that asks for more than you accepted waits for a yes. Saved games stay.\nWith --visibility and no SOURCE, only that changes and nothing is fetched.",
		Example: "  lintel pkg update quest\n  lintel pkg update quest quest-1.1.0.zip\n  lintel pkg update quest --visibility members",
		Args:    cobra.RangeArgs(1, 2),
	}
	flags := newInstallFlags(cmd, "")
	cmd.Flags().BoolVar(&flags.Downgrade, "downgrade", false, "accept an older version")
	cmd.Flags().BoolVar(&flags.TrustNewSigner, "trust-new-signer", false, "accept a release that is signed by another key, or by none")
	cmd.RunE = a.withInstaller(func(ctx context.Context, in *installer.Installer, actor staff.Actor, args []string) error {
		q, err := a.request(ctx, flags, in)
		if err != nil {
			return err
		}
		if len(args) == 2 {
			q.Source = args[1]
		}
		if q.Source != "" || q.Visibility == "" {
			steps, err := in.Update(ctx, args[0], q)
			if err != nil {
				return err
			} else if steps != nil {
				a.noteSteps(actor, steps)
				return nil
			}
			if fmt.Fprintf(a.out, "%s is up to date with its source. To use another: lintel pkg update %[1]s SOURCE\n", args[0]); q.Visibility == "" {
				return nil
			}
		}
		p, err := in.SetVisibility(ctx, args[0], q.Visibility)
		if err == nil {
			fmt.Fprintf(a.out, "%s is now open to %s.\n", p.Name(), openTo(p.Visibility))
			actor.Note("publish package", p.Name(), string(p.Visibility))
		}
		return err
	})
	return shellOnly.command(cmd)
}

func (a *app) pkgRollback() *cobra.Command {
	return shellOnly.command(&cobra.Command{
		Use:   "rollback NAME",
		Short: "Go back to a package's previous release",
		Long:  "Go back to a package's previous release, with the permissions that you accepted for it.\nSaved games stay. A second rollback undoes the first.",
		Args:  cobra.ExactArgs(1),
		RunE: a.withInstaller(func(ctx context.Context, in *installer.Installer, actor staff.Actor, args []string) error {
			p, err := in.Rollback(ctx, args[0])
			if err == nil {
				detail := fmt.Sprintf("from %s to %s; permissions: %s", p.Previous.Package.Version, p.Current.Package.Version, permissionNames(p.Current))
				fmt.Fprintf(a.out, "Rolled %s back %s.\n", p.Name(), detail)
				actor.Note("roll back package", p.Name(), detail)
			}
			return err
		}),
	})
}

func (a *app) pkgRemove() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "remove NAME",
		Short: "Remove a package, and keep its saved games",
		Long:  "Remove a package that no other depends on or extends. Callers who are inside play on.\nIts saved games stay for a later install, unless you give --purge.",
		Args:  cobra.ExactArgs(1),
	}
	purge := cmd.Flags().Bool("purge", false, "delete its saved games too, also if it was removed earlier")
	cmd.RunE = a.withInstaller(func(ctx context.Context, in *installer.Installer, actor staff.Actor, args []string) error {
		name, err := in.Remove(ctx, args[0], *purge)
		if err != nil {
			return err
		}
		if *purge {
			fmt.Fprintf(a.out, "Removed %s and its saved games.\n", name)
			actor.Note("remove package", name, "saved games purged")
			return nil
		}
		fmt.Fprintf(a.out, "Removed %s.\n", name)
		if _, err := os.Stat(in.Storage(name)); err == nil {
			fmt.Fprintf(a.out, "Its saved games stay. To delete them:\n%s\n", a.again("pkg remove "+name+" --purge"))
		}
		actor.Note("remove package", name, "saved games kept")
		return nil
	})
	return shellOnly.command(cmd)
}
