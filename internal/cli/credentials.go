package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"
	xterm "golang.org/x/term"

	"lintel/internal/account"
	"lintel/internal/board/members"
	"lintel/internal/board/staff"
)

const maxKeyFile = 1 << 20

// readKeys reads public keys from a file, or from standard input for "-".
func (a *app) readKeys(path string) ([]account.Key, error) {
	in := a.in
	if path != "-" && a.call != nil {
		return nil, errors.New("over SSH, send keys on standard input and give - as the file")
	} else if path != "-" {
		f, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer f.Close()
		in = f
	}
	text, err := io.ReadAll(io.LimitReader(in, maxKeyFile))
	if err != nil {
		return nil, err
	}
	keys, err := account.ParseKeys(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return keys, nil
}

// terminalIn gives the descriptor of standard input if that is a terminal.
func (a *app) terminalIn() (fd int, ok bool) {
	f, ok := a.in.(*os.File)
	if !ok || !xterm.IsTerminal(int(f.Fd())) {
		return 0, false
	}
	return int(f.Fd()), true
}

// readPassword takes the first line of standard input, or asks twice at a terminal.
func (a *app) readPassword() (string, error) {
	if a.call != nil && a.call.Terminal().TTY() {
		return "", errors.New("over SSH, pipe the password in and leave out -t")
	}
	fd, ok := a.terminalIn()
	if !ok {
		line, err := bufio.NewReader(io.LimitReader(a.in, 8*account.MaxPassword)).ReadString('\n')
		if err != nil && !errors.Is(err, io.EOF) {
			return "", err
		}
		password := strings.TrimPrefix(strings.TrimRight(line, "\r\n"), "\ufeff")
		return password, account.CheckPassword(password)
	}
	var typed [2]string
	for i, prompt := range []string{"Password: ", "Again: "} {
		fmt.Fprint(a.err, prompt)
		line, err := xterm.ReadPassword(fd)
		fmt.Fprintln(a.err)
		if err != nil {
			return "", err
		}
		typed[i] = string(line)
	}
	if typed[0] != typed[1] {
		return "", errors.New("the two passwords differ")
	}
	return typed[0], account.CheckPassword(typed[0])
}

func (a *app) userPasswd() *cobra.Command {
	cmd := &cobra.Command{Use: "passwd HANDLE", Short: "Set an account's password", Args: cobra.ExactArgs(1)}
	cmd.Flags().Bool("password-stdin", false, "read it from standard input, as is done whenever that is no terminal")
	cmd.RunE = a.withStaff(func(s staff.Actor, args []string) error {
		u, err := s.User(args[0])
		if err != nil {
			return err
		}
		password, err := a.readPassword()
		if err != nil {
			return err
		}
		return a.say(s.SetPassword(context.Background(), u.Handle, password), "Set %s's password.", u.Handle)
	})
	return from(account.Sysop).command(cmd)
}

func (a *app) userReset() *cobra.Command {
	return from(account.Sysop).command(&cobra.Command{
		Use: "reset HANDLE", Short: "Give a one-time code with which a caller sets a new password", Args: cobra.ExactArgs(1),
		RunE: a.withStaff(func(s staff.Actor, args []string) error {
			code, err := s.ResetUser(args[0])
			return a.say(err, "%s\n\nGive that code to %s, by a way that you know is theirs. They press F at the welcome screen.\nIt works once, for %.0f hours.",
				code, args[0], members.ResetLife.Hours())
		}),
	})
}

func (a *app) keyCommands() *cobra.Command {
	add := &cobra.Command{Use: "add HANDLE [FILE]", Short: "Add the public keys in a file, or on standard input", Args: cobra.RangeArgs(1, 2)}
	keyFile := add.Flags().String("key-file", "-", "the `file`, if it is not given as an argument")
	add.RunE = a.withStaff(func(s staff.Actor, args []string) error {
		keys, err := a.readKeys(append(args, *keyFile)[1])
		if err != nil {
			return err
		}
		return a.say(s.AddKeys(args[0], keys), "Added %s to %s.", plural(len(keys), "key"), args[0])
	})

	list := &cobra.Command{Use: "list HANDLE", Short: "List an account's keys", Args: cobra.ExactArgs(1)}
	asJSON := jsonFlag(list)
	list.RunE = a.withStaff(func(s staff.Actor, args []string) error {
		keys, err := s.Keys(args[0])
		if err != nil {
			return err
		}
		table := listing[account.Key]{
			out: a.out, asJSON: *asJSON, header: "FINGERPRINT\tCOMMENT", none: "It has no keys.",
			row: func(k account.Key) []string { return []string{k.Fingerprint, k.Comment} },
		}
		return table.print(keys)
	})

	remove := &cobra.Command{
		Use: "remove HANDLE FINGERPRINT", Short: "Remove a key", Args: cobra.ExactArgs(2),
		RunE: a.withStaff(func(s staff.Actor, args []string) error {
			return a.say(s.RemoveKey(args[0], args[1]), "Removed the key from %s.", args[0])
		}),
	}
	sysops := from(account.Sysop)
	return group("key", "Manage an account's SSH keys", sysops.command(add), sysops.command(list), sysops.command(remove))
}
