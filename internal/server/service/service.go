// Package service lets a sysop's commands work on the board that the Debian
// package runs, as that board's own user.
package service

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/user"
	"slices"
	"strconv"
	"syscall"

	"github.com/spf13/pflag"

	"lintel/internal/files/home"
)

var (
	// These touch no home.
	homeless = []string{"", "help", "man", "completion"}
	// These stay root, to reach a file wherever root keeps it. Neither leaves a file of root's in the home.
	asRoot = []string{"backup", "restore"}
)

// Enter runs this command again as the user of the service's home, if root has
// given it for that home, and then does not return. args are the command line's, after the program.
func Enter(args []string, notes io.Writer) error {
	if !home.Packaged() {
		return nil
	}
	command, dir := readArgs(args)
	h, err := home.Find(dir, "")
	if err != nil || slices.Contains(homeless, command) {
		return nil // the command will say what is wrong
	}
	if !isServiceHome(h.Dir) {
		if _, err := os.Stat(h.Dir); errors.Is(err, fs.ErrNotExist) && dir == "" && os.Getenv("LINTEL_HOME") == "" && command != "__complete" {
			fmt.Fprintf(notes, "lintel: using a board of your own in %s; for the service's board, put sudo before the command\n", h.Dir)
		}
		return nil
	}
	if os.Geteuid() != 0 {
		return nil
	}
	u, err := homeOwner()
	if err != nil || u.uid == 0 || slices.Contains(asRoot, command) {
		return err
	}
	for name, value := range map[string]string{"LINTEL_HOME": home.ServiceDir, "HOME": home.ServiceDir, "USER": home.ServiceUser, "LOGNAME": home.ServiceUser} {
		if err := os.Setenv(name, value); err != nil {
			return err
		}
	}
	return fmt.Errorf("cannot become the user of %s: %w", home.ServiceDir, become(u))
}

// readArgs finds the command and --home before the command tree exists.
func readArgs(args []string) (command, dir string) {
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.ParseErrorsAllowlist.UnknownFlags = true
	flags.SetOutput(io.Discard)
	flags.StringVar(&dir, "home", "", "")
	flags.String("doors", "", "")
	help := flags.BoolP("help", "h", false, "")
	if err := flags.Parse(args); err != nil || *help {
		return "", dir
	}
	return flags.Arg(0), dir
}

func isServiceHome(dir string) bool {
	given, err1 := os.Stat(dir)
	own, err2 := os.Stat(home.ServiceDir)
	return dir == home.ServiceDir || err1 == nil && err2 == nil && os.SameFile(given, own)
}

type identity struct {
	uid, gid int
	groups   []int
}

// homeOwner gives the user that the service's home belongs to, and makes the home if it has been moved away.
func homeOwner() (id identity, err error) {
	u, err := user.Lookup(home.ServiceUser)
	if err != nil {
		return id, err
	}
	info, missing := os.Stat(home.ServiceDir)
	if missing == nil {
		if u, err = user.LookupId(fmt.Sprint(info.Sys().(*syscall.Stat_t).Uid)); err != nil {
			return id, fmt.Errorf("%s belongs to no user; run chown -R %s: %[1]s", home.ServiceDir, home.ServiceUser)
		}
	}
	id.uid, _ = strconv.Atoi(u.Uid) // they are numbers on Unix
	id.gid, _ = strconv.Atoi(u.Gid)
	groups, _ := u.GroupIds() // without them the command has fewer rights, never more
	for _, group := range groups {
		if gid, err := strconv.Atoi(group); err == nil {
			id.groups = append(id.groups, gid)
		}
	}
	if missing != nil {
		if err = os.Mkdir(home.ServiceDir, 0o700); err == nil {
			err = os.Chown(home.ServiceDir, id.uid, id.gid)
		}
	}
	return id, err
}
