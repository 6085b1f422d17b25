package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"lintel/internal/board/staff"
	"lintel/internal/config/manifest"
	"lintel/internal/sysop/removal"
)

func (a *app) doorRemove() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "remove SLUG",
		Short: "Take a door off the board, and keep its saved games",
		Long: "Take a door off the board, if nobody is in it. Its manifest is renamed, and its game\n" +
			"and saved games stay. --purge lists what belongs to this door alone, asks, and deletes it.",
		Args: cobra.ExactArgs(1),
	}
	purge := cmd.Flags().Bool("purge", false, "delete its game, saved games, scores, logs and recordings, also if it was removed earlier")
	yes := cmd.Flags().BoolP("yes", "y", false, "purge without asking")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		all, err := a.manifests()
		if err != nil {
			return err
		}
		m, others, err := all.find(args[0])
		if err != nil {
			return err
		}
		if m.Origin != nil {
			command := "pkg remove " + m.Origin.Package
			if *purge {
				command += " --purge"
			}
			return a.refusePackaged(m.Slug, command)
		}
		s, err := a.staff(false)
		if err != nil {
			return err
		}
		plan := removal.NewPlan(a.opened.Home, m, others)
		if *purge {
			return a.purgeDoor(cmd.Context(), s, m, plan, *yes)
		}
		return a.removeDoor(s, m, plan)
	}
	return shellOnly.command(cmd)
}

// nameOf has something to call a door even if its manifest is invalid.
func nameOf(m *manifest.Manifest) string { return cmp.Or(m.Slug, filepath.Base(m.File)) }

func (a *app) removeDoor(s staff.Actor, m *manifest.Manifest, plan removal.Plan) error {
	if removal.IsRemoved(m) {
		return a.say(nil, "%s is removed already. Its manifest is %s.", nameOf(m), m.File)
	}
	open, err := removal.Shut(a.opened.Home, m)
	if err != nil {
		return err
	}
	defer open()
	aside, err := removal.SetAside(m.File)
	if err != nil {
		return err
	}
	s.Note("remove door", nameOf(m), "saved games kept")
	kept := slices.Concat([]removal.Item{{Path: aside, About: "its manifest"}}, plan.Own, plan.Spared)
	if err := a.printItems("Removed "+nameOf(m)+". Its scores stay, and so do these:", kept); err != nil {
		return err
	}
	// The file's name cannot come to mean another door, as the slug can.
	return a.say(nil, "To bring it back:\n  mv -i %s\nTo delete it for good:\n%s",
		shellWords(aside, m.File), a.again("door remove "+shellWords(filepath.Base(aside))+" --purge"))
}

func (a *app) purgeDoor(ctx context.Context, s staff.Actor, m *manifest.Manifest, plan removal.Plan, yes bool) error {
	doomed := append([]removal.Item{{Path: m.File, About: "its manifest"}}, plan.Own...)
	if plan.OwnsID {
		doomed = append(doomed, removal.Item{Path: "in the database", About: "its scores and verdicts"})
	}
	if err := errors.Join(a.printItems("Purging "+nameOf(m)+" deletes these for good:", doomed), a.printItems("These stay:", plan.Spared)); err != nil {
		return err
	}
	if !yes {
		q := a.asker()
		if q == nil {
			return errors.New("nothing was changed, since there is no terminal to ask at; add --yes to delete them")
		}
		if sure, err := q.confirm(ctx, "Delete them?", false); err != nil || !sure {
			return errCancelled
		}
	}
	open, err := removal.Shut(a.opened.Home, m)
	if err != nil {
		return fmt.Errorf("nothing was changed: %w", err)
	}
	defer open()
	if err := plan.Purge(s.ForgetDoor); err != nil {
		s.Note("remove door", nameOf(m), "a purge failed")
		return err
	}
	s.Note("remove door", nameOf(m), "saved games purged")
	return a.say(nil, "Purged %s.", nameOf(m))
}

func (a *app) printItems(heading string, items []removal.Item) error {
	if len(items) == 0 {
		return nil
	}
	fmt.Fprintln(a.out, heading)
	fields := make([][2]string, len(items))
	for i, item := range items {
		fields[i] = [2]string{"  " + item.Path, item.About}
	}
	return printFields(a.out, fields)
}
