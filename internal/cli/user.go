package cli

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"lintel/internal/account"
	"lintel/internal/board/staff"
)

func (a *app) userCommands() *cobra.Command {
	return group("user", "Manage accounts",
		a.userAdd(), a.userSet(), a.userStanding("approve", "Let a pending or suspended account in", account.Active, account.Sysop),
		a.userStanding("suspend", "Bar an account and end its calls", account.Suspended, account.Mod), a.userList(), a.userShow(), a.userRemove(), a.userPasswd(), a.keyCommands(),
		a.userReset(), a.userMute("mute", "Keep a caller off the wall and from sending messages"), a.userMute("unmute", "Let a muted caller speak again"))
}

func (a *app) userAdd() *cobra.Command {
	cmd := &cobra.Command{Use: "add HANDLE", Short: "Make an account", Args: cobra.ExactArgs(1)}
	role := cmd.Flags().String("role", "user", "user, mod or sysop")
	keyFile := cmd.Flags().String("key-file", "", "a `file` of SSH public keys that log in to it; - is standard input")
	fromStdin := cmd.Flags().Bool("password-stdin", false, "read its password from standard input")
	location := cmd.Flags().String("location", "", "where the caller is")
	cmd.RunE = a.withStaff(func(s staff.Actor, args []string) (err error) {
		u := staff.NewUser{Handle: args[0], Location: *location}
		if u.Role, err = account.ParseRole(*role); err != nil {
			return err
		}
		if *keyFile != "" {
			if u.Keys, err = a.readKeys(*keyFile); err != nil {
				return err
			}
		}
		if *fromStdin {
			if u.Password, err = a.readPassword(); err != nil {
				return err
			}
		}
		added, err := s.AddUser(context.Background(), u)
		if err != nil {
			return err
		}
		fmt.Fprintf(a.out, "Added %s as %s number %d.\n", added.Handle, added.Role, added.ID)
		if u.Keys == nil && u.Password == "" {
			fmt.Fprintln(a.out, "It cannot log in until it has a password (lintel user passwd) or a key (lintel user key add).")
		}
		return nil
	})
	return from(account.Sysop).command(cmd)
}

func (a *app) userSet() *cobra.Command {
	cmd := &cobra.Command{Use: "set HANDLE", Short: "Change an account's role, status, groups or location", Args: cobra.ExactArgs(1)}
	flags := cmd.Flags()
	role := flags.String("role", "", "user, mod or sysop")
	status := flags.String("status", "", "active, pending, suspended or rejected")
	boards := flags.StringArray("board", nil, "a `group` to put it in; repeat for each, since they replace the old ones (\"\" for none)")
	location := flags.String("location", "", "where the caller is")
	cmd.RunE = a.withStaff(func(s staff.Actor, args []string) error {
		var change staff.UserChange
		if flags.Changed("role") {
			r, err := account.ParseRole(*role)
			if err != nil {
				return err
			}
			change.Role = &r
		}
		if flags.Changed("status") {
			st, err := account.ParseStatus(*status)
			if err != nil {
				return err
			}
			change.Status = &st
		}
		if flags.Changed("board") {
			change.Boards = boards
		}
		if flags.Changed("location") {
			change.Location = location
		}
		if change == (staff.UserChange{}) {
			return errors.New("nothing to change; give --role, --status, --board or --location")
		}
		u, err := s.SetUser(args[0], change)
		if err == nil {
			fmt.Fprintf(a.out, "%s: role %s, status %s, boards [%s]\n", u.Handle, u.Role, u.Status, strings.Join(u.Boards, ", "))
		}
		return err
	})
	return from(account.Mod).command(cmd) // the board lets a mod only suspend
}

// userStanding is a short way to set one status.
func (a *app) userStanding(verb, short string, status account.Status, least account.Role) *cobra.Command {
	return from(least).command(&cobra.Command{
		Use: verb + " HANDLE", Short: short, Args: cobra.ExactArgs(1),
		RunE: a.withStaff(func(s staff.Actor, args []string) error {
			u, err := s.SetUser(args[0], staff.UserChange{Status: &status})
			return a.say(err, "%s is now %s.", u.Handle, u.Status)
		}),
	})
}

