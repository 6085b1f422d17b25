package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"lintel/internal/account"
	"lintel/internal/board/staff"
	"lintel/internal/config/settings"
)

func (a *app) partnerCommands() *cobra.Command {
	return group("partner", "Manage the boards that send their callers here",
		a.partnerSave("add", "Let another board send its callers", staff.Actor.AddPartner),
		a.partnerSave("set", "Change a partner; its callers keep their accounts", staff.Actor.SetPartner),
		a.partnerList(), a.partnerRemove())
}

// partnerFlags are those of add and set.
type partnerFlags struct {
	keyFile          string
	secret, noSecret bool
	from, doors      []string
	maxCallers       uint16
}

func (a *app) partnerSave(verb, short string, save func(staff.Actor, context.Context, string, staff.PartnerChange) (account.Partner, error)) *cobra.Command {
	cmd := &cobra.Command{
		Use: verb + " TAG", Short: short, Args: cobra.ExactArgs(1),
		Long: short + ".\n\nA partner proves itself by its secret or a key, and must also call from --from if that\n" +
			"is given. One with neither is known by its address alone. A list replaces the old one,\nand \"\" empties it.",
	}
	var f partnerFlags
	flags := cmd.Flags()
	flags.StringVar(&f.keyFile, "key-file", "", "a `file` of the SSH public keys that it logs in with; - is standard input")
	flags.BoolVar(&f.secret, "password-stdin", false, "read its secret from standard input: its SSH password, and rlogin's first field")
	flags.StringArrayVar(&f.from, "from", nil, "an address or `range` that it calls from; repeat for each")
	flags.StringArrayVar(&f.doors, "door", nil, "the `slug` of a door for its callers; repeat for each (default: all that members have)")
	flags.Uint16Var(&f.maxCallers, "max-callers", 0, "how many of its callers may be on at once; 0 for no limit of its own")
	if verb == "set" {
		flags.BoolVar(&f.noSecret, "no-password", false, "take its secret away")
		cmd.MarkFlagsMutuallyExclusive("password-stdin", "no-password")
	}
	cmd.RunE = a.withStaffAndDoors(func(s staff.Actor, args []string) error {
		change, err := a.partnerChange(f, flags.Changed)
		if err != nil {
			return err
		}
		if change == (staff.PartnerChange{}) && verb == "add" {
			return errors.New("say how the partner is known: give --password-stdin, --key-file or --from")
		} else if change == (staff.PartnerChange{}) {
			return errors.New("give --password-stdin, --key-file, --from, --door or --max-callers")
		}
		p, err := save(s, cmd.Context(), args[0], change)
		if err != nil {
			return err
		}
		a.warnOfUnknownDoors(s, p.Doors)
		return a.describePartner(p)
	})
	return from(account.Sysop).command(cmd)
}

func (a *app) partnerChange(f partnerFlags, given func(flag string) bool) (c staff.PartnerChange, err error) {
	filled := func(list []string) []string { return slices.DeleteFunc(list, func(s string) bool { return s == "" }) }
	if f.secret && f.keyFile == "-" {
		return c, errors.New("standard input cannot hold both the secret and the keys; give one, and the other with `partner set`")
	}
	if given("from") {
		c.From = new(settings.Ranges)
		for _, text := range filled(f.from) {
			r, err := settings.ParseRange(text)
			if err != nil {
				return c, fmt.Errorf("--from: %w", err)
			}
			*c.From = append(*c.From, r)
		}
	}
	if given("door") {
		c.Doors = new(filled(f.doors))
	}
	if given("max-callers") {
		c.MaxCallers = new(int(f.maxCallers))
	}
	if given("key-file") {
		if c.Keys = new([]account.Key); f.keyFile != "" {
			*c.Keys, err = a.readKeys(f.keyFile)
		}
	}
	if f.secret || f.noSecret {
		if c.Secret = new(string); f.secret && err == nil {
			*c.Secret, err = a.readPassword()
		}
	}
	return c, err
}

func (a *app) warnOfUnknownDoors(s staff.Actor, slugs []string) {
	doors, _ := s.AllDoors() // with none, every slug is warned of
	known := map[string]bool{}
	for _, m := range doors {
		known[strings.ToLower(m.Slug)] = true
	}
	for _, slug := range slugs {
		if !known[strings.ToLower(slug)] {
			fmt.Fprintf(a.err, "warning: no door has the slug %q yet\n", slug)
		}
	}
}

func (a *app) describePartner(p account.Partner) error {
	var plain, tunnel string
	switch {
	case p.ByAddress():
		plain = "to rlogin_listen, with anything in the first field"
	case p.SecretHash != "":
		plain = "to rlogin_listen, with its secret in the first field"
	}
	if !p.ByAddress() {
		tunnel = fmt.Sprintf("to the SSH port as the user %s, with its %s", p.Tag, strings.ReplaceAll(proofOf(p), ", ", " or "))
	}
	fmt.Fprintf(a.out, "%s is a partner. Its callers get handles such as %s.\n", p.Tag, p.Handle("Ada", 1))
	return printFields(a.out, [][2]string{
		{"  Plain rlogin", plain}, {"  Inside SSH", tunnel}, {"  From", rangesOf(p)}, {"  Doors", doorsOf(p)}, {"  Callers", callersOf(p)},
	})
}

func proofOf(p account.Partner) string {
	switch {
	case p.ByAddress():
		return "address"
	case len(p.Keys) == 0:
		return "secret"
	case p.SecretHash == "":
		return "key"
	}
	return "secret, key"
}

func rangesOf(p account.Partner) string {
	return cmp.Or(strings.Trim(fmt.Sprint(p.From), "[]"), "anywhere")
}

func doorsOf(p account.Partner) string { return cmp.Or(strings.Join(p.Doors, " "), "all") }

func callersOf(p account.Partner) string {
	return either(p.MaxCallers > 0, strconv.Itoa(p.MaxCallers), "no limit")
}

type listedPartner struct {
	account.Partner
	HasSecret bool `json:"has_secret"`
}

func (a *app) partnerList() *cobra.Command {
	cmd := &cobra.Command{Use: "list", Short: "List the partners", Args: cobra.NoArgs}
	asJSON := jsonFlag(cmd)
	cmd.RunE = a.withStaff(func(s staff.Actor, _ []string) error {
		partners, err := s.Partners()
		if err != nil {
			return err
		}
		var listed []listedPartner
		for _, p := range partners {
			listed = append(listed, listedPartner{p, p.SecretHash != ""})
		}
		list := listing[listedPartner]{
			out: a.out, asJSON: *asJSON, header: "TAG\tPROOF\tFROM\tDOORS\tCALLERS", none: "There are no partners.",
			row: func(p listedPartner) []string {
				return []string{p.Tag, proofOf(p.Partner), rangesOf(p.Partner), doorsOf(p.Partner), callersOf(p.Partner)}
			},
		}
		return list.print(listed)
	})
	return from(account.Sysop).command(cmd)
}

func (a *app) partnerRemove() *cobra.Command {
	return from(account.Sysop).command(&cobra.Command{
		Use: "remove TAG", Short: "Remove a partner and its callers' accounts, for good", Args: cobra.ExactArgs(1),
		RunE: a.withStaff(func(s staff.Actor, args []string) error {
			n, err := s.RemovePartner(args[0])
			return a.say(err, "Removed %s and its %s.", args[0], plural(n, "account"))
		}),
	})
}
