package cli

import (
	"errors"
	"fmt"
	"log/slog"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"lintel/internal/account"
	"lintel/internal/board/staff"
	"lintel/internal/config/catalog"
	"lintel/internal/config/jsonfile"
	"lintel/internal/config/manifest"
	"lintel/internal/server"
)

func (a *app) doorCommands() *cobra.Command {
	return group("door", "Manage doors", a.doorAdd(), a.doorImport(), a.doorTest(), a.doorPublish(),
		a.doorSet(), a.doorDisable(), a.doorEnable(), a.doorRemove(),
		a.doorCheck(), a.doorShow(), a.doorList(), a.doorMaintain(), a.doorReview(), a.doorReviews())
}

func (a *app) catalog() (*catalog.Catalog, error) {
	h, err := a.home()
	if err != nil {
		return nil, err
	}
	defer a.tellOfNewHome()
	return server.Catalog(h, slog.New(slog.DiscardHandler))
}

// checked is what door check says of one file.
type checked struct {
	File     string            `json:"file"`
	Valid    bool              `json:"valid"`
	Problems jsonfile.Problems `json:"problems"`
}

func (a *app) doorCheck() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check [FILE|DIR]...",
		Short: "Report every problem in manifests (default: the board's)",
		Long:  "Report every problem in manifests, by default the board's.\nExits 0 if all are valid, warnings allowed, and else 1.",
	}
	asJSON := jsonFlag(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		reports, err := a.check(args)
		if err != nil {
			return err
		}
		results, invalid := []checked{}, 0
		for _, r := range reports {
			results = append(results, checked{r.File, r.Manifest != nil, append(jsonfile.Problems{}, r.Problems...)})
			if r.Manifest == nil {
				invalid++
			}
		}
		if *asJSON {
			err = printJSON(a.out, results)
		} else {
			a.printChecked(results, invalid)
		}
		if err == nil && invalid > 0 {
			return exitStatus(1)
		}
		return err
	}
	return from(account.Sysop).command(cmd)
}

// check looks at the disk only from the shell. Over SSH it gives what the server knows already.
func (a *app) check(paths []string) ([]manifest.Report, error) {
	if a.call != nil {
		s, err := a.call.Staff()
		if err == nil && len(paths) > 0 {
			err = errors.New("over SSH, door check takes no file and reports on the board's own manifests")
		}
		if err != nil {
			return nil, err
		}
		return s.Manifests()
	}
	files, err := a.manifestFiles(paths)
	if err != nil {
		return nil, err
	}
	options, err := server.ManifestOptions()
	return manifest.CheckAll(files, options), err
}

func (a *app) printChecked(results []checked, invalid int) {
	for _, r := range results {
		for _, p := range r.Problems {
			fmt.Fprintln(a.out, p)
		}
		if r.Valid && len(r.Problems) > 0 {
			fmt.Fprintf(a.out, "%s: valid, with %s\n", r.File, plural(len(r.Problems), "warning"))
		} else if r.Valid {
			fmt.Fprintf(a.out, "%s: ok\n", r.File)
		}
	}
	if len(results) != 1 {
		fmt.Fprintf(a.out, "%s, %d invalid\n", plural(len(results), "manifest"), invalid)
	}
}

// manifestFiles expands folders to their manifests. With no paths it gives the board's.
func (a *app) manifestFiles(paths []string) (files []string, err error) {
	if len(paths) == 0 {
		doors, err := a.catalog()
		if err != nil {
			return nil, err
		}
		for _, r := range doors.Reports() {
			files = append(files, r.File)
		}
	}
	for _, path := range paths {
		found := []string{path}
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			if found, err = manifest.Files(path); err != nil {
				return nil, err
			}
		}
		files = append(files, found...)
	}
	return files, nil
}

// findManifest reads a file, or failing that finds a slug among the board's doors.
func (a *app) findManifest(name string) (*manifest.Manifest, error) {
	info, err := os.Stat(name)
	looksLikeFile := strings.ContainsRune(name, os.PathSeparator) || manifest.IsFileName(name)
	if !looksLikeFile {
		doors, catalogErr := a.catalog()
		if catalogErr != nil {
			return nil, catalogErr
		}
		if m := doors.Find(name); m != nil {
			return m, nil
		}
		if err != nil || info.IsDir() {
			return nil, fmt.Errorf("no valid door has the slug %q; `lintel door list` shows the doors, and `lintel door check` the invalid ones", name)
		}
	}
	options, err := server.ManifestOptions()
	if err != nil {
		return nil, err
	}
	m, problems := manifest.Load(name, options)
	for _, p := range problems {
		fmt.Fprintln(a.err, p)
	}
	if m == nil {
		return nil, exitStatus(1)
	}
	return m, nil
}