func (a *app) userMute(verb, short string) *cobra.Command {
	return from(account.Mod).command(&cobra.Command{
		Use: verb + " HANDLE", Short: short, Args: cobra.ExactArgs(1),
		RunE: a.withStaff(func(s staff.Actor, args []string) error {
			return a.say(s.SetMuted(args[0], verb == "mute"), "%s is %sd.", args[0], verb)
		}),
	})
}

func (a *app) userList() *cobra.Command {
	cmd := &cobra.Command{Use: "list", Short: "List the accounts", Args: cobra.NoArgs}
	asJSON := jsonFlag(cmd)
	status := cmd.Flags().String("status", "", "only those that are active, pending, suspended or rejected")
	cmd.RunE = a.withStaff(func(s staff.Actor, _ []string) (err error) {
		var f staff.UserFilter
		if *status != "" {
			if f.Status, err = account.ParseStatus(*status); err != nil {
				return err
			}
		}
		users, err := s.Users(f)
		if err != nil {
			return err
		}
		list := listing[account.Account]{
			out: a.out, asJSON: *asJSON, header: "NO\tHANDLE\tROLE\tSTATUS\tCALLS\tLAST CALL\tBOARDS", none: "There are no accounts.",
			row: func(u account.Account) []string {
				return []string{
					strconv.FormatInt(u.ID, 10), u.Handle, u.Role.String(), string(u.Status),
					strconv.Itoa(u.Calls), when(u.LastCall), strings.Join(u.Boards, ", "),
				}
			},
		}
		return list.print(users)
	})
	return from(account.Mod).command(cmd)
}

type userDetail struct {
	account.Account
	HasPassword bool          `json:"has_password"`
	Keys        []account.Key `json:"keys"`
}

func (a *app) userShow() *cobra.Command {
	cmd := &cobra.Command{Use: "show HANDLE", Short: "Show an account", Args: cobra.ExactArgs(1)}
	asJSON := jsonFlag(cmd)
	cmd.RunE = a.withStaff(func(s staff.Actor, args []string) error {
		u, err := s.User(args[0])
		if err != nil {
			return err
		}
		detail := userDetail{Account: u, HasPassword: u.PasswordHash != ""}
		if detail.Keys, err = s.Keys(u.Handle); err != nil {
			return err
		}
		if *asJSON {
			return printJSON(a.out, detail)
		}
		password := "none"
		if detail.HasPassword {
			password = "set"
		}
		fields := [][2]string{
			{"Handle", u.Handle}, {"Number", strconv.FormatInt(u.ID, 10)}, {"Role", u.Role.String()}, {"Status", string(u.Status)},
			{"Boards", strings.Join(u.Boards, ", ")}, {"Partner", u.Partner}, {"Muted", either(u.Muted, "yes", "")}, {"Location", u.Location}, {"Charset", u.Charset},
			{"Registered", when(u.Created)}, {"Last call", when(u.LastCall)},
			{"Calls", strconv.Itoa(u.Calls)}, {"Doors opened", strconv.Itoa(u.Runs)}, {"Password", password},
		}
		for _, k := range detail.Keys {
			fields = append(fields, [2]string{"Key", k.Fingerprint + " " + k.Comment})
		}
		return printFields(a.out, fields)
	})
	return from(account.Sysop).command(cmd)
}

func (a *app) userRemove() *cobra.Command {
	return from(account.Sysop).command(&cobra.Command{
		Use: "remove HANDLE", Short: "Remove an account; its handle and number are never used again", Args: cobra.ExactArgs(1),
		RunE: a.withStaff(func(s staff.Actor, args []string) error {
			return a.say(s.RemoveUser(args[0]), "Removed %s.", args[0])
		}),
	})
}

// say prints a line if err is nil, and returns err.
func (a *app) say(err error, format string, args ...any) error {
	if err == nil {
		fmt.Fprintf(a.out, format+"\n", args...)
	}
	return err
}
