package cli

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"
	xterm "golang.org/x/term"

	"lintel/internal/doorpkg/signing"
	"lintel/internal/doorpkg/spec"
	"lintel/internal/files/home"
	"lintel/internal/terminal/progress"
)

// packing is what pkg pack was asked for.
type packing struct {
	output, keyFile string
	inPlace         bool
}

func (a *app) pkgPack() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "pack [DIR]",
		Short: "Check a package and write it as a zip, signed if you like",
		Long: "Check a package and write it as a zip. The same files always give the same zip.\n" +
			"For a git repository, sign in place, and commit " + signing.ListingFile + " and " + signing.SignatureFile + ".",
		Args: cobra.MaximumNArgs(1),
	}
	var ask packing
	cmd.Flags().StringVarP(&ask.output, "output", "o", "", "the zip's `file` (default: NAME-VERSION.zip)")
	cmd.Flags().StringVar(&ask.keyFile, "sign", "", "sign with this SSH private key `file`, or with the key in ssh-agent whose .pub this is")
	cmd.Flags().BoolVar(&ask.inPlace, "sign-in-place", false, "with --sign: write the signature into DIR, and no zip unless -o names one")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		if ask.inPlace && ask.keyFile == "" {
			return errors.New("--sign-in-place needs a key; add --sign KEYFILE")
		}
		p, err := a.packable(append(args, ".")[0])
		if err != nil {
			return err
		}
		return a.pack(p, ask)
	}
	return shellOnly.command(cmd)
}

// packable checks a package for no machine in particular, since it may be meant for another.
func (a *app) packable(dir string) (*spec.Package, error) {
	options, err := authorOptions()
	if err != nil {
		return nil, err
	}
	p, problems := spec.Load(dir, options)
	for _, problem := range problems {
		fmt.Fprintln(a.err, problem)
	}
	if p == nil {
		return nil, errors.New("nothing was packed; mend the errors above")
	}
	return p, nil
}

func (a *app) pack(p *spec.Package, ask packing) error {
	if !ask.inPlace {
		ask.output = cmp.Or(ask.output, p.FolderName+"-"+p.Version+".zip")
	}
	// A folder in includes may hold the last zip, or the key itself.
	files := slices.DeleteFunc(slices.Clone(p.Files), isFileIn(p.Dir, ask.output))
	if slices.ContainsFunc(files, isFileIn(p.Dir, ask.keyFile)) && filepath.Ext(ask.keyFile) != ".pub" {
		return fmt.Errorf("the private key %s would be packed too; move it out of the package", ask.keyFile)
	}
	if ask.output != "" && filepath.Ext(ask.output) != ".zip" {
		return fmt.Errorf("-o %s: the name must end in .zip", ask.output)
	}
	release, err := signing.Read(p.Dir, files)
	if err != nil {
		return err
	}
	signed := "unsigned"
	if ask.keyFile != "" {
		keys := signing.Keyring{AgentSocket: os.Getenv("SSH_AUTH_SOCK"), Passphrase: a.readPassphrase}
		signer, err := keys.Sign(release, ask.keyFile)
		if err != nil {
			return err
		}
		signed = "signed by " + signer.Fingerprint
	}
	summary := fmt.Sprintf("%s %s, %s, %s", p.FolderName, p.Version, plural(release.Len(), "file"), signed)
	if ask.inPlace {
		if err := release.WriteSignature(p.Dir); err != nil {
			return err
		}
		fmt.Fprintf(a.out, "Wrote %s and %s in %s: %s\n", signing.ListingFile, signing.SignatureFile, p.Dir, summary)
	}
	if ask.output == "" {
		return nil
	}
	var zip bytes.Buffer
	if err := release.WriteZip(&zip); err != nil {
		return err
	}
	if err := home.WriteFile(ask.output, zip.Bytes(), 0o644); err != nil {
		return err
	}
	fmt.Fprintf(a.out, "Wrote %s (%s): %s\n", ask.output, progress.Size(int64(zip.Len())), summary)
	return nil
}

// isFileIn makes a test of whether a name within dir is file, which need not exist.
func isFileIn(dir, file string) func(name string) bool {
	want, _ := os.Stat(file)
	return func(name string) bool {
		got, err := os.Stat(filepath.Join(dir, name))
		return err == nil && os.SameFile(got, want)
	}
}

func (a *app) readPassphrase() ([]byte, error) {
	fd, ok := a.terminalIn()
	if !ok {
		return nil, errors.New("it has a passphrase; run this at a terminal, or add the key to ssh-agent and name its .pub")
	}
	fmt.Fprint(a.err, "Passphrase: ")
	defer fmt.Fprintln(a.err)
	return xterm.ReadPassword(fd)
}
