// Lintel is an SSH BBS that hosts doors.
package main

import (
	"fmt"
	"os"

	"lintel/internal/cli"
	"lintel/internal/door/dos/builtin"
	"lintel/internal/door/dos/dosbox"
	"lintel/internal/server/service"
	"lintel/internal/starter"
)

func main() {
	// The starter doors are this binary too; they need no home and take no flags of Lintel's.
	if len(os.Args) > 1 && os.Args[1] == "starter" {
		os.Exit(starter.Main(os.Args[2:]))
	}
	if len(os.Args) > 1 && os.Args[1] == builtin.Command {
		os.Exit(builtin.Main())
	}
	if len(os.Args) > 1 && os.Args[1] == dosbox.ShimCommand {
		fmt.Fprintln(os.Stderr, "lintel:", dosbox.Shim(os.Args[2:]))
		os.Exit(1)
	}
	if err := service.Enter(os.Args[1:], os.Stderr); err != nil {
		fmt.Fprintln(os.Stderr, "lintel:", err)
		os.Exit(1)
	}
	os.Exit(cli.Main(os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
