package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"lintel/internal/config/settings"
	"lintel/internal/files/home"
	"lintel/internal/server"
)

func (a *app) serveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run the board",
		Long:  "Run the board. The first start makes its host keys and database, and prints the code that claims it.",
		Args:  cobra.NoArgs,
	}
	listen := cmd.Flags().String("listen", "", "the `address` to take calls on (default: the setting, else 127.0.0.1:2222)")
	var ways settings.Ways
	cmd.Flags().StringVar(&ways.WebListen, "web", "", "the `address` to serve browsers on (default: web_listen, else off)")
	cmd.Flags().StringVar(&ways.TelnetListen, "telnet", "", "the `address` to take telnet calls on (default: telnet_listen, else off)")
	cmd.Flags().StringVar(&ways.RloginListen, "rlogin", "", "the `address` to take partners' rlogin calls on (default: rlogin_listen, else off)")
	cmd.RunE = func(*cobra.Command, []string) error {
		h, err := home.Find(a.homeFlag, a.doorsFlag) // the server tells of a new one itself, in its log
		if err != nil {
			return err
		}
		err = server.Serve(server.ServeOptions{Home: h, Listen: *listen, Ways: ways, Handle: answer, Control: controlHandler(h), Out: a.out, Log: a.err})
		if errors.Is(err, server.ErrLogged) {
			return exitStatus(1)
		}
		return err
	}
	return shellOnly.command(cmd)
}
