package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"lintel/internal/board/staff"
	"lintel/internal/config/manifest"
)

func (a *app) doorPublish() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "publish SLUG",
		Short: "Open a door to members",
		Long:  "Open a door to members. Only the visibility in its manifest changes;\ncomments and layout stay. A running board picks it up by itself.",
		Args:  cobra.ExactArgs(1),
	}
	to := cmd.Flags().String("visibility", string(manifest.Members), "`who` may open it: members, mods_only or sysop_only")
	cmd.RunE = a.withDoor(func(s staff.Actor, m *manifest.Manifest) error {
		visibility, err := manifest.ParseVisibility(*to)
		if err != nil {
			return err
		}
		if visibility == manifest.Members {
			a.warnOfObjections(s, m)
		}
		if !m.Enabled && m.Origin == nil {
			fmt.Fprintf(a.err, "Nobody can open it while it is disabled. To enable it:\n%s\n", a.again("door enable "+m.Slug))
		}
		if m.Visibility == visibility && m.Origin == nil {
			return a.say(nil, "%s is open to %s already.", m.DisplayName, openTo(visibility))
		}
		return a.say(s.Publish(m, visibility), "%s is now open to %s.", m.DisplayName, openTo(visibility))
	})
	return shellOnly.command(cmd)
}

func (a *app) doorDisable() *cobra.Command {
	return shellOnly.command(&cobra.Command{
		Use:   "disable SLUG",
		Short: "Close a door to everyone, and keep all of it",
		Long:  "Close a door to everyone, staff too, and stop its scheduled maintenance.\nCallers who are inside play on. `lintel door enable` undoes it.",
		Args:  cobra.ExactArgs(1),
		RunE: a.withDoor(func(s staff.Actor, m *manifest.Manifest) error {
			if !m.Enabled {
				return a.say(nil, "%s is disabled already.", m.DisplayName)
			}
			return a.say(s.SetEnabled(m, false), "%s is now disabled. Callers who are inside play on.", m.DisplayName)
		}),
	})
}

func (a *app) doorEnable() *cobra.Command {
	return shellOnly.command(&cobra.Command{
		Use:   "enable SLUG",
		Short: "Open a disabled door again",
		Args:  cobra.ExactArgs(1),
		RunE: a.withDoor(func(s staff.Actor, m *manifest.Manifest) error {
			if m.Enabled && m.Origin == nil {
				return a.say(nil, "%s is enabled already, and open to %s.", m.DisplayName, openTo(m.Visibility))
			}
			if m.Visibility == manifest.Members {
				a.warnOfObjections(s, m)
			}
			return a.say(s.SetEnabled(m, true), "%s is now enabled, and open to %s.", m.DisplayName, openTo(m.Visibility))
		}),
	})
}

// withDoor makes a command's RunE of work on the valid door that its argument names.
func (a *app) withDoor(run func(s staff.Actor, m *manifest.Manifest) error) func(*cobra.Command, []string) error {
	return func(_ *cobra.Command, args []string) error {
		m, err := a.findManifest(args[0])
		if err != nil {
			return err
		}
		s, err := a.staff(false)
		if err != nil {
			return err
		}
		err = run(s, m)
		if packaged, ok := errors.AsType[*staff.PackagedError](err); ok {
			return a.refusePackaged(packaged.Slug, packaged.Command)
		}
		return err
	}
}

func (a *app) refusePackaged(slug, command string) error {
	return fmt.Errorf("%s comes from a package, whose files never change; run\n%s", slug, a.again(command))
}

// warnOfObjections never asks or fails, since scripts publish doors too.
func (a *app) warnOfObjections(s staff.Actor, m *manifest.Manifest) {
	objections, err := s.Objections(m)
	if err != nil {
		fmt.Fprintln(a.err, "warning: cannot read the door's verdicts:", err)
	}
	for _, r := range objections {
		fmt.Fprintf(a.err, "warning: %s (%s)\n", r, when(r.At))
	}
}
