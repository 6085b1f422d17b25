package cli

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"lintel/internal/config/jsonfile"
	"lintel/internal/config/version"
	"lintel/internal/doorpkg/fetch"
	"lintel/internal/doorpkg/signing"
	"lintel/internal/doorpkg/spec"
	"lintel/internal/server"
)

const (
	usualPackageMB = 10
	// A sysop may raise the usual limit, so check opens a zip that is well past it.
	maxCheckedBytes = 1 << 30
)

// authorOptions check a package for any machine.
func authorOptions() (spec.Options, error) {
	options, err := server.ManifestOptions()
	// A new tree, since the running one has lost the commands that only callers have.
	reserved := []string{"help", "completion"}
	blank := new(app)
	for _, c := range append(blank.tree().Commands(), blank.callerCommands()...) {
		reserved = append(append(reserved, c.Name()), c.Aliases...)
	}
	return spec.Options{Manifest: options, Version: version.Number, Reserved: reserved}, err
}

func (a *app) pkgInit() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "init [DIR]",
		Short: "Start a package with a small door that works",
		Long:  "Start a package in DIR, by default the current folder. No file is overwritten.",
		Args:  cobra.MaximumNArgs(1),
	}
	var draft spec.Draft
	cmd.Flags().StringVar(&draft.ID, "id", "", "its reverse `domain`, whose last part is its folder name (default: com.example.DIR)")
	cmd.Flags().StringVar(&draft.Name, "name", "", "the `name` that people see (default: its folder name)")
	cmd.Flags().StringVar(&draft.Kind, "kind", "", "its `kind`: app, extension or library (default: app, or extension with --extends)")
	cmd.Flags().StringVar(&draft.Extends, "extends", "", "the package or `door` that an extension adds to")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		options, err := authorOptions()
		if err != nil {
			return err
		}
		dir := append(args, ".")[0]
		names, err := draft.Write(dir, options)
		if err != nil {
			return err
		}
		for _, name := range names {
			fmt.Fprintln(a.out, "Wrote", filepath.Join(dir, name))
		}
		fmt.Fprintf(a.out, "Edit them, then run `lintel pkg check %s` and try it with `lintel pkg install %[1]s`.\n", dir)
		return nil
	}
	return shellOnly.command(cmd)
}

func (a *app) pkgCheck() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check [DIR|ZIP]",
		Short: "Report every problem in a package",
		Long:  "Report every problem in a package, by default the current folder. It may be for another platform.\nExits 0 if it is valid, warnings allowed, and else 1.",
		Args:  cobra.MaximumNArgs(1),
	}
	asJSON := jsonFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		options, err := authorOptions()
		if err != nil {
			return err
		}
		options.ForAuthor = true
		source := append(args, ".")[0]
		problems := checkPackage(cmd.Context(), source, options)
		results := []checked{{source, !problems.HasErrors(), append(jsonfile.Problems{}, problems...)}}
		if *asJSON {
			err = printJSON(a.out, results)
		} else {
			a.printChecked(results, 0)
		}
		if err == nil && problems.HasErrors() {
			return exitStatus(1)
		}
		return err
	}
	return shellOnly.command(cmd)
}

// checkPackage checks a folder, the folder of a manifest, or a zip as install would unpack it.
func checkPackage(ctx context.Context, source string, o spec.Options) jsonfile.Problems {
	if info, err := os.Stat(source); err != nil || info.IsDir() {
		return checkPackageFolder(source, o)
	}
	dir := filepath.Dir(source)
	if name, _ := spec.Find(dir); name == filepath.Base(source) {
		return checkPackageFolder(dir, o)
	}
	temp, err := os.MkdirTemp("", "lintel-check-")
	if err != nil {
		return jsonfile.Problems{{File: source, Message: err.Error()}}
	}
	defer os.RemoveAll(temp)
	dir = filepath.Join(temp, "package")
	abs, err := filepath.Abs(source)
	if err == nil {
		_, err = fetch.Into(ctx, dir, abs, fetch.Options{MaxBytes: maxCheckedBytes})
	}
	if err != nil {
		return jsonfile.Problems{{File: source, Message: strings.TrimPrefix(err.Error(), abs+": ")}}
	}
	problems := checkPackageFolder(dir, o)
	for i, p := range problems {
		problems[i].File, problems[i].Message = strings.Replace(p.File, dir, source, 1), strings.ReplaceAll(p.Message, dir, source)
	}
	return problems
}

// checkPackageFolder adds to the manifests' problems what else install would refuse.
func checkPackageFolder(dir string, o spec.Options) jsonfile.Problems {
	p, problems := spec.Load(dir, o)
	if p == nil {
		return problems
	}
	if _, _, err := signing.Inspect(dir); err != nil {
		problems = append(problems, jsonfile.Problem{File: dir, Message: err.Error()})
	}
	var size int64
	for _, name := range p.Files {
		if info, err := os.Lstat(filepath.Join(dir, name)); err == nil {
			size += info.Size()
		}
	}
	if size > usualPackageMB<<20 {
		problems = append(problems, jsonfile.Problem{File: dir, Warning: true, Message: fmt.Sprintf(
			"it unpacks to %.1f MB, over the usual limit of %d; make it smaller, or tell sysops to raise max_package_mb", float64(size)/(1<<20), usualPackageMB)})
	}
	return problems
}