func (a *app) doorShow() *cobra.Command {
	cmd := &cobra.Command{Use: "show FILE|SLUG", Short: "Show a manifest as Lintel reads it, with its defaults", Args: cobra.ExactArgs(1)}
	asJSON := jsonFlag(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		m, err := a.findManifest(args[0])
		if err != nil {
			return err
		}
		if *asJSON {
			return printJSON(a.out, m)
		}
		return printFields(a.out, describe(m))
	}
	return shellOnly.command(cmd)
}

// describeRemote leaves the tokens as they are, since some stand for secrets.
func describeRemote(r *manifest.Remote) string {
	text := fmt.Sprintf("%s to %s", r.Protocol, r.Address)
	if r.Tunnel != nil {
		text += fmt.Sprintf(" through SSH to %s as %s", r.Tunnel.Address, r.Tunnel.User)
	}
	switch r.Protocol {
	case manifest.Rlogin:
		text += fmt.Sprintf(", with %q, %q and %q", r.ClientUser, r.ServerUser, r.Terminal)
	case manifest.SSH:
		text += " as " + r.User + either(r.Command == "", "", fmt.Sprintf(", for %q", r.Command))
	}
	return text
}

func describe(m *manifest.Manifest) [][2]string {
	command := m.Command + m.Module
	for _, arg := range m.Args {
		command += " " + strconv.Quote(arg)
	}
	if m.Remote != nil {
		command = describeRemote(m.Remote)
	}
	var formats []string
	for _, d := range m.Dropfiles {
		formats = append(formats, string(d.Format))
	}
	limits := m.Timeout.Duration().String() + " a run"
	if m.IdleTimeout > 0 {
		limits += ", " + m.IdleTimeout.Duration().String() + " idle"
	}
	if m.DailyMinutes > 0 {
		limits += ", " + plural(m.DailyMinutes, "minute") + " a day"
	}
	if m.ResumeSeconds > 0 {
		limits += ", " + plural(m.ResumeSeconds, "second") + " to come back in"
	}
	sandbox := "the board's default"
	if m.Sandbox != nil {
		sandbox = string(m.Sandbox.Mode)
	}
	return [][2]string{
		{"Door", m.DisplayName}, {"Slug", m.Slug}, {"Id", m.ID}, {"Description", m.Description}, {"Category", m.Category},
		{"Open to", audience(m)}, {"Runtime", string(m.Runtime)}, {"Runs", command}, {"In", m.WorkingDir},
		{"Dropfiles", strings.Join(formats, ", ")}, {"Output", fmt.Sprintf("%s, %s", m.OutputEncoding, m.Screen)},
		{"Time", limits}, {"Nodes", nodeLimit(m)}, {"Sandbox", sandbox}, {"File", m.File},
	}
}

func audience(m *manifest.Manifest) string {
	switch {
	case !m.Enabled:
		return "nobody (disabled)"
	case m.AuthScope.Board != "":
		return fmt.Sprintf("%s of board %s", m.Visibility, m.AuthScope.Board)
	}
	return string(m.Visibility)
}

func nodeLimit(m *manifest.Manifest) string {
	if m.MaxNodes == 0 {
		return "any"
	}
	return strconv.Itoa(m.MaxNodes)
}

func (a *app) doorList() *cobra.Command {
	cmd := &cobra.Command{Use: "list", Short: "List the board's doors, each with its verdict", Args: cobra.NoArgs}
	asJSON := jsonFlag(cmd)
	cmd.RunE = a.withStaffAndDoors(func(s staff.Actor, _ []string) error {
		reports, err := s.Manifests()
		if err != nil {
			return err
		}
		list := listing[*manifest.Manifest]{
			out: a.out, asJSON: *asJSON, header: "SLUG\tNAME\tRUNTIME\tOPEN TO\tNODES\tVERDICT", none: "There are no doors.",
			row: func(m *manifest.Manifest) []string {
				return []string{m.Slug, m.DisplayName, string(m.Runtime), audience(m), nodeLimit(m), s.Verdict(m.Slug)}
			},
		}
		var doors []*manifest.Manifest
		for _, r := range reports {
			if r.Manifest != nil {
				doors = append(doors, r.Manifest)
			}
		}
		if err := list.print(doors); err != nil {
			return err
		}
		if hidden := len(reports) - len(doors); hidden > 0 {
			fmt.Fprintf(a.err, "Left out as invalid: %s. `lintel door check` says why.\n", plural(hidden, "manifest"))
		}
		return nil
	})
	return from(account.Sysop).command(cmd)
}
