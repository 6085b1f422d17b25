package cli

import (
	"fmt"

	"github.com/spf13/cobra"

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
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		visibility, err := manifest.ParseVisibility(*to)
		if err != nil {
			return err
		}
		m, err := a.findManifest(args[0])
		if err != nil {
			return err
		}
		if m.Origin != nil {
			return fmt.Errorf("%s comes from a package, whose files never change; run\n%s", m.Slug, a.again("pkg update "+m.Origin.Package+" --visibility "+*to))
		}
		b, err := a.open(nil)
		if err != nil {
			return err
		}
		if !m.Enabled {
			fmt.Fprintf(a.err, "Nobody can open it while %s says \"enabled\": false.\n", m.File)
		}
		who := openTo(visibility)
		if m.Visibility == visibility {
			fmt.Fprintf(a.out, "%s is open to %s already.\n", m.DisplayName, who)
			return nil
		}
		if err := manifest.SetVisibility(m.File, visibility); err != nil {
			return err
		}
		fmt.Fprintf(a.out, "%s is now open to %s.\n", m.DisplayName, who)
		b.Shell().Note("publish", m.Slug, string(visibility))
		return nil
	}
	return shellOnly.command(cmd)
}
