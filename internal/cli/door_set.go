package cli

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"lintel/internal/board/staff"
	"lintel/internal/config/manifest"
	"lintel/internal/sysop/removal"
)

func (a *app) doorSet() *cobra.Command {
	var changes []manifest.Change
	return shellOnly.command(&cobra.Command{
		Use:   "set SLUG FIELD=VALUE...",
		Short: "Change fields of a door's manifest",
		Long: "Change fields of a door's manifest, and keep its comments and layout. Write a list or\n" +
			"an object as JSON. FIELD= with no value removes the field. If the result would be\ninvalid, nothing changes.",
		Example: "  lintel door set lord max_nodes=4 dos.engine=dosbox env.TZ=UTC\n  lintel door set lord args='[\"-n\", \"{node}\"]' idle_timeout_ms=",
		Args: cobra.MatchAll(cobra.MinimumNArgs(2), func(_ *cobra.Command, args []string) (err error) {
			changes, err = parseChanges(args[1:])
			return err
		}),
		RunE: func(_ *cobra.Command, args []string) error { return a.setDoor(args[0], changes) },
	})
}

func parseChanges(words []string) (changes []manifest.Change, err error) {
	for _, word := range words {
		field, value, ok := strings.Cut(word, "=")
		if !ok || field == "" {
			return nil, fmt.Errorf("%q is not FIELD=VALUE; put no space around the =, and quote a value that has spaces", word)
		}
		if slices.ContainsFunc(changes, func(c manifest.Change) bool { return c.Field == field }) {
			return nil, fmt.Errorf("%q is given twice; keep one", field)
		}
		changes = append(changes, manifest.Change{Field: field, Value: value})
	}
	return changes, nil
}

func (a *app) setDoor(name string, changes []manifest.Change) error {
	all, err := a.manifests()
	if err != nil {
		return err
	}
	before, others, err := all.find(name)
	switch {
	case err != nil:
		return err
	case before.Origin != nil:
		visibility := manifest.Visibility("WHO")
		if v, err := manifest.ParseVisibility(changes[0].Value); err == nil {
			visibility = v
		}
		return a.refusePackaged(before.Slug, staff.Packaged(before, visibility).Command)
	case removal.IsRemoved(before):
		return fmt.Errorf("%s has been removed; to bring it back, rename %s so that it ends in .json", name, before.File)
	}
	s, err := a.staff(false)
	if err != nil {
		return err
	}
	changed, err := manifest.Set(before.File, changes, slices.DeleteFunc(others, removal.IsRemoved), all.options)
	if err != nil && !changed {
		return fmt.Errorf("nothing was changed: %w", err)
	} else if !changed {
		return a.say(nil, "%s says that already.", before.File)
	}
	// Values stay out of the staff log, since those of env and args may be secret.
	fields := make([]string, len(changes))
	for i, c := range changes {
		fields[i] = c.Field
	}
	after := manifest.Partial(before.File, all.options)
	s.Note("set door", after.Slug, strings.Join(fields, ", "))
	fmt.Fprintf(a.out, "Changed %s in %s.\n", strings.Join(fields, ", "), before.File)
	if openToMembers(after) && !openToMembers(before) {
		a.warnOfObjections(s, after)
	}
	a.warnOfManifest(before.File, all.options)
	return err
}

func openToMembers(m *manifest.Manifest) bool { return m.Enabled && m.Visibility == manifest.Members }

// warnOfManifest says what door check would of one file.
func (a *app) warnOfManifest(file string, o manifest.Options) {
	files, _ := manifest.Files(filepath.Dir(file)) // it has just been listed
	for _, r := range manifest.CheckAll(files, o) {
		if r.File == file && len(r.Problems) > 0 {
			fmt.Fprintln(a.err, r.Problems)
		}
	}
}
